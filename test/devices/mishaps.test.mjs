// Thieves, false files, and devices that are restored, retired or settled at the same moment.
import { OTHER_PASSPHRASE as NEW, PASSPHRASE as OLD } from "../support/tab.mjs";
import { assert, refuses, suite } from "../support/vault.mjs";
import {
  add,
  asked,
  assertLevel,
  carry,
  entryOf,
  Family,
  listOf,
  makePaper,
  noticeOf,
  opens,
  ownFile,
  readFile,
  takeNewKey,
  trashOf,
} from "./family.mjs";

const mishaps = suite("mishaps with keys and devices");
const test = (title, story) => mishaps(title, () => story(new Family()));
const THIRD = "a third passphrase, for a third time";

test("a thief's recovery key does not follow a device to the new passphrase", async (family) => {
  const [desk, stolen, spare] = await family.linked("desk", "stolen", "spare");
  await desk.changePassphrase(OLD, NEW);
  const thiefs = await makePaper(stolen);
  await family.sync(stolen, spare);
  await family.sync(desk, spare);
  await takeNewKey(spare, NEW);
  await family.sync(desk, spare);
  assert.equal([await opens(desk, thiefs), await opens(spare, thiefs)], [false, false]);
});

test("a thief who changes the passphrase too stalls nobody for good", async (family) => {
  const [desk, stolen, spare] = await family.linked("desk", "stolen", "spare");
  await desk.changePassphrase(OLD, NEW);
  await stolen.changePassphrase(OLD, THIRD);
  await stolen.erase(["Bank"]);
  await add(spare, "Shop");
  await family.sync(stolen, desk, spare);
  await takeNewKey(spare, NEW);
  await family.sync(desk, spare);
  assert.equal([asked(desk), asked(spare)], [["rival"], ["rival"]]);
  await desk.review(stolen.store.link.fileName, false);
  await family.sync(desk, spare);
  assertLevel([desk, spare], ["Bank", "Mail", "Shop"]);
});

/** The thief has changed the passphrase and deleted Bank for good, while `spare` was locked. */
async function robbed(family) {
  const [desk, stolen, spare] = await family.linked("desk", "stolen", "spare");
  const paper = await makePaper(desk);
  await family.sync(desk, stolen, spare);
  await spare.lock();
  await stolen.changePassphrase(OLD, THIRD);
  await stolen.erase(["Bank"]);
  return { desk, stolen, spare, paper };
}

test("a recovery key takes neither of two new passphrases, on a lock screen or a new device", async (family) => {
  const { desk, stolen, spare, paper } = await robbed(family);
  await desk.changePassphrase(OLD, NEW);
  await family.sync(desk, stolen, spare);
  assert.ok(await spare.unlock(paper));
  assert.equal([listOf(spare), await opens(spare, THIRD)], [["Bank", "Mail"], false]);
  assert.match(await spare.takeLaterKey(spare.questions()[0].name, paper), "changed in two places");
  await takeNewKey(spare, NEW);
  assert.is(spare.record().key.id, desk.record().key.id);
  const fresh = await family.device("fresh");
  family.syncProgram.deliverAll(fresh.folder);
  assert.match(await fresh.join((await fresh.chooseFolder())[0], paper), "changed in two places");
});

test("what a thief deleted goes only to the trash, when a recovery takes the thief's key", async (family) => {
  const { desk, stolen, spare, paper } = await robbed(family);
  await family.sync(stolen, spare);
  await spare.recover(paper, NEW);
  assert.equal([listOf(spare), trashOf(spare)], [["Mail"], ["Bank"]]);
  await family.sync(spare, desk);
  await takeNewKey(desk, NEW);
  assert.is(entryOf(desk, "Bank").content.password, "Bank secret");
});

test("what was deleted for good under a rival passphrase goes only to the trash, though that one stays", async (family) => {
  const { desk, stolen } = await robbed(family);
  await desk.changePassphrase(OLD, NEW);
  await carry(stolen, desk, { secret: THIRD });
  assert.equal([await opens(desk, THIRD), trashOf(desk)], [true, ["Bank"]]);
});

for (const keepsRecoveryKeys of [true, false])
  test(`a third device's recovery key ${keepsRecoveryKeys ? "stays" : "goes"} with a rival passphrase, as its owner says`, async (family) => {
    const [desk, laptop, spare] = await family.linked("desk", "laptop", "spare");
    await laptop.changePassphrase(OLD, NEW);
    await spare.changePassphrase(OLD, THIRD);
    const paper = await makePaper(spare, THIRD);
    await carry(spare, desk, { secret: THIRD });
    await desk.preview(await laptop.backUp(), NEW);
    await desk.send("CHOOSE", { choices: { keep: "theirs" } });
    assert.equal(
      desk.tab.context("importing").preview.recoveryKeysAtStake.map(({ device }) => device),
      ["spare"],
    );
    await carry(laptop, desk, { secret: NEW, keepsRecoveryKeys });
    assert.equal([await opens(desk, NEW), await opens(desk, paper)], [true, keepsRecoveryKeys]);
  });

test("a lost device's recovery key can stay though its passphrase does not, but never on a recovery key's word", async (family) => {
  const [desk, laptop, phone] = await family.linked("desk", "laptop", "phone");
  await phone.changePassphrase(OLD, THIRD);
  const paper = await makePaper(phone, THIRD);
  for (const [device, secret] of [
    [desk, THIRD],
    [laptop, paper],
  ]) {
    await device.changePassphrase(OLD, NEW);
    await carry(phone, device, { secret, own: NEW, keeps: true, keepsRecoveryKeys: true });
    assert.equal([await opens(device, NEW), await opens(device, paper)], [true, secret === THIRD]);
  }
});

test("a file that only claims a later key stalls nothing, open or locked", async (family) => {
  const [desk] = await family.linked("desk");
  const stranger = JSON.parse(await (await family.withVault("stranger", [], THIRD)).backUp());
  const { id, key } = desk.record();
  const claim = { ...stranger.key, generation: 9, earlier: [{ id: key.id, proof: stranger.seal }] };
  desk.folder.files.set("claim.json", JSON.stringify({ ...stranger, id, key: claim }));
  await desk.lock();
  await refuses(desk.tab.app.unlock(THIRD), "refused", /claim.json is damaged/);
  assert.not(desk.isOpen());
  assert.ok(await desk.unlock(OLD));
  await add(desk, "Shop");
  await desk.tick();
  assert.match((await readFile(ownFile(desk))).plainText, "Shop secret");
});

for (const keeps of [true, false])
  test(`two devices that settle at once, each ${keeps ? "keeping" : "giving up"} its passphrase, can settle again`, async (family) => {
    const devices = await family.linked("desk", "laptop");
    const [desk, laptop] = devices;
    const settle = async (device, own, secret, keepsOwn) =>
      assert.is(await device.settle(device.questions()[0].name, { own, secret, keeps: keepsOwn }), "");
    await desk.changePassphrase(OLD, NEW);
    await laptop.changePassphrase(OLD, THIRD);
    for (const device of devices) await add(device, device.name);
    await family.sync(...devices);
    await settle(desk, NEW, THIRD, keeps);
    await settle(laptop, THIRD, NEW, keeps);
    await family.sync(...devices);
    assert.equal([asked(desk), asked(laptop)], [["rival"], ["rival"]]);
    const [holder, other] = keeps ? devices : devices.toReversed();
    await settle(holder, NEW, THIRD, true);
    await family.sync(...devices);
    await takeNewKey(other, NEW);
    await family.sync(...devices);
    assertLevel(devices, ["Bank", "Mail", "desk", "laptop"]);
  });

test("a device that is behind and unlinks can take the new key by hand", async (family) => {
  const [desk, spare] = await family.linked("desk", "spare");
  await desk.changePassphrase(OLD, NEW);
  await family.sync(desk, spare);
  await spare.unlink();
  assert.equal(asked(spare), [], "it no longer points to the folder's files");
  await carry(desk, spare, { secret: NEW });
  assert.is(spare.status().state, "unlinked");
});

test("a restored older backup does not count as backed up", async (family) => {
  const desk = await family.withVault("desk", ["Bank"]);
  const older = await desk.backUp();
  await desk.changePassphrase(OLD, NEW);
  await desk.ask({ kind: "noteDownload", ...(await desk.ask({ kind: "readBackup", source: "vault" })) });
  assert.is(desk.tab.context().status.downloaded.changes, 0);
  await desk.lock();
  await desk.restore(older, OLD);
  assert.is(desk.tab.context().status.downloaded, undefined);
});

test("replacing the vault by a backup says that the folder is unlinked", async (family) => {
  const [desk] = await family.linked("desk");
  const other = await family.withVault("other", ["Shop"], NEW);
  await desk.lock();
  await desk.restore(await other.backUp(), NEW);
  assert.not(desk.isLinked());
  assert.match(`${desk.tab.told.at(-1)} ${noticeOf(desk)}`, /folder/);
});

test("a retired device's file brings back nothing that was deleted for good, and can be deleted", async (family) => {
  const [desk, retired] = await family.linked("desk", "retired");
  await desk.erase(["Bank"]);
  await desk.changePassphrase(OLD, NEW);
  await desk.reload();
  await desk.unlock(NEW);
  await family.sync(desk);
  assertLevel([desk], ["Mail"]);
  assert.equal(desk.mergedFiles(), [retired.store.link.fileName]);
  await desk.deleteFile(retired.store.link.fileName);
  assert.equal([...desk.folder.files.values()], [ownFile(desk)]);
});

mishaps.run();
