import { Problem } from "../../src/base/problem.ts";
import { findEntry } from "../../src/vault/entries/vault-data.ts";
import { countDamaged } from "../../src/vault/format/sealing.ts";
import { read } from "../support/exports.mjs";
import { assert, backupOf, dataOf, PASSPHRASE, quickCrypto, suite } from "../support/vault.mjs";

const test = suite("every byte");
const EVERY_CHANGE = Array.from({ length: 255 }, (_, index) => index + 1);
// The low four bits turn any digit into any other. Argon2 is too slow for all 255.
const DIGITS_AND_BITS = [...EVERY_CHANGE.slice(0, 15), 16, 32, 64, 128];

/** Changes each byte up to `endOf(backup)` by each of the XOR `masks`, and cuts the file there. */
async function tryEveryByte(kdf, endOf, masks) {
  const data = dataOf({ title: "One", password: "first" }, { title: "Two", password: "second" });
  const vault = await quickCrypto.create({ passphrase: PASSPHRASE, kdf }, data);
  const backup = Buffer.from(await backupOf(vault));
  const tally = { same: 0, refused: 0, "entry reported": 0 };

  async function outcomeOf(bytes) {
    try {
      const { record, entries, table } = await read(bytes);
      // With its first byte gone the file may pass for a table, which yields nothing until columns are assigned.
      if (!record) return table.needsRoles && entries.length === 0 ? "refused" : "other data";
      const opened = await quickCrypto.open(record, PASSPHRASE, false);
      for (const entry of opened.data.all) assert.equal(entry, findEntry(vault.data, entry.id));
      assert.is(opened.data.all.length + countDamaged(opened), 2);
      return countDamaged(opened) > 0 ? "entry reported" : "same";
    } catch (error) {
      if (error instanceof Problem) return "refused";
      throw error;
    }
  }

  assert.is(await outcomeOf(backup), "same");
  for (let at = 0; at < endOf(backup); at++) {
    const changed = masks.map((mask) => Buffer.from(backup).fill(backup[at] ^ mask, at, at + 1));
    for (const outcome of await Promise.all([...changed, backup.subarray(0, at)].map(outcomeOf))) {
      assert.ok(outcome in tally, `byte ${at} gave ${outcome}`);
      tally[outcome]++;
    }
  }
  console.log(`\n  ${endOf(backup)} bytes: ${JSON.stringify(tally)}`);
}

test("each single-byte change and each truncation of a backup opens the same, or is reported", () =>
  tryEveryByte("PBKDF2-SHA-256", (backup) => backup.length, EVERY_CHANGE));

test("so does each changed bit or digit in a header with an Argon2id slot", () =>
  tryEveryByte("Argon2id", (backup) => backup.indexOf("]"), DIGITS_AND_BITS));

test.run();
