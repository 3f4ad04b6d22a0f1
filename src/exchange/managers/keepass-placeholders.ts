import { tally } from "../../base/groups.ts";
import { checkSize } from "../../vault/entries/limits.ts";
import type { Reading } from "../reading.ts";

/** An entry's strings by key, and the keys of those that are protected. */
export interface Strings {
  values: Map<string, string>;
  hidden: Set<string>;
  /** Texts that we exported, and that only look like placeholders. */
  literals: string[];
  /** In hex. */
  uuid: string;
}

/** Gives the value of one of an entry's strings, with its placeholders filled in. */
export type Resolve = (entry: Strings, key: string) => string;

/** A placeholder that stands for a field, or one that KeePass computes. */
export const PLACEHOLDER =
  /\{(?:REF:(\w)@(\w):([^{}]+)|S:([^{}]+)|(TITLE|USERNAME|PASSWORD|URL|NOTES)|(?:URL:|T-|DT_|TOTP)[^{}]*)\}/gi;
/** The warning for each placeholder that stays as text. */
export const UNRESOLVED =
  "Placeholders such as {REF:…} (#) are kept as text. Look up their values in KeePass.";

const KEYS: Record<string, string> = { T: "Title", U: "UserName", P: "Password", A: "URL", N: "Notes" };
const STANDARD_KEYS = Object.values(KEYS);

function searchTexts({ values, uuid }: Strings, letter: string): unknown[] {
  if (letter === "I") return [uuid];
  if (letter !== "O") return [values.get(KEYS[letter] ?? "")];
  return [...values].filter(([key]) => !STANDARD_KEYS.includes(key)).map(([, value]) => value);
}

/** References are looked up among `entries`, where the first exact match counts, as in KeePassXC. */
export function placeholderResolver(entries: Strings[], reading: Reading): Resolve {
  const indexes: Record<string, Map<unknown, Strings>> = {};
  let added = 0;
  function find(letter: string, text: string): Strings | undefined {
    indexes[letter] ??= new Map(
      entries.flatMap((entry) => searchTexts(entry, letter).map((key) => [key, entry] as const)).reverse(),
    );
    return indexes[letter].get(letter === "I" ? text.toLowerCase() : text);
  }
  return (owner, ownKey) => {
    // References may chain, and may loop.
    let budget = 20;
    const resolve = (entry: Strings, text: string): string =>
      text.replace(PLACEHOLDER, (whole, wanted = "", letter = "", search = "", custom = "", own = "") => {
        if (entry.literals.includes(whole)) return whole;
        const source = wanted ? find(letter.toUpperCase(), search) : entry;
        const key =
          custom ||
          KEYS[wanted.toUpperCase()] ||
          STANDARD_KEYS.find((name) => name.toLowerCase() === own.toLowerCase());
        const value = source?.values.get(key);
        // A secret must not end up in text that is shown.
        const wouldShow = source?.hidden.has(key) && !owner.hidden.has(ownKey);
        if (!source || value === undefined || wouldShow || budget-- <= 0) {
          tally(reading.warnings, UNRESOLVED);
          return whole;
        }
        added += value.length;
        checkSize(added);
        return resolve(source, value);
      });
    return resolve(owner, owner.values.get(ownKey) ?? "");
  };
}
