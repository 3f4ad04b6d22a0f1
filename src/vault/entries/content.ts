import type { Recipe } from "../../generator/recipe.ts";

export interface Field {
  name: string;
  value: string;
  hidden: boolean;
}

export interface Content {
  title: string;
  username: string;
  password: string;
  urls: string[];
  notes: string;
  tags: string[];
  favourite: boolean;
  totp: string;
  fields: Field[];
  recipe: Recipe | null;
}

export interface Version extends Content {
  at: number;
}

/** An entry as whole versions, newest first, which is how other managers keep one. Times are in ms since 1970. */
export interface Timeline {
  id: string;
  createdAt: number;
  trashed: boolean;
  versions: [Version, ...Version[]];
}

export const EMPTY_CONTENT: Content = {
  title: "",
  username: "",
  password: "",
  urls: [],
  notes: "",
  tags: [],
  favourite: false,
  totp: "",
  fields: [],
  recipe: null,
};

/** Equal for equal contents, whatever their recipes. Upgrades derive ids from it, so it never changes. */
export function contentText(content: Content): string {
  const { title, username, password, urls, notes, tags, favourite, totp, fields } = content;
  const extras = fields.map(({ name, value, hidden }) => [name, value, hidden]);
  return JSON.stringify([title, username, password, urls, notes, tags, favourite, totp, extras]);
}

/** The site's host, or an Android app's package. Never the login that an address may carry. */
export const hostOf = (url = ""): string =>
  /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?([^/?#]*)/.exec(url.trim())?.[1] ?? "";

export const displayTitle = ({ title, urls, username }: Content): string =>
  title.trim() || hostOf(urls[0]) || username || "Untitled";

/** Equal for two entries of one account: the same site, or else title, and username. "" if that cannot be told. */
export function loginOf({ title, urls, username }: Content): string {
  const host = hostOf(urls[0]).replace(/^www\./i, "");
  const site = host || (username && title.trim());
  return site && `${site.toLowerCase()} ${username}`;
}
