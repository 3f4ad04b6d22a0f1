import { Problem } from "../../src/base/problem.ts";
import { findEntry } from "../../src/vault/entries/vault-data.ts";
import { countDamaged } from "../../src/vault/format/open-vault.ts";
import { read } from "../support/exports.mjs";
import { assert, backupOf, dataOf, PASSPHRASE, quickCrypto, suite } from "../support/vault.mjs";

const test = suite("every byte");
const EVERY_CHANGE = Array.from({ length: 255 }, (_, index) => index + 1);
// The low four bits turn any digit into any other.
const DIGITS_AND_BITS = [...EVERY_CHANGE.slice(0, 15), 16, 32, 64, 128];
const BITS = [1, 2, 4, 8, 16, 32, 64, 128];
// All 255 changes of each byte take about a quarter of an hour, so they are tried only on request.
const BACKUP_MASKS = process.env.SECUREPASS_EVERY_VALUE ? EVERY_CHANGE : DIGITS_AND_BITS;
const RECOVERY_KEY = "0123-4567-89AB-CDEF-GHJK-MNPQ-RSTV";
const DATA = dataOf({ title: "One", password: "first" }, { title: "Two", password: "second" });

/** Changes each byte of the vault's backup up to `endOf(backup)` by each of the XOR `masks`, and cuts it there. */
async function tryEveryByte(vault, secret, endOf, masks) {
  const backup = Buffer.from(await backupOf(vault));
  const tally = { same: 0, refused: 0, "entry reported": 0 };

  async function outcomeOf(bytes) {
    try {
      const { record, entries, table } = await read(bytes);
      // With its first byte gone the file may pass for a table, which yields nothing until columns are assigned.
      if (!record) return table.needsRoles && entries.length === 0 ? "refused" : "other data";
      const opened = await quickCrypto.open(record, secret);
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

const vaultUnder = (kdf, recoveryKey) =>
  quickCrypto.create({ passphrase: PASSPHRASE, kdf, recoveryKey }, DATA);
const endOfSlots = (backup) => backup.indexOf('"seal"');

test("each changed bit or digit and each truncation of a backup opens the same, or is reported", async () =>
  tryEveryByte(await vaultUnder("PBKDF2-SHA-256"), PASSPHRASE, (backup) => backup.length, BACKUP_MASKS));

test("so does each changed bit or digit in a header with an Argon2id slot", async () =>
  tryEveryByte(await vaultUnder("Argon2id"), PASSPHRASE, endOfSlots, DIGITS_AND_BITS));

test("so does each changed bit in a header with a proof, opened by a recovery key", async () => {
  const vault = await quickCrypto.rekey(
    await vaultUnder("Argon2id", RECOVERY_KEY),
    PASSPHRASE,
    "the next one",
  );
  await tryEveryByte(vault, RECOVERY_KEY, endOfSlots, BITS);
});

test.run();
