import { mapInBatches, pause } from "../base/batches.ts";
import { displayTitle } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { reordered } from "./order.ts";
import { bareHost, distance, siteOf } from "./sites.ts";

/** An entry with its searchable text, folded once. Secrets are not searched. */
interface Item {
  entry: Entry;
  title: string;
  at: number;
  /** Username, addresses, tags and extra fields, then notes. Folded in the background, or on first use. */
  rest?: [string, string];
}

export interface Index {
  all: readonly Entry[];
  tags: string[];
  tagUses: ReadonlyMap<string, number>;
  items: Item[];
  /** The places in `all`, in each order. Numbers are far quicker to move than objects. */
  name: Int32Array;
  changed: Int32Array;
}

const NO_PLACES = new Int32Array();
export const EMPTY_INDEX: Index = {
  all: [],
  items: [],
  tags: [],
  tagUses: new Map(),
  name: NO_PLACES,
  changed: NO_PLACES,
};

// One sort is quickest. Later batches must also be fitted in, so they are smaller.
const FIRST_BATCH = 10_000;
const LATER_BATCH = 2000;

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

function countTags(uses: Map<string, number>, entry: Entry | undefined, step: number): void {
  if (!entry || entry.trashed) return;
  for (const tag of entry.content.tags) {
    const count = (uses.get(tag) ?? 0) + step;
    if (count > 0) uses.set(tag, count);
    else uses.delete(tag);
  }
}

export async function updateIndex(index: Index, all: readonly Entry[]): Promise<Index> {
  if (all.length < index.all.length) return updateIndex(EMPTY_INDEX, all);
  let { name, changed } = index;
  const items = index.items.slice();
  const item = (place: number): Item => items[place] as Item;
  const byName = (a: number, b: number): number => compare(item(a).title, item(b).title) || a - b;
  const byChange = (a: number, b: number): number => item(b).at - item(a).at || byName(a, b);
  const tagUses = new Map(index.tagUses);
  const added: Item[] = [];
  for (let place = 0; place < all.length; ) {
    if (place > 0 || all.length - index.all.length > LATER_BATCH) await pause();
    const size = place > 0 ? LATER_BATCH : FIRST_BATCH;
    const batch: number[] = [];
    const stale = new Uint8Array(all.length);
    for (; place < all.length && batch.length < size; place++) {
      const entry = all[place] as Entry;
      if (entry === index.all[place]) continue;
      countTags(tagUses, index.all[place], -1);
      countTags(tagUses, entry, 1);
      const title = fold(displayTitle(entry.content));
      items[place] = { entry, title, at: entry.content.at, rest: undefined };
      stale[place] = 1;
      added.push(item(place));
      if (!entry.gone) batch.push(place);
    }
    name = reordered(name, stale, batch, byName);
    changed = reordered(changed, stale, batch, byChange);
  }
  // Once the list is painted.
  setTimeout(mapInBatches, 100, added, foldRest);
  const hasSameTags = tagUses.size === index.tags.length && index.tags.every((tag) => tagUses.has(tag));
  const tags = hasSameTags ? index.tags : [...tagUses.keys()].sort((a, b) => compare(fold(a), fold(b)));
  return { all, items, tags, tagUses, name, changed };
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

export function search(
  index: Index,
  query: string,
  order: "name" | "changed",
  keep: (entry: Entry) => boolean,
): Entry[] {
  const rankers = fold(query).split(/\s+/).filter(Boolean).map(rankerFor);
  // Entries lie in memory in the vault's order, so they are judged in that order.
  const ranks = new Float32Array(index.all.length);
  for (let place = 0; place < ranks.length; place++) {
    let total = keep(index.all[place] as Entry) ? 0 : Infinity;
    for (const rank of rankers) total += rank(index.items[place] as Item);
    ranks[place] = total;
  }
  const byRank: Entry[][] = [];
  for (const place of index[order]) {
    const total = ranks[place] as number;
    if (total === Infinity) continue;
    byRank[total] ??= [];
    byRank[total].push(index.all[place] as Entry);
  }
  return ([] as Entry[]).concat(...byRank.filter(Boolean));
}
