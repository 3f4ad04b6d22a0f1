import { parseJson } from "../../base/json.ts";
import { checkDepth, checkParts } from "./limits.ts";

/** JSON.parse cannot be stopped, so the text is measured first. */
export function checkJson(text: string, parts = { count: 0 }): string {
  let depth = 0;

  let isQuoted = false;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') isQuoted = !isQuoted;
    else if (mark === "\\") at++;
    else if (isQuoted) continue;
    else if (mark === "]" || mark === "}") depth--;
    else if (mark === "[" || mark === "{") checkDepth(++depth);
    if (!isQuoted && (mark === "," || mark === "[" || mark === "{")) checkParts(++parts.count, "values");
  }
  return text;
}

export const unpackJson = (text: string): unknown =>
  /^[[{]["[\]{\s]/.test(text) ? parseJson(checkJson(text)) : undefined;
