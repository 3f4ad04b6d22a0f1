// Checks a built page against the allow-list. It stops mistakes, not an author who hides a name on purpose.
import { analyze } from "eslint-scope";
import { allowedIn, DOORS, isDoor, isDrawing, SEALERS } from "./allowed.mjs";
import { borrowedParts } from "./borrowed.mjs";
import { policyFor, sha256 } from "./markup.mjs";
import { FRAMES, scriptOf } from "./modules.mjs";
import { namesIn } from "./names.mjs";
import { elementsOf, importsOf, modulesOf } from "./outline.mjs";

const EMBEDDING_TAGS = ["iframe", "frame", "object", "embed", "base", "template"];
const ADDRESS_ATTRIBUTES = /^(href|src|srcset|action|formaction|ping|poster|on\w+)$/;
const OWN_ADDRESSES = /^(#[\w-]+|install\.html|data:image\/svg\+xml,.*)$/;

function importFaults(module) {
  const { path, first } = module;
  const isRefused = (imported) =>
    DOORS[imported]?.users.test(path) === false || (isDrawing(imported) && !isDrawing(path));
  const faults = importsOf(module)
    .filter(isRefused)
    .map((imported) => `line ${first}: ${path} imports ${imported}`);
  const mayVouch = SEALERS.test(path) || path === "src/base/sealed.ts";
  if (!mayVouch && /\bmarkSealed\b/.test(module.text)) faults.push(`line ${first}: ${path} names markSealed`);
  return faults;
}

/** Whether the script is its frame and its modules, with no code between them. */
function isOnlyModules({ attributes, text }, modules) {
  const framed = modules.map(({ path, text }) => ({ text: `// ${path}\n${text}\n` }));
  return text === `\n${scriptOf(attributes.id, framed)}`;
}

function auditScript(script) {
  const { tree, modules } = modulesOf(script);
  const scopes = analyze(tree, { ecmaVersion: 2025, ignoreEval: true });
  const faults = isOnlyModules(script, modules)
    ? []
    : [`${script.attributes.id} has code outside its modules`];
  for (const module of modules) {
    const allowed = allowedIn(module.path);
    const makesElements = isDrawing(module.path) || module.path in DOORS;
    const names = namesIn(module, scopes.acquire(module.node), { makesElements });
    for (const { name, node } of names.filter(({ name }) => !allowed.has(name)))
      faults.push(`line ${script.line + node.loc.start.line - 1}: ${module.path} names ${name}`);
    faults.push(...importFaults(module));
  }
  return { modules, faults };
}

function markupFaults({ tag, attributes, line }) {
  const isRefresh = attributes["http-equiv"]?.toLowerCase() === "refresh";
  if (EMBEDDING_TAGS.includes(tag) || isRefresh) return [`line ${line}: the markup has a <${tag}>`];
  return Object.entries(attributes)
    .filter(([name, value]) => ADDRESS_ATTRIBUTES.test(name) && !OWN_ADDRESSES.test(value))
    .map(([name]) => `line ${line}: the markup sets ${name} on a <${tag}>`);
}

function policyFaults(elements, scripts, modules) {
  const policy = elements.find(({ attributes }) => attributes["http-equiv"] === "Content-Security-Policy");
  const style = elements.find(({ tag }) => tag === "style")?.text ?? "";
  const allowsWasm = modules.some(({ path }) => path === "src/doors/webassembly.ts");
  const texts = scripts.map(({ text }) => text);
  const isExact = policy?.attributes.content === policyFor(texts, style, { allowsWasm });
  return isExact ? [] : ["the policy does not allow exactly the page's own scripts and style"];
}

/** The page's modules, its doors, its borrowed blocks with their hashes, and each fault as a sentence. */
export function audit(page) {
  const elements = elementsOf(page);
  const sources = borrowedParts();
  const blocks = elements.filter(({ tag }) => tag === "script");
  const scripts = blocks.filter(
    ({ attributes }) => !/^(text\/plain|application\/json)$/.test(attributes.type),
  );
  const borrowed = blocks
    .filter(({ attributes }) => Object.hasOwn(sources, attributes.id))
    .map((block) => ({ ...block, id: block.attributes.id, hash: sha256(block.text.slice(1)) }));
  const own = scripts.filter(({ attributes }) => Object.hasOwn(FRAMES, attributes.id)).map(auditScript);
  const modules = own.flatMap((script) => script.modules);
  const paths = modules.map(({ path }) => path);
  const faults = [
    ...own.flatMap((script) => script.faults),
    ...paths.filter((path, place) => paths.indexOf(path) < place).map((path) => `${path} is there twice`),
    ...scripts
      .filter(({ attributes: { id } }) => !Object.hasOwn(FRAMES, id) && id !== "xstate")
      .map(({ line }) => `line ${line}: a script that is not ours`),
    ...borrowed
      .filter(({ id, text }) => text !== `\n${sources[id].text}`)
      .map(({ id }) => `${id} differs from its source`),
    ...elements.flatMap(markupFaults),
    ...policyFaults(elements, scripts, modules),
  ];
  return { modules, doors: modules.filter(({ path }) => isDoor(path)), borrowed, faults };
}
