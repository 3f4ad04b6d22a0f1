// The word lists as the page has them. `unpackWords` in src/generator/word-list.ts reads them.
import { readFileSync } from "node:fs";

const COMMON_PASSWORDS = 2500;

// All that HTML keeps as it is in a data block, and the build's placeholders leave alone.
const SIGNS = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).filter(
  (sign) => !"<{".includes(sign),
);

/** "abacus", "abdomen" become "AabacusCdomen". */
function sharePrefixes(words) {
  const parts = words.map((word, index) => {
    if (/[A-Z\s]/.test(word)) throw new Error(`The word ${word} cannot be packed.`);
    let shared = 0;
    while (word[shared] && word[shared] === words[index - 1]?.[shared]) shared++;
    return String.fromCharCode("A".charCodeAt(0) + shared) + word.slice(shared);
  });
  return parts.join("");
}

function commonestPair(text) {
  const counts = new Map();
  for (let at = 0; at < text.length - 1; at++) {
    const pair = text.slice(at, at + 2);
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

/** Each sign that the text does not use takes the place of its commonest pair of characters. */
function pack(words) {
  let text = sharePrefixes(words);
  const legend = [];
  for (const sign of SIGNS.filter((free) => !text.includes(free))) {
    const pair = commonestPair(text);
    text = text.split(pair).join(sign);
    legend.unshift(sign + pair);
  }
  return `${[legend.join(" "), ...text.match(/.{1,110}/g)].join("\n")}\n`;
}

const wordsOf = (name) => readFileSync(`static/words/${name}.txt`, "utf8").trim().split("\n");

export const packedWords = (name) => pack(wordsOf(name));

/** Sorted words pack better. Within bands that double in size, that moves an estimate by less than one bit. */
export function packedPasswords() {
  const path = "node_modules/@zxcvbn-ts/language-common/src/passwords.json";
  // Past the first thousand, being a word of the lists costs a password about as much as being common.
  const words = new Set([...wordsOf("eff-long"), ...wordsOf("eff-short")]);
  const ranked = JSON.parse(readFileSync(path, "utf8"))
    .slice(0, COMMON_PASSWORDS)
    .filter((password, rank) => rank < 1000 || !words.has(password));
  const bands = [];
  for (let size = 8; ranked.length > 0; size *= 2) bands.push(ranked.splice(0, size).sort());
  return pack(bands.flat());
}
