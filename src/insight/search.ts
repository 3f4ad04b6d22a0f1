import { displayTitle } from "../vault/entries/content.ts";
import { type Entry, latest } from "../vault/entries/entry.ts";

/** An entry with its searchable text, folded once. Secrets are not searched. */
export interface Indexed {
  entry: Entry;
  title: string;
  /** Username, addresses and tags, then notes. Folded on first use. */
  rest?: [string, string];
}

// Letters that Unicode does not split into a base and an accent.
const PLAIN: Record<string, string> = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ς: "σ" };

export function fold(text: string): string {
  if (!/[^\n -~]/.test(text)) return text.toLowerCase();
  const bare = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return bare.replace(/[ßøłđıæœς]/g, (letter) => PLAIN[letter] ?? letter);
}

/** In title order. What is unchanged in `previous` is used again, so this is quick after an edit. */
export function indexEntries(entries: ReadonlyMap<string, Entry>, previous: Indexed[] = []): Indexed[] {
  const index = previous.filter(({ entry }) => entries.get(entry.id) === entry);
  const kept = new Set(index.map(({ entry }) => entry));
  for (const entry of entries.values()) {
    if (!kept.has(entry)) index.push({ entry, title: fold(displayTitle(latest(entry))), rest: undefined });
  }
  return index.sort((a, b) => (a.title < b.title ? -1 : Number(a.title > b.title)));
}

export function foldRest(item: Indexed): [string, string] {
  if (item.rest) return item.rest;
  const { username, urls, tags, notes } = latest(item.entry);
  item.rest = [fold([username, ...urls, ...tags].join("\n")), fold(notes)];
  return item.rest;
}

/** Lower is better; Infinity is no match. */
function rank(item: Indexed, word: string): number {
  const at = item.title.indexOf(word);
  if (at === 0) return item.title === word ? 0 : 1;
  if (at > 0) return item.title.includes(` ${word}`) ? 2 : 3;
  const [details, notes] = foldRest(item);
  if (details.includes(word)) return 5;
  return notes.includes(word) ? 8 : Infinity;
}

/** The entries that hold every word of the query, best first, then by title. */
export function search(index: Indexed[], query: string): Entry[] {
  const words = fold(query).split(/\s+/).filter(Boolean);
  const byRank: Entry[][] = [];
  for (const item of index) {
    let total = 0;
    for (const word of words) total += rank(item, word);
    if (total === Infinity) continue;
    byRank[total] ??= [];
    byRank[total]?.push(item.entry);
  }
  return ([] as Entry[]).concat(...byRank.filter(Boolean));
}
