// Real cryptography at a cost that suits tests, and small builders of entries.
import { readFileSync } from "node:fs";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { commonPasswords } from "../../build/borrowed.mjs";
import { Problem } from "../../src/base/problem.ts";
import { ARGON2 } from "../../src/crypto/keys.ts";
import { createEstimator } from "../../src/insight/strength.ts";
import { withNewKey } from "../../src/machine/vault/key-changes.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { newDraft, saveDraft } from "../../src/vault/entries/drafts.ts";
import { toTimeline } from "../../src/vault/entries/timeline.ts";
import { EMPTY_VAULT, entriesOf, findEntry } from "../../src/vault/entries/vault-data.ts";
import { backupText } from "../../src/vault/format/file.ts";
import { vaultCrypto } from "../../src/vault/format/vault-crypto.ts";
import { newVault, withKeyPair } from "../../src/vault/keys/changes.ts";
import { newRecoveryKey } from "../../src/vault/keys/recovery.ts";
import { PASSPHRASE } from "./tab.mjs";

export { addFromOtherVault } from "../../src/vault/entries/cautious-merge.ts";
export { assert, PASSPHRASE, suite };
export const NOW = Date.UTC(2026, 0, 1);
const cheap = vaultCrypto(async (kdf) =>
  kdf === ARGON2 ? { kdf, iterations: 1, memory: 8, parallelism: 1 } : { kdf, iterations: 1 },
);
const ORIGIN = { at: NOW, device: "Test" };

/** The page's cryptography, with shorthands that give the open vault. */
export const quickCrypto = {
  ...cheap,
  open: async (record, secret, rescue, work) =>
    (await cheap.unlock(record, secret, { rescue, ...work })).vault,
  async create({ passphrase, recoveryKey, kdf }, data) {
    const made = await newVault(await cheap.recipientFor(passphrase, kdf), data, {
      ...ORIGIN,
      reason: "created",
    });
    return recoveryKey ? withKeyPair(made, (await newRecoveryKey(ORIGIN, recoveryKey)).keyPair) : made.vault;
  },
  rekey: async (vault, secret, passphrase) =>
    (await withNewKey({ crypto: cheap, now: () => NOW }, vault, { secret, passphrase })).next,
};

export const fixture = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), "utf8");
const words = (name) => readFileSync(`static/words/${name}.txt`, "utf8").trim().split("\n");
export const wordLists = { long: words("eff-long"), short: words("eff-short") };

/** The list as the built page has it. */
export { commonPasswords };
export const pageEstimator = () => createEstimator(wordLists, commonPasswords());

const { at: _at, ...EMPTY_FIELDS } = EMPTY_CONTENT;

/** The content with every field that it lacks, but without a time, as the frozen fixtures list it. */
export const withEveryField = (content) => ({ ...EMPTY_FIELDS, ...content });

/** Saves the entry with this content, and every other field empty. */
export const put = (data, id, content, now = NOW) => edit(data, id, { ...EMPTY_CONTENT, ...content }, now);
/** Saves these fields of the entry, and leaves the others as they are. */
export const edit = (data, id, changes, now = NOW) =>
  saveDraft(data, { ...newDraft(findEntry(data, id), changes), id }, now);
export const dataOf = (...items) =>
  items.reduce((data, item, index) => put(data, `id${index}`, item), EMPTY_VAULT);
export const vaultOf = (...items) => quickCrypto.create({ passphrase: PASSPHRASE }, dataOf(...items));
export const backupOf = async ({ record }) => (await backupText(record, NOW)).join("");
export const timelinesOf = (data) => entriesOf(data).map(toTimeline);
export const titlesOf = (data) =>
  entriesOf(data)
    .map(({ content }) => content.title)
    .sort();

/** Changes one base64 character into another. */
export const flip = (text, at = 4) => text.slice(0, at) + (text[at] === "A" ? "B" : "A") + text.slice(at + 1);

/** Asserts that the work fails, and for which reason. */
export async function refuses(work, cause, message = /./) {
  const error = await (async () => (typeof work === "function" ? work() : work))().then(
    () => null,
    (thrown) => thrown,
  );
  assert.instance(error, Problem, `expected a refusal (${cause}), got ${error?.stack ?? "success"}`);
  assert.is(error.cause, cause, error.message);
  assert.match(error.message, message);
}

/** A seeded source of numbers in [0, 1). */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return Object.assign(next, { pick: (items) => items[Math.floor(next() * items.length)] });
}

/** An entry with every kind of content, and text that must stay text. */
export const RICH = {
  title: "Büro </script><b>&amp;</b> 🔑 مرحبا",
  username: " =user@example.org",
  password: " \"p,a;s\\s\" <&> 'x' ",
  urls: ["https://example.org/a?b=1,2&c=3", "https://login.example.org", "ssh://host"],
  notes: "\n  indented\n]]> end \t\n",
  tags: ["home", "work/vpn"],
  favourite: true,
  totp: "otpauth://totp/Example:me?secret=JBSWY3DPEHPK3PXP&period=45&digits=8&algorithm=SHA256",
  fields: [
    { name: "PIN", value: "0042", hidden: true },
    { name: "Question", value: "line one\nline two", hidden: false },
  ],
};
