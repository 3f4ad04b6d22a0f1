// Passwords in the styles that people use, made by rule from zxcvbn's lists of names, words and leaked passwords.
import lists from "zxcvbn/lib/frequency_lists.js";
import { seeded } from "./vault.mjs";

export function humanPasswords(count, seed) {
  const random = seeded(seed);
  const { pick } = random;
  const from = (list, top) => () => pick(list.slice(0, top));
  const [leaked, word, surname] = [
    from(lists.passwords, 30_000),
    from(lists.english_wikipedia, 10_000),
    from(lists.surnames, 5000),
  ];
  const name = from([...lists.female_names.slice(0, 1000), ...lists.male_names], 2000);
  const base = () => pick([leaked, leaked, word, name, surname])();
  const number = (below) => String(Math.floor(random() * below));
  const year = () => String(1960 + Number(number(66)));
  const capital = (text) => text[0].toUpperCase() + text.slice(1);
  const leet = (text) =>
    text.replace(/[aeios]/g, (letter) => (random() < 0.6 ? "@310$"["aeios".indexOf(letter)] : letter));
  const styles = [
    leaked,
    base,
    () => base() + number(100),
    () => `${capital(base())}${pick(["1", "123", "12345", number(10)])}${pick(["", "!", "?", "#"])}`,
    () => capital(name()) + year() + pick(["", "!", "*"]),
    () => leet(capital(base())),
    () => base().repeat(pick([2, 3])),
    () => [...base()].reverse().join(""),
    () => base().toUpperCase() + number(10),
    () => name() + pick(["", ".", "_"]) + surname(),
    () => word() + word(),
    () =>
      pick(["qwertyuiop", "asdfghjkl", "1qaz2wsx3edc", "abcdefghijk", "0987654321", "zxcvbnm"]).slice(
        0,
        5 + Number(number(8)),
      ) + pick(["", year(), "123456"]),
    () => `${pick(["0", "1", "2"])}${1 + Number(number(8))}/0${1 + Number(number(9))}/${year()}`,
  ];
  const made = new Set();
  while (made.size < count) made.add(pick(styles)());
  return [...made];
}
