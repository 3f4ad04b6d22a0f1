// In a table that no manager claims, a code is found by its shape, and its options by their names.
import { splitLink } from "../../insight/totp.ts";
import { isBareSecret } from "../../vault/entries/code-shapes.ts";
import type { Field } from "../../vault/entries/content.ts";
import { toCodeText } from "../code-links.ts";
import type { Item } from "../item.ts";
import { simplify, wordsOf } from "./columns.ts";

const LINK = /^\s*(otpauth|steam):\/\//i;
const CODE_NAME = /otp|2fa|mfa|twofactor|authenticator/;
const SECRET_NAME = /(secret(key)?|seed)$|^key$/;
const OTHER_KEY = /api|access|client|licen[cs]e|product|recovery|backup|id$/;
/** Words before an option's name that leave it an option of the code. */
const CODE_SECTION =
  /otp|^(2fa|mfa|code|token|info|params|parameters|options|config|content|data|time|hash|initial|num)$/;

const OPTIONS: Record<string, [name: RegExp, value: RegExp]> = {
  type: [/^(type|kind)$/, /^([thm]otp|steam|yandex)$/i],
  digits: [/^digits$/, /^\d+$/],
  period: [/^(period|step|timestep|interval|timer)$/, /^\d+$/],
  algorithm: [/^(algorithm|algo|hash)$/, /sha|md5/i],
  counter: [/^counter$/, /^\d+$/],
};

/** Whether the value is a code's secret or link, going by its shape and by what its name rules out. */
export function isCodeValue(name: string, value: string, hasPassword: boolean): boolean {
  if (LINK.test(value)) return true;
  if (!/^[a-z2-7 =]{16,1024}$/i.test(value)) return false;
  const word = simplify(name);
  if (OTHER_KEY.test(word)) return false;
  if (CODE_NAME.test(word)) return true;
  if (SECRET_NAME.test(word)) return isBareSecret(value) || /^[A-Z]+$/.test(value);
  return !hasPassword && isBareSecret(value);
}

function take(item: Item, isWanted: (field: Field) => boolean): Field | undefined {
  const field = item.fields.find(isWanted);
  item.fields = item.fields.filter((other) => other !== field);
  return field;
}

/** Joins the fields that hold a bare secret's options to it. With a counter it is not time-based, unless it says so. */
export function addCodeOptions(item: Item, codeName = ""): void {
  if (!item.totp || item.totp.includes("://")) return;
  const [section] = wordsOf(codeName);
  const options: Record<string, string | undefined> = {};
  for (const [option, [names, values]] of Object.entries(OPTIONS)) {
    options[option] = take(item, ({ name, value }) => {
      const words = wordsOf(name);
      const [first = ""] = words;
      const isOfCode = words.length === 1 || first === section || CODE_SECTION.test(first);
      return names.test(words.at(-1) ?? "") && values.test(value) && (isOfCode || option !== "counter");
    })?.value;
  }
  const type = options.type ?? (options.counter === undefined ? "" : "hotp");
  item.totp = toCodeText({ ...options, type, secret: item.totp });
}

/** An authenticator names a code by its issuer and its account, which are our title and username. */
function nameByIssuer(item: Item): void {
  const link = splitLink(item.totp);
  const isLabel = ["", link.account, link.label].includes(item.title);
  const named = take(item, ({ name }) => /issuer/i.test(name))?.value;
  const issuer = named ?? (isLabel ? link.issuer : "");
  if (issuer && issuer !== item.title) {
    const account = item.title.replace(`${issuer}:`, "").trim();
    if (item.username && account && account !== item.username)
      item.fields.push({ name: "Name", value: account, hidden: false });
    item.username ||= account;
    item.title = issuer;
  }
  if (item.username || !(isLabel || named)) return;
  const isAccount = ({ name }: Field): boolean => /^(account|label)(name)?$/.test(simplify(name));
  item.username = link.account ?? take(item, isAccount)?.value ?? "";
}

/** Finds the item's code among its websites and fields if no column gave one, and completes it. */
export function readLooseCode(item: Item, columnName?: string): void {
  item.totp ||= item.urls.find((url) => LINK.test(url)) ?? "";
  item.urls = item.urls.filter((url) => url !== item.totp);
  const isCode = ({ name, value }: Field): boolean => isCodeValue(name, value, item.password !== "");
  const field = item.totp ? undefined : take(item, isCode);
  if (field) item.totp = field.value;
  addCodeOptions(item, field?.name ?? columnName);
  if (item.totp && !item.password) nameByIssuer(item);
}
