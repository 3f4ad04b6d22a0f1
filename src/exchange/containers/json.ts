import { parseJson } from "../../base/json.ts";
import { checkDepth, checkParts } from "./limits.ts";

/** The place of the quote that ends the string which opens at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}

/** Gives the text back, unless it is too deep or has too many values. JSON.parse itself cannot be stopped. */
export function checkJson(text: string, parts = { count: 0 }): string {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    const opens = mark === "[" || mark === "{";
    if (mark === '"') at = endOfString(text, at);
    else if (mark === "]" || mark === "}") depth--;
    else if (opens) checkDepth(++depth);
    if (opens || mark === ",") checkParts(++parts.count, "values");
  }
  return text;
}

/** Puts whole numbers in quotes if JSON.parse would round them. A password or a card's number may be one. */
export function quoteLongNumbers(text: string): string {
  if (!/[:,[]\s*\d{16}/.test(text)) return text;
  const marks = /"|[\w.+-]{16,}/g;
  let [quoted, copied] = ["", 0];
  for (let found = marks.exec(text); found; found = marks.exec(text)) {
    if (found[0] === '"') marks.lastIndex = endOfString(text, found.index) + 1;
    else if (/^\d+$/.test(found[0]) && !Number.isSafeInteger(Number(found[0]))) {
      quoted += `${text.slice(copied, found.index)}"${found[0]}"`;
      copied = marks.lastIndex;
    }
  }
  return quoted + text.slice(copied);
}

/** The list or object that a cell holds as JSON, if it does. */
export const unpackJson = (text: string): unknown =>
  /^[[{]["[\]{\s]/.test(text) ? parseJson(checkJson(text)) : undefined;
