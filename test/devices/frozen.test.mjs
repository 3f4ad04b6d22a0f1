// These files came out of the first page of version 4. If this fails, mend the code: the files never change.
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { read } from "../support/exports.mjs";
import { readVault } from "../support/second-reader.mjs";
import { follows } from "../support/second-reader-keys.mjs";
import { assert, fixture, quickCrypto, refuses, suite, withEveryField } from "../support/vault.mjs";

const test = suite("frozen files of version 4");
const { passphrase, recoveryKeys, retiredSecrets, ...expected } = JSON.parse(fixture("v4/expected.json"));
const completed = (entry) => ({ ...entry, content: withEveryField(entry.content) });

function assertWhole({ data, keyring, damaged }) {
  const flat = ({ id, writes, content: { at, ...content }, trashed, conflicts }) =>
    JSON.parse(JSON.stringify({ ...writes, id, content, trashed, conflicts }));
  assert.equal(entriesOf(data).map(flat), expected.entries.map(completed));
  assert.equal([data.all.flatMap(({ id, gone }) => (gone ? id : [])), damaged], [expected.deleted, []]);
  assert.equal([data.devices, data.undo], [expected.devices, expected.undo]);
  assert.equal(data.settings, { ...data.settings, ...expected.settings });
  assert.equal(keyring, { ...keyring, ...expected.keyring });
}

for (const [file, secret] of [
  ["backup.json", passphrase],
  ["backup.json", recoveryKeys[0]],
  ["portable.html", recoveryKeys[1]],
])
  test(`${file} opens whole with ${secret}, and has no draft or recent secret`, async () => {
    const vault = await quickCrypto.open((await read(fixture(`v4/${file}`))).record, secret);
    assertWhole(vault);
    assert.equal([vault.data.drafts, vault.data.recent], [[], []]);
  });

test("the stored record has its draft and its recent secret too", async () => {
  const vault = await quickCrypto.open(JSON.parse(fixture("v4/stored.json")).record, recoveryKeys[0]);
  assertWhole(vault);
  assert.equal([vault.data.drafts, vault.data.recent], [expected.drafts, expected.recent]);
});

test("the retired passphrase and the removed recovery key open nothing", async () => {
  for (const secret of retiredSecrets)
    await refuses(quickCrypto.open(JSON.parse(fixture("v4/backup.json")), secret), "passphrase");
});

test("the second reader finds the same, and a proof for each earlier key", () => {
  const { entries, keyring } = readVault(fixture("v4/portable.html"), { recoveryKey: recoveryKeys[0] });
  assert.equal([entries, keyring], [expected.entries.map(completed), expected.keyring]);
  const record = JSON.parse(fixture("v4/backup.json"));
  const proven = keyring.earlierKeys.filter(({ id, bytes }) =>
    follows(record, id, Buffer.from(bytes, "base64")),
  );
  assert.equal(
    proven.map(({ reason }) => reason),
    ["created", "removal"],
  );
});

test.run();
