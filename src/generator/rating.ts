export type Rating = "Weak" | "Fair" | "Strong" | "Very strong";

const GUESSES_PER_SECOND = 1e10;

/** Names the strength of a secret with so many bits of entropy. */
export function rate(bits: number): Rating {
  if (bits < 45) return "Weak";
  if (bits < 65) return "Fair";
  return bits < 90 ? "Strong" : "Very strong";
}

/** The average time to find a secret by trying them all, in words that start a sentence. */
export function timeToGuess(bits: number): string {
  let amount = 2 ** (bits - 1) / GUESSES_PER_SECOND;
  if (amount < 1) return "Under a second";
  for (const [unit, perNext] of Object.entries({ second: 60, minute: 60, hour: 24, day: 365, year: 1e9 })) {
    const rounded = Math.round(amount);
    if (rounded < perNext) {
      return `About ${rounded.toLocaleString("en", { maximumSignificantDigits: 2 })} ${unit}${rounded > 1 ? "s" : ""}`;
    }
    amount /= perNext;
  }
  return "Over a billion years";
}
