/** The first line lists signs, each with the two characters that it stands for. The rest is the words. */
export function unpackWords(packed: string): string[] {
  const [signs = "", ...lines] = packed.trim().split("\n");
  let text = lines.join("");
  for (const sign of signs.split(" ")) text = text.split(sign.charAt(0)).join(sign.slice(1));
  // A capital starts each word, and says how many letters it shares with the one before: A none, B one.
  let word = "";
  return text.split(/(?=[A-Z])/).map((part) => {
    word = word.slice(0, part.charCodeAt(0) - "A".charCodeAt(0)) + part.slice(1);
    return word;
  });
}
