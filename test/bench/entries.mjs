import { humanPasswords } from "../support/human-passwords.mjs";
import { seeded, wordLists } from "../support/vault.mjs";

/** Made-up logins. One in five has a human-style password, and one in three a note. */
export function benchEntries(count) {
  const random = seeded(count);
  const word = () => random.pick(wordLists.long);
  const human = humanPasswords(2000, 9);
  const characters = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%"];
  return Array.from({ length: count }, (_, number) => ({
    title: `${word()} ${word()} ${number}`,
    username: `${word()}@example.org`,
    password:
      number % 5 ? Array.from({ length: 20 }, () => random.pick(characters)).join("") : random.pick(human),
    url: `https://${word()}.example/login`,
    notes: number % 3 ? "" : Array.from({ length: 8 }, word).join(" "),
    tag: `folder ${number % 20}`,
  }));
}
