/** Each word starts with a capital that says how many letters it shares with the one before: A none, B one. */
export function unpackWords(packed: string): string[] {
  let word = "";
  return (packed.match(/[A-Z][^A-Z\n]*/g) ?? []).map((part) => {
    word = word.slice(0, part.charCodeAt(0) - "A".charCodeAt(0)) + part.slice(1);
    return word;
  });
}
