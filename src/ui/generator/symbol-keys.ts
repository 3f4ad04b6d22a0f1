// A key for each symbol, which one tap allows or forbids.
import { type Recipe, SYMBOLS } from "../../generator/recipe.ts";
import type { SiteRules } from "../../generator/site-rules.ts";
import { all, el, partOf } from "../page/dom.ts";

const ARROW_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

const without = (text: string, unwanted: string[]): string =>
  [...text].filter((character) => !unwanted.includes(character)).join("");

/** A site's rules replace the recipe's set of symbols, so under them a symbol is forbidden by leaving it out. */
function switched(recipe: Recipe, hasRules: boolean, symbols: string[], isOn: boolean): Partial<Recipe> {
  const exclude = without(recipe.exclude, symbols);
  if (hasRules) return { exclude: isOn ? exclude : exclude + symbols.join("") };
  const others = without(recipe.symbolSet, symbols);
  return isOn ? { exclude, symbolSet: others + symbols.join("") } : { symbolSet: others };
}

/** The keys are one stop for Tab, and the arrows move among them. */
function moveAmongKeys(event: KeyboardEvent): void {
  const keys = all("button", event.currentTarget as HTMLElement);
  const step = ARROW_STEPS[event.key];
  if (!step) return;
  event.preventDefault();
  const next = keys.at((keys.indexOf(event.target as HTMLElement) + step) % keys.length);
  for (const key of keys) key.tabIndex = key === next ? 0 : -1;
  next?.focus();
}

const symbolKey = (symbol: string, place: number): HTMLElement =>
  el("button", { type: "button", tabIndex: place === 0 ? 0 : -1 }, symbol);

/** Draws the keys of the form at `root`. With a site's rules, only the symbols that they allow have one. */
export function drawSymbolKeys(
  root: HTMLElement,
  recipe: Recipe,
  rules: SiteRules | null,
  change: (changes: Partial<Recipe>) => void,
): void {
  const offered = [...SYMBOLS].filter((symbol) => rules?.alphabet.includes(symbol) ?? recipe.symbols);
  const isOn = (symbol: string): boolean =>
    (rules !== null || recipe.symbolSet.includes(symbol)) && !recipe.exclude.includes(symbol);
  partOf(root, "symbols").hidden = offered.length === 0;
  const keys = partOf(root, "symbol-keys");
  if (keys.textContent !== offered.join("")) keys.replaceChildren(...offered.map(symbolKey));
  keys.onkeydown = moveAmongKeys;
  for (const key of all("button", keys)) {
    const symbol = key.textContent;
    key.ariaPressed = String(isOn(symbol));
    key.onclick = () => change(switched(recipe, rules !== null, [symbol], !isOn(symbol)));
  }
  const isAnyOn = offered.some(isOn);
  const allKeys = partOf(root, "all-symbols");
  allKeys.textContent = isAnyOn ? "Clear" : "Allow all";
  allKeys.onclick = () => change(switched(recipe, rules !== null, offered, !isAnyOn));
}
