// Finds which of our entries each entry of another manager's file is. Surer signs are tried first.
import { eachInTurns } from "../../base/batches.ts";
import { addTo, tally } from "../../base/groups.ts";
import { secretOf } from "./code-shapes.ts";
import { type Content, contentText } from "./content.ts";
import type { Entry } from "./entry.ts";
import { hasHeld } from "./history.ts";
import { uuidOf } from "./import-ids.ts";
import { accountKeyOf, isSameAccount, ownTitleOf, serviceOf } from "./same-account.ts";
import { type Timeline, toTimeline } from "./timeline.ts";

/** An entry of a file. `uuid` is the one that it has in a KeePass file, which may be our own export. */
export interface Incoming extends Timeline {
  uuid?: string;
}

/** Our entry, and how it was known. A "repeat" has the same content as another of the file that took it. */
export interface Match {
  entry: Entry;
  by: "id" | "content" | "secret" | "account" | "repeat";
}

/** The work so far. Each of our entries is taken at most once. */
interface Search {
  ours: Entry[];
  unmatched: Incoming[];
  matches: Map<Incoming, Match>;
  taken: Set<Entry>;
}

/** A version that one of our entries has or had. */
type Known = [Entry, Content];

/** With more entries of one key than this, none is sure enough to be worth comparing. */
const MAX_CANDIDATES = 50;

async function matchEach(
  search: Search,
  by: Match["by"],
  find: (incoming: Incoming) => Entry | undefined,
): Promise<void> {
  const rest: Incoming[] = [];
  await eachInTurns(search.unmatched, (incoming) => {
    const entry = find(incoming);
    if (!entry) return void rest.push(incoming);
    search.matches.set(incoming, { entry, by });
    search.taken.add(entry);
  });
  search.unmatched = rest;
}

/** Of several with one id, the one that has had the file's password is meant, and else the last outside the trash. */
function likeliest(entries: Entry[], { password }: Content): Entry | undefined {
  const held = entries.filter((entry) => hasHeld(entry, "password", { text: password }));
  const candidates = held.length > 0 ? held : entries;
  return candidates.findLast(({ trashed }) => !trashed) ?? candidates[0];
}

async function matchById(search: Search): Promise<void> {
  if (!search.unmatched.some(({ versions }) => versions[0].source)) return;
  const byUuid = new Map<string | undefined, Entry>();
  const bySource = new Map<string, Entry[]>();
  await eachInTurns(search.ours, (entry) => {
    byUuid.set(uuidOf(entry.id), entry);
    if (entry.content.source) addTo(bySource, entry.content.source, entry);
  });
  await matchEach(search, "id", ({ uuid }) => byUuid.get(uuid));
  await matchEach(search, "id", ({ versions: [version] }) => {
    const entries = bySource.get(version.source) ?? [];
    return likeliest(
      entries.filter((entry) => !search.taken.has(entry)),
      version,
    );
  });
}

/** Every value that may vouch for an entry, wherever an earlier import put it. */
const valuesIn = ({ password, totp, notes, fields }: Content): string[] =>
  [password, secretOf(totp), notes, ...fields.map(({ value }) => value)].filter(Boolean);

/** The password, or else the code's secret, or else the hidden fields and the notes. */
function secretsIn({ password, totp, notes, fields }: Content): string[] {
  if (password || totp) return [password || secretOf(totp)];
  return [...fields.filter(({ hidden }) => hidden).map(({ value }) => value), notes].filter(Boolean);
}

const nameOf = (content: Content): string =>
  [ownTitleOf(content), content.username, serviceOf(content)].join("\n");

const keyOf = (name: string, value = ""): string => `${name}\n${value.slice(0, 200)}`;

function isWithin(some: string[], all: string[]): boolean {
  const held = new Set(all);
  return some.every((value) => held.has(value));
}

/** Whether ours holds the file's secrets. With none, one must hold all the values of the other. */
function hasSameSecrets(ours: Content, theirs: Content): boolean {
  const [secrets, own] = [secretsIn(theirs), valuesIn(ours)];
  if (secrets.length > 0) return isWithin(secrets, own);
  return isWithin(valuesIn(theirs), own) || isWithin(own, valuesIn(theirs));
}

/** Whether both have a code, and the file's is one that our entry has never had. */
function hasOtherCode({ content, writes }: Entry, { totp }: Content): boolean {
  if (!content.totp || !totp) return false;
  return !writes.saves.some(({ values }) => values.totp && secretOf(values.totp) === secretOf(totp));
}

/** Every version of our entries, under each of its keys. Those in the trash come last. */
async function indexVersions(
  ours: Entry[],
  keysOf: (version: Content) => string[],
): Promise<Map<string, Known[]>> {
  const index = new Map<string, Known[]>();
  for (const isInTrash of [false, true]) {
    await eachInTurns(ours, (entry) => {
      if (entry.trashed !== isInTrash) return;
      for (const version of entry.writes.saves.length > 1 ? toTimeline(entry).versions : [entry.content]) {
        for (const key of keysOf(version)) addTo(index, key, [entry, version]);
      }
    });
  }
  return index;
}

const contentKey = (content: Content): string => contentText({ ...content, favourite: false });

/** The very content that one of ours has or had. */
async function matchByContent(search: Search): Promise<void> {
  const index = await indexVersions(search.ours, (version) => [contentKey(version)]);
  const knownAs = ({ versions }: Incoming): Known[] => index.get(contentKey(versions[0])) ?? [];
  await matchEach(
    search,
    "content",
    (incoming) =>
      knownAs(incoming)
        .slice(0, MAX_CANDIDATES)
        .find(([entry]) => !search.taken.has(entry))?.[0],
  );
  await matchEach(search, "repeat", (incoming) => knownAs(incoming)[0]?.[0]);
}

function secretKeys(version: Content): string[] {
  const [name, values] = [nameOf(version), valuesIn(version)];
  return values.length > 0 ? values.map((value) => keyOf(name, value)) : [keyOf(name)];
}

/** The same names with the same secret, now or in either side's history. It finds what was imported with no id. */
async function matchBySecret(search: Search): Promise<void> {
  const index = await indexVersions(search.ours, secretKeys);
  function find(theirs: Content, isEligible: (entry: Entry) => boolean): Entry | undefined {
    const known = index.get(keyOf(nameOf(theirs), secretsIn(theirs)[0] ?? valuesIn(theirs).at(-1))) ?? [];
    const free = known
      .slice(0, MAX_CANDIDATES)
      .filter(([entry]) => !search.taken.has(entry) && isEligible(entry));
    return free.find(([entry, ours]) => hasSameSecrets(ours, theirs) && !hasOtherCode(entry, theirs))?.[0];
  }
  await matchEach(search, "secret", ({ versions }) => find(versions[0], () => true));
  // A copy in KeePass keeps its original's history, so history says nothing of an entry that has an id.
  await matchEach(search, "secret", ({ versions }) =>
    versions
      .slice(1)
      .map((earlier) => find(earlier, ({ content }) => !content.source))
      .find(Boolean),
  );
}

const managerOf = ({ source }: Content): string => source.slice(0, source.indexOf(":") + 1);

/** A title that the entry once had counts too. Two ids from one manager are two entries. */
function couldUpdate(entry: Entry, theirs: Content): boolean {
  if (theirs.source && managerOf(theirs) === managerOf(entry.content)) return false;
  const titles = [entry.content.title, ...entry.writes.saves.flatMap(({ values }) => values.title || [])];
  return titles.some((title) => isSameAccount({ ...entry.content, title }, theirs));
}

/** Surely the same account, where only one entry on each side could be meant. */
async function matchByAccount(search: Search): Promise<void> {
  const byKey = new Map<string, Entry[]>();
  await eachInTurns(search.ours, (entry) => {
    if (!entry.trashed) addTo(byKey, accountKeyOf(entry.content), entry);
  });
  byKey.delete("");
  const wanted = new Map<Incoming, Entry>();
  const suitors = new Map<Entry, number>();
  await eachInTurns(search.unmatched, (incoming) => {
    const [theirs] = incoming.versions;
    const candidates = byKey.get(accountKeyOf(theirs)) ?? [];
    if (incoming.trashed || candidates.length > MAX_CANDIDATES) return;
    const [only, ...others] = candidates.filter((entry) => couldUpdate(entry, theirs));
    if (!only || others.length > 0 || search.taken.has(only)) return;
    wanted.set(incoming, only);
    tally(suitors, only);
  });
  await matchEach(search, "account", (incoming) => {
    const entry = wanted.get(incoming);
    return entry && suitors.get(entry) === 1 ? entry : undefined;
  });
}

/** The match of each of the file's entries that surely is one of ours. */
export async function findMatches(ours: Entry[], incoming: Incoming[]): Promise<Map<Incoming, Match>> {
  const search: Search = { ours, unmatched: incoming, matches: new Map(), taken: new Set() };
  for (const step of [matchById, matchByContent, matchBySecret, matchByAccount]) {
    if (ours.length > 0 && search.unmatched.length > 0) await step(search);
  }
  return search.matches;
}
