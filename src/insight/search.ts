import { eachInTurns, pause } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import { displayTitle } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { reordered } from "./order.ts";
import { bareHost, distance, siteOf } from "./sites.ts";

/** An entry with its searchable text, folded once. Secrets are not searched. */
interface Item {
  entry: Entry;
  title: string;
  /** The title, the details, then the notes. Folded in the background, or on first use. */
  text: string;
  notesAt: number;
}

export interface Index {
  all: readonly Entry[];
  tags: string[];
  tagUses: ReadonlyMap<string, number>;
  items: Item[];
  /** The places in `all`, by name. Numbers are far quicker to move than objects. */
  name: Int32Array;
  /** The same by last change, once that is asked for. */
  changed?: Int32Array;
}

export const EMPTY_INDEX: Index = {
  all: [],
  items: [],
  tags: [],
  tagUses: new Map(),
  name: new Int32Array(),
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

function textOf(item: Item): string {
  if (item.text) return item.text;
  const { username, urls, tags, notes, fields } = item.entry.content;
  const extras = fields.map(({ name, value, hidden }) => (hidden ? name : `${name} ${value}`));
  const foldedNotes = fold(notes);
  item.text = [item.title, fold([username, ...urls, ...tags, ...extras].join("\n")), foldedNotes].join("\n");
  item.notesAt = item.text.length - foldedNotes.length;
  return item.text;
}

const compare = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1);

function countTags(uses: Map<string, number>, entry: Entry | undefined, step: number): void {
  if (!entry || entry.trashed) return;
  for (const tag of entry.content.tags) tally(uses, tag, step);
}

export async function updateIndex(index: Index, all: readonly Entry[]): Promise<Index> {
  if (all.length < index.all.length) return updateIndex(EMPTY_INDEX, all);
  let { name } = index;
  const items = index.items.slice();
  const byName = (a: number, b: number): number =>
    compare((items[a] as Item).title, (items[b] as Item).title) || a - b;
  const tagUses = new Map(index.tagUses);
  const added: Item[] = [];
  for (let place = 0; place < all.length; ) {
    if (place > 0) await pause();
    const size = place > 0 ? LATER_BATCH : FIRST_BATCH;
    const batch: number[] = [];
    const stale = new Uint8Array(all.length);
    for (; place < all.length && batch.length < size; place++) {
      const entry = all[place] as Entry;
      if (entry === index.all[place]) continue;
      countTags(tagUses, index.all[place], -1);
      countTags(tagUses, entry, 1);
      const title = fold(displayTitle(entry.content));
      items[place] = { entry, title, text: "", notesAt: 0 };
      stale[place] = 1;
      added.push(items[place] as Item);
      if (!entry.gone) batch.push(place);
    }
    name = reordered(name, stale, batch, byName);
  }
  // Once the list is painted.
  setTimeout(eachInTurns, 100, added, textOf);
  const hasSameTags = tagUses.size === index.tags.length && index.tags.every((tag) => tagUses.has(tag));
  const tags = hasSameTags ? index.tags : [...tagUses.keys()].sort((a, b) => compare(fold(a), fold(b)));
  return { all, items, tags, tagUses, name };
}

/** Lower is better; Infinity is no match. */
function rankText(item: Item, word: string): number {
  const at = textOf(item).indexOf(word);
  if (at < 0) return Infinity;
  if (at === 0) return item.title === word ? 0 : 1;
  if (at < item.title.length) return item.title.includes(` ${word}`) ? 2 : 3;
  return at < item.notesAt ? 5 : 8;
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
    return rank < Infinity && wholeHost.test(item.text) ? rank : Infinity;
  };
}

function byChange(index: Index): Int32Array {
  if (index.changed) return index.changed;
  const times = index.all.map(({ content }) => content.at);
  index.changed = index.name.toSorted((a, b) => (times[b] as number) - (times[a] as number));
  return index.changed;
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
  for (const rank of rankers) {
    index.items.forEach((item, place) => {
      ranks[place] = (ranks[place] as number) + rank(item);
    });
  }
  index.all.forEach((entry, place) => {
    if (ranks[place] !== Infinity && !keep(entry)) ranks[place] = Infinity;
  });
  const byRank: Entry[][] = [];
  (order === "name" ? index.name : byChange(index)).forEach((place) => {
    const total = ranks[place] as number;
    if (total === Infinity) return;
    byRank[total] ??= [];
    byRank[total].push(index.all[place] as Entry);
  });
  return ([] as Entry[]).concat(...byRank.filter(Boolean));
}
