// A code's secret that stands in the wrong place would be shown and searched. This moves it out of sight.
import { splitLink } from "../insight/totp.ts";
import { CODE_LINK, hasCodeLink, isBareSecret, secretOf } from "../vault/entries/code-shapes.ts";
import type { Item } from "./item.ts";

const IN_PLACE_OF_CODE = "(one-time code)";

/** A word that may be a secret, whole or in groups of four. Part of an address or a longer key is none. */
const SECRET_WORD =
  /(^|[^\w/+.@-])([A-Z2-7]{16,128}|[a-z2-7]{16,128}|([A-Z2-7]{4} ){3,31}[A-Z2-7]{2,4}|([a-z2-7]{4} ){3,31}[a-z2-7]{2,4})(?![\w/+@-]|\.\w)/g;
const SPEAKS_OF_CODES = /otp|2fa|mfa|factor|authenticator|secret/i;
/** The letters of a 128-bit secret. A shorter word could well be a serial number. */
const SURE_LENGTH = 26;

/** Makes the text the item's code if it has none, and else a hidden field. */
function keepCode(item: Item, text: string): void {
  const isCode = /^(otpauth|steam):/i.test(text) || isBareSecret(text);
  const isKnown = isCode && secretOf(text) === secretOf(item.totp);
  // A link says more than the bare secret that is in it.
  const isFuller = isKnown && text.includes("://") && !item.totp.includes("://");
  if (isFuller || (isCode && !item.totp)) item.totp = text;
  else if (!isKnown) item.fields.push({ name: "One-time code", value: text, hidden: true });
}

/** Takes each line's code out of the text. A line that gives one away in another form is taken whole. */
function withoutLinks(item: Item, text: string, mark: string): string {
  if (!hasCodeLink(text)) return text;
  const take = (found: string): string => {
    keepCode(item, found);
    return mark;
  };
  const rest = text.replace(CODE_LINK, take);
  return rest.replace(/.+/g, (line) => (hasCodeLink(line) ? take(line) : line));
}

/** Whether a website or a tag is a code, which is then kept as one. */
function takeWhole(item: Item, text: string): boolean {
  const isCode = hasCodeLink(text) || isBareSecret(text);
  if (isCode) keepCode(item, text.trim());
  return isCode;
}

/** A name may look like a secret by chance, so it must be in capitals and of a secret's usual length. */
const isSecretAsName = (text: string): boolean =>
  isBareSecret(text) && /^([A-Z2-7]{16}){1,4}$/.test(text) && /\d[A-Z]+\d/.test(text);

function cleanText(item: Item, text: string, mark: string): string {
  if (!isSecretAsName(text)) return withoutLinks(item, text, mark);
  keepCode(item, text);
  return mark;
}

/** Gives the text with `replace(secret)` for each secret that stands among its words. */
function replaceSecrets(text: string, replace: (secret: string) => string): string {
  if (!mayHoldSecret(text)) return text;
  const isExpected = SPEAKS_OF_CODES.test(text);
  return text.replace(SECRET_WORD, (_, before: string, word: string) => {
    const isRandom = /\d.*\d/.test(word) && /[a-z]\d+[a-z]/i.test(word);
    const isSecret = isRandom && (isExpected || secretOf(word).length >= SURE_LENGTH);
    return before + (isSecret ? replace(word) : word);
  });
}

/** Such a word may be some other key, so it is hidden but gives no codes. */
function withoutSecrets(item: Item, text: string): string {
  return replaceSecrets(text, (value) => {
    item.fields.push({ name: "One-time code", value, hidden: true });
    return IN_PLACE_OF_CODE;
  });
}

const holdsCode = (text: string): boolean =>
  hasCodeLink(text) || isBareSecret(text) || replaceSecrets(text, () => "") !== text;

function hideOwnSecret(item: Item): void {
  const secret = secretOf(item.totp);
  if (!/^[A-Z2-7]{16,1024}$/.test(secret)) return;
  const anySpelling = new RegExp([...secret].join("[ -]?"), "gi");
  item.title = item.title.replace(anySpelling, "");
  item.username = item.username.replace(anySpelling, "");
  item.notes = item.notes.replace(anySpelling, IN_PLACE_OF_CODE);
}

const mayHoldSecret = (text: string): boolean => /[a-z2-7]{16}|(\w{4}[ -]){3}/i.test(text);

/** Changes the item so that no code's secret is a website, a name, a tag, a note or a shown field. */
export function hideCodes(item: Item): void {
  const hadTitle = item.title !== "";
  const fields = item.fields.map((field) => ({ ...field, hidden: field.hidden || holdsCode(field.value) }));
  item.fields = [...fields];
  for (const field of fields) field.name = cleanText(item, field.name, IN_PLACE_OF_CODE);
  item.urls = item.urls.filter((url) => !takeWhole(item, url));
  item.tags = item.tags.filter((tag) => !((hasCodeLink(tag) || isSecretAsName(tag)) && takeWhole(item, tag)));
  item.title = cleanText(item, item.title, "");
  item.username = cleanText(item, item.username, "");
  item.notes = cleanText(item, item.notes, IN_PLACE_OF_CODE);
  if (item.totp && [item.title, item.username, item.notes].some(mayHoldSecret)) hideOwnSecret(item);
  item.notes = withoutSecrets(item, item.notes);
  if (hadTitle && !item.title) item.title = splitLink(item.totp).issuer ?? "";
}
