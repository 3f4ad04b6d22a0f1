// The word lists as the page has them. `unpackWords` in src/generator/word-list.ts reads them.
import { readFileSync } from "node:fs";

const COMMON_PASSWORDS = 2500;
const WORDS_TO_A_LINE = 25;

/** "abacus", "abdomen" become "AabacusCdomen". */
function pack(words) {
  const packed = words.map((word, index) => {
    if (/[A-Z\s]/.test(word)) throw new Error(`The word ${word} cannot be packed.`);
    let shared = 0;
    while (word[shared] && word[shared] === words[index - 1]?.[shared]) shared++;
    const lineEnd = (index + 1) % WORDS_TO_A_LINE === 0 ? "\n" : "";
    return String.fromCharCode("A".charCodeAt(0) + shared) + word.slice(shared) + lineEnd;
  });
  return `${packed.join("").trimEnd()}\n`;
}

export const packedWords = (name) =>
  pack(readFileSync(`static/words/${name}.txt`, "utf8").trim().split("\n"));

/** Sorted words pack better. Within bands that double in size, that moves an estimate by less than one bit. */
export function packedPasswords() {
  const path = "node_modules/@zxcvbn-ts/language-common/src/passwords.json";
  const ranked = JSON.parse(readFileSync(path, "utf8")).slice(0, COMMON_PASSWORDS);
  const bands = [];
  for (let size = 8; ranked.length > 0; size *= 2) bands.push(ranked.splice(0, size).sort());
  return pack(bands.flat());
}
