// These files came out of a released page. If this fails, mend the code: the files never change.
import { encrypt, sha256 } from "../../src/crypto/cipher.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { saveDraft } from "../../src/vault/entries/drafts.ts";
import { erasedHere, merge } from "../../src/vault/entries/merge.ts";
import { toTimeline } from "../../src/vault/entries/timeline.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { shareKey } from "../../src/vault/format/header.ts";
import { countDamaged } from "../../src/vault/format/open-vault.ts";
import { entryOf, pastOf, writesOf } from "../support/devices.mjs";
import { read } from "../support/exports.mjs";
import {
  assert,
  fixture,
  flip,
  NOW,
  quickCrypto,
  refuses,
  suite,
  timelinesOf,
  withEveryField,
} from "../support/vault.mjs";

const test = suite("frozen files");
const { passphrase, recoveryKey, ...expected } = JSON.parse(fixture("v2/expected.json"));
const frozen = JSON.parse(fixture("v2/backup.json"));
const timelines = expected.entries.map(({ id, createdAt, trashedAt, versions }) => ({
  id,
  createdAt,
  trashed: trashedAt > 0,
  versions: versions.map((version) => ({ ...EMPTY_CONTENT, ...version })),
}));
let key;
test.before(async () => {
  ({ key } = await quickCrypto.open(frozen, passphrase));
});

/** Upgrades the record, and reads back what that wrote. */
const upgrade = async (record) => quickCrypto.unseal(key, (await quickCrypto.unseal(key, record)).record);

/** The frozen vault with other entries and another seal, as version 2 wrote them. */
async function version2(oldEntries, seal = {}) {
  const { id, revision, slots } = frozen;
  const box = (value, context) => encrypt(key, JSON.stringify(value), `SecurePass/2/${context}`);
  const entries = [];
  for (const [name, old] of Object.entries(oldEntries)) {
    const entry = { createdAt: 1, trashedAt: 0, restoredAt: 0, ...old };
    entries.push({ id: name, ...(await box(entry, `entry/${id}/${name}`)) });
  }
  const rows = slots.map((slot) => [slot.kind, slot.kdf, slot.iterations, slot.salt, slot.key]);
  const digest = await sha256(
    JSON.stringify([id, revision, rows, entries.map((item) => [item.id, item.iv])]),
  );
  return { ...frozen, entries, seal: await box({ digest, ...seal }, `seal/${id}`) };
}
const version = (at, content) => ({ ...EMPTY_CONTENT, title: "Bank", ...content, at });

for (const [file, secret] of [
  ["backup.json", passphrase],
  ["portable.html", recoveryKey],
]) {
  test(`version 2 opens whole: ${file}`, async () => {
    const { record } = await read(fixture(`v2/${file}`));
    const upgraded = await quickCrypto.open(record, secret, false);
    assert.equal([upgraded.record.version, upgraded.record.slots.slice(0, 2)], [4, record.slots]);
    assert.ok(shareKey(upgraded.record, record));
    const { data } = await quickCrypto.unseal(upgraded.key, upgraded.record);
    assert.equal(data.settings, expected.settings);
    assert.equal(timelinesOf(data), timelines);
    const deleted = data.all.filter(({ gone }) => gone).map(({ id, writes }) => [id, writes.createdAt]);
    assert.equal(deleted, expected.deleted);
  });
}

for (const file of ["backup.json", "portable.html"]) {
  test(`version 3 opens whole: ${file}`, async () => {
    const wanted = JSON.parse(fixture("v3/expected.json"));
    const { record } = await read(fixture(`v3/${file}`));
    const secret = file === "backup.json" ? wanted.passphrase : wanted.recoveryKey;
    const { data, damaged } = await quickCrypto.open(record, secret);
    for (const name of ["settings", "drafts", "recent", "undo"]) assert.equal(data[name], wanted[name], name);
    const idsGone = data.all.filter(({ gone }) => gone).map(({ id }) => id);
    assert.equal([idsGone, damaged], [wanted.deleted, []]);
    const flat = ({ id, writes, content: { at, ...content }, trashed, conflicts }) => ({
      ...writes,
      id,
      content,
      trashed,
      conflicts,
    });
    assert.equal(
      entriesOf(data).map(flat),
      wanted.entries.map((entry) => ({ ...entry, content: withEveryField(entry.content) })),
    );
  });
}

test("two upgrades of one file have the same writes and name their key alike", async () => {
  const [ours, theirs] = [await upgrade(frozen), await upgrade(frozen)];
  // Each upgrade draws a secret of its own. A merge changes nothing else, and both end with the least.
  const [least, other] = [ours.data, theirs.data].sort((a, b) => (a.vaultSecret < b.vaultSecret ? -1 : 1));
  assert.is(await merge(least, other), least);
  const merged = await merge(other, least);
  assert.is(merged.all, other.all);
  assert.equal(merged, { ...other, vaultSecret: least.vaultSecret });
  assert.equal(ours.record.key, theirs.record.key);
  const plain = JSON.parse(fixture("v1/plain.backup.json"));
  const open = () => quickCrypto.open(plain, JSON.parse(fixture("v1/plain.expected.json")).passphrase);
  assert.equal(writesOf((await open()).data), writesOf((await open()).data));
});

test("version 2: a broken seal is refused or rescued, and a damaged entry is carried along", async () => {
  const cut = { ...frozen, entries: frozen.entries.slice(1) };
  await refuses(quickCrypto.unseal(key, cut), "seal");
  assert.equal(timelinesOf((await quickCrypto.unseal(key, cut, { rescue: true })).data), timelines.slice(1));
  const damaged = { ...frozen.entries[0], data: flip(frozen.entries[0].data) };
  const vault = await upgrade({ ...frozen, entries: frozen.entries.with(0, damaged) });
  assert.equal([timelinesOf(vault.data), vault.damaged], [timelines.slice(1), [damaged]]);
  const nonsense = await version2({ a: { versions: [] }, b: { versions: [version(1, { urls: 7 })] } });
  assert.is(countDamaged(await upgrade(nonsense)), 2);
});

test("version 1: a damaged entry is carried along without its nickname", async () => {
  const record = JSON.parse(fixture("v1/plain.backup.json"));
  const { id, iv, ciphertext } = record.entries[0];
  record.entries[0].ciphertext = flip(ciphertext);
  const first = await quickCrypto.open(record, JSON.parse(fixture("v1/plain.expected.json")).passphrase);
  const vault = await quickCrypto.unseal(first.key, first.record);
  assert.equal(vault.damaged, [{ id, iv, data: flip(ciphertext) }]);
  assert.is(vault.data.all.length, record.entries.length - 1);
});

test("version 2: drafts come along, and save as they would have", async () => {
  const drafts = [
    { id: "id0", content: withEveryField({ title: "Bank", password: "typed" }) },
    { id: "new", content: withEveryField({ title: "New" }) },
  ];
  const { data } = await upgrade(
    await version2({ id0: { versions: [version(1, { password: "old" })] } }, { drafts }),
  );
  assert.equal(
    data.drafts.map(({ id, content: { at, ...content } }) => ({ id, content })),
    drafts,
  );
  const saved = data.drafts.reduce((sum, draft) => saveDraft(sum, draft, NOW), data);
  const entry = entryOf(saved);
  assert.equal([entry.content.password, entry.conflicts, pastOf(entry)], ["typed", [], ["old"]]);
  assert.equal([entryOf(saved, "new").content.title, saved.drafts], ["New", []]);
});

test("version 2: a deletion mark holds against an older copy, but not against a later edit", async () => {
  const { data } = await upgrade(await version2({}, { deleted: [["id0", 50]] }));
  const first = version(10, { password: "old" });
  const stale = (await upgrade(await version2({ id0: { versions: [first], trashedAt: 50 } }))).data;
  const merged = await merge(data, stale);
  assert.equal([entryOf(merged), erasedHere(merged, stale).length], [undefined, 1]);
  const later = { ...first, notes: "later", at: 60 };
  const edited = (await upgrade(await version2({ id0: { versions: [later, first] } }))).data;
  assert.equal(entryOf(await merge(data, edited)).content, later);
});

test("version 2: a history longer than ten stays whole, through a merge too", async () => {
  const versions = Array.from({ length: 25 }, (_, index) => version(100 - index, { password: `p${index}` }));
  const ours = (await upgrade(await version2({ id0: { versions } }))).data;
  const theirs = (await upgrade(await version2({ id0: { versions: versions.slice(0, 11) } }))).data;
  for (const data of [ours, await merge(theirs, ours)])
    assert.equal(toTimeline(entryOf(data)).versions, versions);
});

test.run();
