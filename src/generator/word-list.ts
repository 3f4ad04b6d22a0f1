/** Each word is written as a digit, the number of letters that it shares with the one before, and then the rest. */
export function unpackWords(packed: string): string[] {
  let word = "";
  return (packed.match(/\d[^\d\s]*/g) ?? []).map((part) => {
    word = word.slice(0, Number(part[0])) + part.slice(1);
    return word;
  });
}
