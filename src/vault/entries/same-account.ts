// The one judgement of whether two entries are surely the same account. Imports update by it, and Health merges by it.
import { addTo } from "../../base/groups.ts";
import { addressOf } from "./address.ts";
import { secretOf } from "./code-shapes.ts";
import type { Content } from "./content.ts";

/** A last segment of a path that only says where one signs in. */
const SIGN_IN_PAGE = /^(log-?[io]n|sign[-_]?in|index)(\.\w+)?$/;

/** The host, port and path of the first website, or "". */
export function serviceOf({ urls }: Content): string {
  const { host, port, path } = addressOf(urls[0]);
  while (SIGN_IN_PAGE.test(path.at(-1) ?? "")) path.pop();
  return host && `${host}:${port}/${path.join("/")}`;
}

/** The title in lower case. "" if it only repeats the host, as the titles that browsers make do. */
export function ownTitleOf({ title, urls, username }: Content): string {
  const name = title.trim().toLowerCase();
  const bare = name.replace(` (${username.toLowerCase()})`, "");
  const isHost =
    urls.length > 0 && /^[^\s/]+$/.test(bare) && addressOf(bare).host === addressOf(urls[0]).host;
  return isHost ? "" : name;
}

/**
 * Entries of one account have the same key: their service, or else their title, and their username or code.
 * It is "" for an entry that says too little. It may hold a code's secret, so it is never shown.
 */
export function accountKeyOf(content: Content): string {
  const { username, title, totp } = content;
  const service = serviceOf(content);
  if (service) return `${service}\n${username}`;
  const owner = username || secretOf(totp);
  return owner && title.trim() && `\n${title.trim().toLowerCase()}\n${owner}`;
}

/** The scheme of the first website, if it has one. The web's two are one, and so are Android's. */
function schemeOf({ urls: [url = ""] }: Content): string {
  const scheme = /^\s*([\w+.-]+):\/\//.exec(url)?.[1] ?? "";
  return scheme.toLowerCase().replace(/^(http|android).*/, "$1");
}

/** What follows the path of the first website. Some sites name the customer or the page only there. */
const queryOf = ({ urls: [url = ""] }: Content): string => /[?#][/!]*([^/!].*)/.exec(url.trim())?.[1] ?? "";

/** What tells entries with one key apart. An entry that lacks one of these differs from none by it. */
const SIGNS: ((content: Content) => string)[] = [
  ownTitleOf,
  schemeOf,
  queryOf,
  ({ totp }) => secretOf(totp),
  ({ kind }) => (kind === "login" ? "" : kind),
];

/** Whether the two have the same key, and no other title, scheme, query, code secret or kind. */
export function isSameAccount(a: Content, b: Content): boolean {
  const key = accountKeyOf(a);
  if (!key || key !== accountKeyOf(b)) return false;
  return SIGNS.every((signOf) => !signOf(a) || !signOf(b) || signOf(a) === signOf(b));
}

/**
 * Splits entries that have the same key into groups that are each surely one account. Those with no
 * partner are left out, and so is one that could belong to either of two groups.
 */
export function sameAccountGroups<T extends { content: Content }>(entries: T[]): T[][] {
  let groups = [entries];
  for (const signOf of SIGNS) {
    groups = groups.flatMap((group) => {
      const bySign = new Map<string, T[]>();
      for (const entry of group) addTo(bySign, signOf(entry.content), entry);
      return bySign.size - Number(bySign.has("")) > 1 ? [...bySign.values()] : [group];
    });
  }
  return groups.filter((group) => group.length > 1);
}
