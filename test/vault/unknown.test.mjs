// What a later version adds to the format must come through this one untouched.

import { toEntry } from "../../src/vault/entries/entry.ts";
import { merge } from "../../src/vault/entries/merge.ts";
import { withEntries } from "../../src/vault/entries/vault-data.ts";
import { underKeyOf, withPassphraseSlot } from "../../src/vault/keys/changes.ts";
import { entryOf, erase, valuesIn, writesOf } from "../support/devices.mjs";
import { assert, backupOf, edit, PASSPHRASE, quickCrypto, suite, vaultOf } from "../support/vault.mjs";

const test = suite("unknown members");
const reopen = async (vault) => quickCrypto.open(JSON.parse(await backupOf(vault)), PASSPHRASE);

async function writtenLater(vault, mark = "x") {
  const { writes } = entryOf(vault.data);
  const saves = writes.saves.map((save) => ({
    ...save,
    inSave: mark,
    values: { ...save.values, passkey: mark },
  }));
  const data = {
    ...withEntries(vault.data, [toEntry("id0", { ...writes, saves, inEntry: mark })]),
    settings: { ...vault.data.settings, inSettings: mark },
    unknown: { inSeal: mark },
  };
  const slots = [...vault.record.slots, { kind: "passkey", inSlot: mark }];
  return reopen(
    await quickCrypto.seal({ ...vault, record: { ...vault.record, slots, inHeader: mark } }, data),
  );
}

function marksOf({ record, data }) {
  const entry = entryOf(data);
  const shared = [data.unknown.inSeal, entry.writes.inEntry, entry.writes.saves[0].inSave];
  return {
    shared: [...shared, ...valuesIn(entry, "passkey")].join(""),
    own: [record.inHeader, data.settings.inSettings].join(""),
  };
}

test("they outlive edits, a change of KDF and a new key", async () => {
  let vault = await writtenLater(await vaultOf({ title: "a" }));
  for (let turn = 0; turn < 12; turn++)
    vault = await quickCrypto.seal(vault, edit(vault.data, "id0", { title: `${turn}` }));
  const rewrapped = await withPassphraseSlot(
    await quickCrypto.unlock(vault.record, PASSPHRASE),
    await quickCrypto.recipientFor(PASSPHRASE, "PBKDF2-SHA-256"),
  );
  assert.is(rewrapped.record.slots[1].inSlot, "x");
  const rekeyed = await quickCrypto.rekey(vault, PASSPHRASE);
  for (const next of [vault, rewrapped, rekeyed])
    assert.equal(marksOf(await reopen(next)), { shared: "xxxx", own: "xx" });
});

test("they outlive merges, and all but those of the header and the settings travel with them", async () => {
  const plain = await vaultOf({ title: "a" });
  const later = await writtenLater(plain);
  const edited = edit(plain.data, "id0", { title: "b" });
  const here = await quickCrypto.seal(plain, await merge(edited, later.data));
  assert.equal(marksOf(await reopen(here)), { shared: "xxxx", own: "" });
  const there = await quickCrypto.seal(later, await merge(later.data, edited));
  assert.equal(marksOf(await reopen(there)), { shared: "xxxx", own: "xx" });
  const rekeyed = await quickCrypto.unlock((await quickCrypto.rekey(plain, PASSPHRASE)).record, PASSPHRASE);
  assert.equal(marksOf(await reopen(await underKeyOf(there, rekeyed, there.data))), {
    shared: "xxxx",
    own: "xx",
  });
});

test("where two differ in an entry, both sides choose alike", async () => {
  const plain = await vaultOf({ title: "a" });
  const [x, y] = [(await writtenLater(plain)).data, (await writtenLater(plain, "y")).data];
  assert.equal(writesOf(await merge(x, y)), writesOf(await merge(y, x)));
});

test("an unknown field is deleted for good with its entry, and comes back with it", async () => {
  const { data } = await writtenLater(await vaultOf({ title: "a" }));
  const erased = await erase(data);
  assert.not.match(JSON.stringify(erased.all), /passkey/);
  const revived = await merge(erased, edit(data, "id0", { title: "b" }));
  assert.equal(valuesIn(entryOf(revived), "passkey"), ["x"]);
});

test.run();
