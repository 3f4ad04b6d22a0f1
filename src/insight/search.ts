import { mapInBatches, pause } from "../base/batches.ts";
import { displayTitle } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { bareHost, distance, siteOf } from "./sites.ts";

/** An entry with its searchable text, folded once. Secrets are not searched. */
interface Item {
  entry: Entry;
  place: number;
  title: string;
  at: number;
  /** Username, addresses, tags and extra fields, then notes. Folded in the background, or on first use. */
  rest?: [string, string];
}

export interface Index {
  all: readonly Entry[];
  /** Those in use outside the trash, sorted. */
  tags: string[];
  tagUses: ReadonlyMap<string, number>;
  name: Item[];
  changed: Item[];
}

type Comparison = (a: Item, b: Item) => number;

export const EMPTY_INDEX: Index = { all: [], tags: [], tagUses: new Map(), name: [], changed: [] };

const SORTED_AT_ONCE = 2500;

// Letters that Unicode does not split into a base and an accent.
const PLAIN: Record<string, string> = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ς: "σ" };

export function fold(text: string): string {
  if (!/[^\n -~]/.test(text)) return text.toLowerCase();
  const bare = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return bare.replace(/[ßøłđıæœς]/g, (letter) => PLAIN[letter] ?? letter);
}

function foldRest(item: Item): [string, string] {
  if (item.rest) return item.rest;
  const { username, urls, tags, notes, fields } = item.entry.content;
  const extras = fields.map(({ name, value, hidden }) => (hidden ? name : `${name} ${value}`));
  item.rest = [fold([username, ...urls, ...tags, ...extras].join("\n")), fold(notes)];
  return item.rest;
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a !== b));
const byName: Comparison = (a, b) => compare(a.title, b.title) || a.place - b.place;
const byChange: Comparison = (a, b) => b.at - a.at || byName(a, b);

/** Finds each new item's place by halving, so that few of the others are looked at. */
function withItems(sorted: Item[], added: Item[], order: Comparison): Item[] {
  const result = sorted.concat(added);
  let end = sorted.length;
  for (let left = added.sort(order).length; left > 0; left--) {
    const item = added[left - 1] as Item;
    let low = 0;
    for (let high = end; low < high; ) {
      const middle = (low + high) >> 1;
      if (order(sorted[middle] as Item, item) < 0) low = middle + 1;
      else high = middle;
    }
    for (; end > low; end--) result[end + left - 1] = sorted[end - 1] as Item;
    result[low + left - 1] = item;
  }
  return result;
}

function countTags(uses: Map<string, number>, entry: Entry | undefined, step: number): void {
  if (!entry || entry.trashed) return;
  for (const tag of entry.content.tags) {
    const count = (uses.get(tag) ?? 0) + step;
    if (count > 0) uses.set(tag, count);
    else uses.delete(tag);
  }
}

/** Works only on the entries that changed, and leaves `index` as it is. */
export async function updateIndex(index: Index, all: readonly Entry[]): Promise<Index> {
  if (all.length < index.all.length) return updateIndex(EMPTY_INDEX, all);
  const isCurrent = ({ entry, place }: Item): boolean => entry === all[place];
  let name = index.name.filter(isCurrent);
  let changed = index.changed.filter(isCurrent);
  const tagUses = new Map(index.tagUses);
  const added: Item[] = [];
  for (let place = 0; place < all.length; ) {
    if (place > 0) await pause();
    const batch: Item[] = [];
    for (; place < all.length && batch.length < SORTED_AT_ONCE; place++) {
      const entry = all[place] as Entry;
      if (entry === index.all[place]) continue;
      countTags(tagUses, index.all[place], -1);
      countTags(tagUses, entry, 1);
      if (entry.gone) continue;
      const title = fold(displayTitle(entry.content));
      batch.push({ entry, place, title, at: entry.content.at, rest: undefined });
    }
    added.push(...batch);
    name = withItems(name, batch, byName);
    changed = withItems(changed, batch, byChange);
  }
  void pause().then(() => mapInBatches(added, foldRest));
  const hasSameTags = tagUses.size === index.tags.length && index.tags.every((tag) => tagUses.has(tag));
  const tags = hasSameTags ? index.tags : [...tagUses.keys()].sort((a, b) => compare(fold(a), fold(b)));
  return { all, tags, tagUses, name, changed };
}

/** Lower is better; Infinity is no match. */
function rankText(item: Item, word: string): number {
  const at = item.title.indexOf(word);
  if (at === 0) return item.title === word ? 0 : 1;
  if (at > 0) return item.title.includes(` ${word}`) ? 2 : 3;
  const [details, notes] = foldRest(item);
  if (details.includes(word)) return 5;
  return notes.includes(word) ? 8 : Infinity;
}

/** A word that may be an address finds its site's entries first, and then those that hold it as text. */
function rankerFor(word: string): (item: Item) => number {
  const host = bareHost(word);
  const isEmail = /^[^/]*@/.test(word);
  const isAddress =
    !isEmail && /^[\p{L}\d_.:[\]-]{1,253}$/u.test(host) && (host.indexOf(".") > 0 || word.includes("://"));
  if (!isAddress) return (item) => rankText(item, word);
  const site = siteOf(host);
  // Even as text, bank.example is not in mybank.example, nor 10.0.0.1 in 10.0.0.12.
  const end = /^(\d+\.){3}\d+$/.test(host) ? "(?!\\d)" : "";
  const wholeHost = new RegExp(`(?<![\\w-])${host.replace(/[.[\]]/g, "\\$&")}${end}`);
  return (item) => {
    let closest = Infinity;
    for (const url of item.entry.content.urls.map(fold)) {
      if (url.includes(site)) closest = Math.min(closest, distance(host, bareHost(url)));
    }
    if (closest < Infinity) return closest;
    const rank = 10 + rankText(item, word);
    if (rank === Infinity) return rank;
    return [item.title, ...foldRest(item)].some((text) => wholeHost.test(text)) ? rank : Infinity;
  };
}

/** The entries that match every word of the query, best first, then in the given order. */
export function search(
  index: Index,
  query: string,
  order: "name" | "changed",
  keep: (entry: Entry) => boolean,
): Entry[] {
  const rankers = fold(query).split(/\s+/).filter(Boolean).map(rankerFor);
  if (rankers.length === 0) return index[order].map(({ entry }) => entry).filter(keep);
  const byRank: Entry[][] = [];
  for (const item of index[order]) {
    let total = 0;
    for (const rank of rankers) total += rank(item);
    if (total === Infinity || !keep(item.entry)) continue;
    byRank[total] ??= [];
    byRank[total]?.push(item.entry);
  }
  return ([] as Entry[]).concat(...byRank.filter(Boolean));
}
