/** Names without case, accents or punctuation. Where a file has two for one role, the earlier wins. */
const COLUMNS = {
  title:
    "itemname title name accountname account entry service site label titel titre nom titulo nombre nome nazwa название 名称 issuer",
  username:
    "username loginusername loginname login user userid email emailaddress benutzername benutzer identifiant utilisateur usuario utente gebruikersnaam логин 用户名",
  password:
    "password pass pwd pw passwort kennwort motdepasse contrasena senha wachtwoord hasło heslo пароль 密码 パスワード 비밀번호",
  url: "url loginuri urls uri uris website websites webaddress websiteaddress hostname link href additionalurls autofillurls matchurl domain webseite siteweb сайт 网址",
  notes: "notes note extra comments comment notizen notas",
  totp: "totp logintotp otpauth otpurl otpsecret totpsecret otp onetimecode onetimepassword",
  folder: "folder foldername grouping group category vault ordner",
  tags: "tags tag collections",
  favourite: "favorite favourite fav",
  archived: "archived archiveddate",
  created: "created timecreated createtime createdat",
  modified: "lastmodified modified timepasswordchanged modifytime updatedat",
  fields: "fields customfields",
};

/** Where a column's values go. */
export type Role = keyof typeof COLUMNS | "field" | "skip";

/** A table's columns, as the preview shows them for the user to change. */
export interface Table {
  hasHeader: boolean;
  names: string[];
  roles: Role[];
  needsRoles: boolean;
  sample: string[];
  entityRows: number;
}

export const MAX_COLUMNS = 500;

/** Words that make a name mean something else than its last word. */
const QUALIFIER = /^(first|middle|last|full|.*holder|card|file|vault|group|old|previous|history|has|is)$/;

/** A name's words, in lower case and without accents. */
export const wordsOf = (name: string): string[] =>
  name
    .slice(0, 100)
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

/** A name without case, accents or punctuation. */
export const simplify = (name: string): string => wordsOf(name).join("");

const KNOWN = new Map(
  Object.entries(COLUMNS).flatMap(([role, names]) =>
    names.split(" ").map((name) => [simplify(name), role as Role]),
  ),
);
const KNOWN_NAMES = [...KNOWN.keys()];

/** Of two columns with one role, the one with the lower number fills it. */
export const priorityOf = (name: string): number => KNOWN_NAMES.indexOf(simplify(name));

/** The role that a name's last words suggest, if any. */
export function roleOf(name: string): Role | undefined {
  const words = wordsOf(name.slice(0, 100).replace(/\(.*\)/, ""));
  if (words.length > 1 && /^(value|text|plain|plaintext)$/.test(words.at(-1) ?? "")) words.pop();
  while (words.length > 0 && !KNOWN.has(words.join(""))) {
    if (QUALIFIER.test(words.shift() as string)) return undefined;
  }
  return KNOWN.get(words.join(""));
}

/** The role of each column. A match by words counts only for a role that no other column has. */
export function rolesOf(names: string[]): Role[] {
  const roles = names.map((name) => KNOWN.get(simplify(name)) ?? "field");
  for (const [index, name] of names.entries()) {
    const role = roleOf(name);
    if (role && !roles.includes(role)) roles[index] = role;
  }
  return roles;
}

const KEY_NAME = /^(custom)?(field|(field)?(key|label)|fieldname|attribute|property)$/;
const VALUE_NAME = /^(custom)?(field)?value$/;

/** The columns that hold a field's name, each with that field's value in the next. */
export function keyColumnsOf(names: string[]): number[] {
  const keys = names.map((name) => simplify(name).replace(/\d/g, ""));
  return [...keys.keys()].filter(
    (at) => KEY_NAME.test(keys[at] ?? "") && VALUE_NAME.test(keys[at + 1] ?? ""),
  );
}
