// What the second reader makes of an entry's plaintext. It too follows docs/entries.md alone.
import { isDeepStrictEqual } from "node:util";

const isText = (value) => typeof value === "string";
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const listOf = (isItem) => (list) => Array.isArray(list) && list.every(isItem);
const isTexts = listOf(isText);
const isBoolean = (value) => typeof value === "boolean";

const isPassword = (value) => isText(value?.text) && typeof value.recipe === "object";
const objectOf = (isMember) => (value) => isObject(value) && Object.values(value).every(isMember);

/** Each field's type, and its value when empty. */
const OLD_FIELDS = {
  title: [isText, ""],
  username: [isText, ""],
  password: [isPassword, { text: "", recipe: null }],
  urls: [isTexts, []],
  notes: [isText, ""],
  tags: [isTexts, []],
  favourite: [isBoolean, false],
  totp: [isText, ""],
  fields: [listOf((field) => isText(field?.name) && isText(field.value) && isBoolean(field.hidden)), []],
};
const FIELDS = {
  ...OLD_FIELDS,
  kind: [isText, "login"],
  expires: [isText, ""],
  pending: [(value) => value === null || isPassword(value), null],
  rules: [isText, ""],
  source: [isText, ""],
  skipHealth: [isBoolean, false],
  trashed: [isBoolean, false],
};
const LISTS = ["urls", "tags", "fields"];

const fitsFields = (values) =>
  Object.entries(values).every(([name, value]) => !(name in {}) && (FIELDS[name]?.[0](value) ?? true));

const isSave = (save) =>
  isText(save?.id) &&
  /^[0-9a-z]{9}/.test(save.id) &&
  Number.isInteger(save.at) &&
  isObject(save.values) &&
  fitsFields(save.values) &&
  isText(save.device ?? "") &&
  [true, undefined].includes(save.lasting) &&
  objectOf(listOf(isTexts))(save.origins ?? {}) &&
  isTexts(save.kept ?? []);

export const isWrites = ({ createdAt, saves, replaced, removed = {}, erased }) =>
  Number.isInteger(createdAt) &&
  listOf(isSave)(saves) &&
  [replaced, removed].every(objectOf(isTexts)) &&
  isTexts(erased);

const names = (list = [], id) =>
  list.includes(id) || (id[9] === "." && list.some((mark) => mark.endsWith("~") && id < mark));

function currentSaves({ saves, replaced, erased }, field) {
  const stands = (name, { id, values }) => name in values && !names(replaced[name], id) && !names(erased, id);
  const standing = saves.filter((save) => stands(field, save));
  if (standing.length > 0 || erased.length === 0) return standing;
  const keptNames = saves.filter((save) => stands("trashed", save)).flatMap((save) => save.kept ?? []);
  const kept = saves.filter(({ id, values }) => field in values && keptNames.includes(`${field} ${id}`));
  const unreplaced = kept.filter(({ id }) => !names(replaced[field], id));
  return unreplaced.length > 0 ? unreplaced : kept;
}

function showList(entry, field) {
  const removed = entry.removed?.[field] ?? [];
  const list = [];
  for (const { id, values, origins } of currentSaves(entry, field)) {
    const fresh = values[field].filter((item, index) => {
      const given = origins?.[field]?.[index] ?? [];
      const ids = given.length > 0 ? given : [`${id}/${index}`];
      return !ids.every((one) => removed.includes(one)) && !list.some((had) => isDeepStrictEqual(had, item));
    });
    list.push(...fresh);
  }
  return list;
}

export function showEntry(entry) {
  const shown = {};
  const conflicts = [];
  for (const [field, [, empty]] of Object.entries(FIELDS)) {
    if (LISTS.includes(field)) {
      shown[field] = showList(entry, field);
      continue;
    }
    const newestFirst = currentSaves(entry, field).sort((a, b) => b.at - a.at || (a.id < b.id ? -1 : 1));
    const values = newestFirst.map((save) => save.values[field]);
    const compared = values.map((value) =>
      ["password", "pending"].includes(field) ? (value?.text ?? "") : value,
    );
    if (field !== "source" && compared.some((value) => !isDeepStrictEqual(value, compared[0])))
      conflicts.push(field);
    shown[field] = values[0] ?? empty;
  }
  const { password, trashed, ...others } = shown;
  const content = { ...others, password: password.text, recipe: password.recipe };
  return { ...entry, content, trashed: trashed && !conflicts.includes("trashed"), conflicts };
}

function isOldVersion(version) {
  const values = {
    ...version,
    password: { text: version?.password, recipe: version?.recipe },
  };
  return (
    Number.isInteger(values.at) && Object.entries(OLD_FIELDS).every(([name, [fits]]) => fits(values[name]))
  );
}

export const isOldEntry = ({ createdAt, trashedAt, restoredAt, versions }) =>
  [createdAt, trashedAt, restoredAt].every(Number.isInteger) &&
  listOf(isOldVersion)(versions) &&
  versions.length > 0;

/** Of an entry of either version. */
export const isTrashed = ({ trashed, trashedAt, restoredAt, versions }) =>
  trashed ?? (trashedAt > restoredAt && trashedAt > versions[0].at);
