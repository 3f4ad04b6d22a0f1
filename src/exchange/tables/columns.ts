/** Names without case, accents or punctuation. Where a file has two for one role, the earlier wins. */
const COLUMNS = {
  title:
    "itemname title name accountname account entry service site label titel titre nom titulo nombre nome nazwa название 名称",
  username:
    "username loginusername loginname login user userid email emailaddress benutzername benutzer identifiant utilisateur usuario utente gebruikersnaam логин 用户名",
  password:
    "password pass pwd pw passwort kennwort motdepasse contrasena senha wachtwoord hasło heslo пароль 密码 パスワード 비밀번호",
  url: "url loginuri urls uri uris website websites webaddress websiteaddress hostname link additionalurls matchurl domain webseite siteweb сайт 网址",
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

export type Role = keyof typeof COLUMNS | "field" | "skip";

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

const wordsOf = (name: string): string[] =>
  name
    .slice(0, 100)
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

export const simplify = (name: string): string => wordsOf(name).join("");

const KNOWN = new Map(
  Object.entries(COLUMNS).flatMap(([role, names]) =>
    names.split(" ").map((name) => [simplify(name), role as Role]),
  ),
);
const KNOWN_NAMES = [...KNOWN.keys()];

export const priorityOf = (name: string): number => KNOWN_NAMES.indexOf(simplify(name));

export function roleOf(name: string): Role | undefined {
  const words = wordsOf(name.slice(0, 100).replace(/\(.*\)/, ""));
  while (words.length > 0 && !KNOWN.has(words.join(""))) {
    if (QUALIFIER.test(words.shift() as string)) return undefined;
  }
  return KNOWN.get(words.join(""));
}

/** A match by words counts only for a role that no other column has. */
export function rolesOf(names: string[]): Role[] {
  const roles = names.map((name) => KNOWN.get(simplify(name)) ?? "field");
  for (const [index, name] of names.entries()) {
    const role = roleOf(name);
    if (role && !roles.includes(role)) roles[index] = role;
  }
  return roles;
}
