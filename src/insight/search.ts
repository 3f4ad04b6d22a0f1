import { eachInTurns, pause } from "../base/batches.ts";
import { tally } from "../base/groups.ts";
import { addressOf } from "../vault/entries/address.ts";
import { hasCodeLink } from "../vault/entries/code-shapes.ts";
import { type Content, displayTitle, hostOf } from "../vault/entries/content.ts";
import type { Entry } from "../vault/entries/entry.ts";
import { kindOf } from "../vault/entries/kind-values.ts";
import type { Kind } from "../vault/entries/kinds.ts";
import { changedPlaces } from "../vault/entries/vault-data.ts";
import { reordered } from "./order.ts";
import { BEYOND_SITE, distance, siteOf } from "./sites.ts";

/** An entry with its searchable text, folded once. Secrets are not searched. */
interface Item {
  entry: Entry;
  title: string;
  /** The title, the details, then the notes, without hyphens. Folded in the background, or on first use. */
  text: string;
  detailsAt: number;
  notesAt: number;
}

/** What `search` needs of a vault. It is never changed, except to fill in what is worked out late. */
export interface Index {
  all: readonly Entry[];
  tags: string[];
  tagUses: ReadonlyMap<string, number>;
  /** How many entries have each kind, those in the trash too. */
  kindUses: ReadonlyMap<Kind, number>;
  items: Item[];
  /** The places in `all`, by name. Numbers are far quicker to move than objects. */
  name: Int32Array;
  /** The same by last change, once that is asked for. */
  changed?: Int32Array;
}

/** The index of no entries, from which the first is made. */
export const EMPTY_INDEX: Index = {
  all: [],
  items: [],
  tags: [],
  tagUses: new Map(),
  kindUses: new Map(),
  name: new Int32Array(),
};

// One sort is quickest. Later batches must also be fitted in, so they are smaller.
const FIRST_BATCH = 10_000;
const LATER_BATCH = 2000;

// Letters that Unicode does not split into a base and an accent.
const PLAIN: Record<string, string> = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ς: "σ" };

const KATAKANA_OFFSET = "ア".charCodeAt(0) - "あ".charCodeAt(0);

const toHiragana = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) - KATAKANA_OFFSET);

/** The text in lower case, without accents, and with hiragana for katakana. */
export function fold(text: string): string {
  if (!/[^\n -~]/.test(text)) return text.toLowerCase();
  const bare = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return bare.replace(/[ßøłđıæœς]/g, (letter) => PLAIN[letter] ?? letter).replace(/[ァ-ヶ]/g, toHiragana);
}

const withoutHyphens = (text: string): string => text.replace(/[-\u2010]/g, "");

/** Folds the lines that may be searched. One with a code's link is a secret, wherever it was put. */
function searchable(text: string): string {
  if (!hasCodeLink(text)) return fold(text);
  const lines = text.split("\n").filter((line) => !hasCodeLink(line));
  return fold(lines.join("\n"));
}

function detailsOf({ username, urls, tags, fields }: Content): string {
  const extras = fields.map(({ name, value, hidden }) => (hidden ? name : `${name} ${value}`));
  return [username, ...urls, ...tags, ...extras].join("\n");
}

const partsOf = ({ title, entry: { content } }: Item): string[] =>
  [title, detailsOf(content), content.notes].map(searchable);

function textOf(item: Item): string {
  if (item.text) return item.text;
  const [title = "", details = "", notes = ""] = partsOf(item).map(withoutHyphens);
  item.text = [title, details, notes].join("\n");
  item.detailsAt = title.length;
  item.notesAt = item.text.length - notes.length;
  return item.text;
}

const compare = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1);

function newItem(entry: Entry): Item {
  return { entry, title: fold(displayTitle(entry.content)), text: "", detailsAt: 0, notesAt: 0 };
}

/** Gives the index of `all`. Only the entries that differ from those in `index` are read. */
export async function updateIndex(index: Index, all: readonly Entry[]): Promise<Index> {
  if (all.length < index.all.length) return updateIndex(EMPTY_INDEX, all);
  let { name } = index;
  const items = index.items.slice();
  const byName = (a: number, b: number): number =>
    compare((items[a] as Item).title, (items[b] as Item).title) || a - b;
  const tagUses = new Map(index.tagUses);
  const kindUses = new Map(index.kindUses);
  const added: Item[] = [];
  function count(entry: Entry | undefined, step: number): void {
    if (!entry || entry.gone) return;
    tally(kindUses, kindOf(entry.content), step);
    if (!entry.trashed) for (const tag of entry.content.tags) tally(tagUses, tag, step);
  }
  function indexBatch(places: number[]): void {
    const stale = new Uint8Array(all.length);
    for (const place of places) {
      const entry = all[place] as Entry;
      count(index.all[place], -1);
      count(entry, 1);
      items[place] = newItem(entry);
      stale[place] = 1;
      added.push(items[place] as Item);
    }
    const listed = places.filter((place) => !all[place]?.gone);
    name = reordered(name, stale, listed, byName);
  }
  const changed = changedPlaces(index.all, all);
  indexBatch(changed.slice(0, FIRST_BATCH));
  for (let start = FIRST_BATCH; start < changed.length; start += LATER_BATCH) {
    await pause();
    indexBatch(changed.slice(start, start + LATER_BATCH));
  }
  // Once the list is painted.
  setTimeout(eachInTurns, 100, added, textOf);
  const hasSameTags = tagUses.size === index.tags.length && index.tags.every((tag) => tagUses.has(tag));
  const tags = hasSameTags ? index.tags : [...tagUses.keys()].sort((a, b) => compare(fold(a), fold(b)));
  return { all, items, tags, tagUses, kindUses, name };
}

/** Lower is better; Infinity is no match. */
function rankText(item: Item, word: string): number {
  const at = textOf(item).indexOf(word);
  if (at < 0) return Infinity;
  if (at === 0) return item.detailsAt === word.length ? 0 : 1;
  if (at < item.detailsAt) return item.text.lastIndexOf(` ${word}`, item.detailsAt) >= 0 ? 2 : 3;
  return at < item.notesAt ? 5 : 8;
}

function isAddress(word: string, host: string): boolean {
  const isEmail = /^[^/]*@/.test(word);
  const isHost = /^[\p{L}\d_.:[\]-]{1,253}$/u.test(host);
  return !isEmail && isHost && (host.indexOf(".") > 0 || word.includes("://"));
}

/** Even as text, bank.example is not in mybank.example, nor 10.0.0.1 in 10.0.0.12. */
function wholeHostPattern(word: string): RegExp {
  const host = fold(hostOf(word)).replace(/^www\.|\.?(:\d*)?$/g, "");
  const end = /^(\d+\.){3}\d+$/.test(host) ? "(?!\\d)" : "";
  return new RegExp(`(?<![\\w-])${host.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}${end}`);
}

/** A word that may be an address finds its site's entries first, and then those that hold it as text. */
function rankerFor(word: string): (item: Item) => number {
  const text = withoutHyphens(fold(word));
  const wanted = addressOf(word);
  if (!isAddress(word, wanted.host)) return (item) => rankText(item, text);
  // Reading an address takes long, so those that cannot be of this site are passed over.
  const mayBeOfSite = new RegExp(`${siteOf(wanted.host).replace(/[.[\]]/g, "\\$&")}|[^ -~]`, "i");
  const wholeHost = wholeHostPattern(word);
  return (item) => {
    let closest = Infinity;
    for (const url of item.entry.content.urls) {
      if (mayBeOfSite.test(url)) closest = Math.min(closest, distance(wanted, addressOf(url)));
    }
    if (closest < Infinity) return closest;
    const rank = BEYOND_SITE + rankText(item, text);
    return rank < Infinity && partsOf(item).some((part) => wholeHost.test(part)) ? rank : Infinity;
  };
}

function byChange(index: Index): Int32Array {
  if (index.changed) return index.changed;
  const times = index.all.map(({ content }) => content.at);
  index.changed = index.name.toSorted((a, b) => (times[b] as number) - (times[a] as number));
  return index.changed;
}

/** The entries that pass `keep` and match every word, best first. Equal matches come in the given order. */
export function search(
  index: Index,
  query: string,
  order: "name" | "changed",
  keep: (entry: Entry) => boolean,
): Entry[] {
  const rankers = query.split(/\s+/).filter(Boolean).map(rankerFor);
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
