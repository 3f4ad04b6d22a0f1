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

/** The list or object that a cell holds as JSON, if it does. */
export const unpackJson = (text: string): unknown =>
  /^[[{]["[\]{\s]/.test(text) ? parseJson(checkJson(text)) : undefined;
