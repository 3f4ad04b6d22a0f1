// Things that a family does with keys, vaults and devices, each of which once cost an entry or a way in.
import { OTHER_PASSPHRASE as NEW, PASSPHRASE as OLD } from "../support/tab.mjs";
import { assert, put, quickCrypto, suite } from "../support/vault.mjs";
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
import { released, releasedFolder, releasedText } from "./starts.mjs";

const stories = suite("stories of keys, vaults and devices");
const test = (title, story) => stories(title, () => story(new Family()));
const THIRD = "a third passphrase, for a third time";

/** A vault that has imported the other's backup, undone that, and emptied its trash. */
async function afterRegret(family, other) {
  const mine = await family.withVault("mine", ["Shop"], NEW);
  await carry(other, mine, { isByHand: false });
  await mine.undo();
  assert.equal(trashOf(mine), ["Bank", "Mail"]);
  await mine.erase(["Bank", "Mail"]);
  return mine;
}

test("1: merging into a partner's vault erases nothing of theirs", async (family) => {
  const [partner] = await family.linked("partner");
  const mine = await afterRegret(family, partner);
  await family.sync(mine);
  assert.is(await mine.join((await mine.chooseFolder())[0], OLD), "");
  await family.sync(mine, partner);
  assertLevel([partner, mine], ["Bank", "Mail", "Shop"]);
  assert.is(entryOf(partner, "Bank").content.password, "Bank secret");
});

test("1: another vault's file, brought by hand, neither erases nor trashes", async (family) => {
  const partner = await family.withVault("partner", ["Bank", "Mail", "Toll"]);
  const mine = await family.withVault("mine", ["Shop"], NEW);
  await carry(partner, mine);
  await mine.erase(["Bank"]);
  await mine.trash(["Mail"], true);
  await mine.save("Toll", { password: "updated" });
  await carry(mine, partner, { secret: NEW });
  assert.equal(listOf(partner), ["Bank", "Mail", "Shop", "Toll"]);
  assert.is(entryOf(partner, "Toll").content.password, "updated");
});

test("2: one export imported on two devices makes no twins", async (family) => {
  const devices = await family.linked("desk", "laptop");
  for (const device of devices) await device.importExport("title,username,password\nForum,me,forum secret");
  await family.sync(...devices);
  assertLevel(devices, ["Bank", "Forum", "Mail"]);
});

test("2: of twins that two devices merge apart, one survives", async (family) => {
  const devices = await family.linked("desk", "laptop");
  for (const device of devices) await device.save(device.name, { title: "Forum", password: "the same" });
  await family.sync(...devices);
  await devices[0].mergeDuplicates(["desk", "laptop"]);
  await devices[1].mergeDuplicates(["laptop", "desk"]);
  await family.sync(...devices);
  assertLevel(devices, ["Bank", "Forum", "Mail"]);
});

test("3: what a lost laptop writes under the old passphrase comes in only by a preview", async (family) => {
  const [desk, lost, spare] = await family.linked("desk", "lost", "spare");
  await spare.lock();
  await desk.changePassphrase(OLD, NEW);
  await lost.save("Mail", { password: "planted" });
  await lost.erase(["Bank"]);
  await lost.tick();
  await family.sync(lost, desk, spare);
  await spare.unlock(OLD);
  await family.sync(desk, spare);
  assert.equal(asked(spare), ["later"]);
  await takeNewKey(spare, NEW);
  await family.sync(desk, spare);
  for (const device of [desk, spare]) {
    assert.equal(
      [listOf(device), entryOf(device, "Mail").content.password],
      [["Bank", "Mail"], "Mail secret"],
    );
    assert.equal([asked(device), device.status().files[0].changes], [["earlier"], 2]);
  }
  await desk.review(lost.store.link.fileName, true);
  await family.sync(desk, spare);
  assertLevel([desk, spare], ["Mail"]);
  assert.equal([trashOf(spare), entryOf(spare, "Bank").content.password], [["Bank"], "Bank secret"]);
});

test("4: one sheet of paper keeps working through recoveries on two devices", async (family) => {
  const devices = await family.linked("desk", "laptop");
  const paper = await makePaper(devices[0]);
  await family.sync(...devices);
  for (const [device, passphrase] of [
    [devices[0], NEW],
    [devices[1], THIRD],
  ]) {
    await device.lock();
    await device.recover(paper, passphrase);
    assert.is(device.takePrinted(), undefined, "there is no new sheet to keep");
    await family.sync(...devices);
  }
  await takeNewKey(devices[0], paper);
  await family.sync(...devices);
  assertLevel(devices, ["Bank", "Mail"]);
  for (const device of devices) {
    const results = await Promise.all([paper, THIRD, NEW, OLD].map((secret) => opens(device, secret)));
    assert.equal(results, [true, true, false, false]);
  }
});

for (const stored of ["stored.json", "stored-version2.json"])
  test(`5: a version 2 backup in the folder never outranks the live key (${stored})`, async (family) => {
    const { passphrase, retiredPassphrase } = released("expected.json").oldBackup;
    const files = [
      ...releasedFolder("old-backup"),
      ["old.json", releasedText("old-backup/backup-before.json")],
    ];
    const desk = await family.device("desk", released(`old-backup/${stored}`), files);
    assert.not(await desk.unlock(retiredPassphrase));
    assert.ok(await desk.unlock(passphrase));
    if (!desk.isLinked()) await desk.chooseFolder();
    await add(desk, "Toll");
    await family.sync(desk);
    assert.equal(asked(desk), ["earlier"]);
    await desk.review("old.json", true, retiredPassphrase);
    await family.sync(desk);
    const laptop = await family.joined("laptop", passphrase);
    await family.sync(desk, laptop);
    assertLevel([desk, laptop], ["Bank", "Mail", "Shop", "Toll"]);
    assert.equal(
      desk.data().all.find(({ content }) => content.title === "Bank").content.password,
      "bank after",
    );
    assert.not(await opens(desk, retiredPassphrase));
  });

for (const first of ["phone", "computer"])
  test(`6: a recovery key and a new passphrase made apart both hold (${first} sends first)`, async (family) => {
    const computer = await family.withVault("computer", ["Bank"]);
    const phone = await family.device("phone");
    await phone.restore(await computer.backUp(), OLD);
    const paper = await makePaper(phone);
    await computer.changePassphrase(OLD, NEW);
    if (first === "phone") await carry(phone, computer);
    await carry(computer, phone, { secret: NEW });
    await carry(phone, computer);
    assertLevel([computer, phone], ["Bank"]);
    for (const device of [computer, phone])
      assert.equal(await Promise.all([NEW, paper, OLD].map((secret) => opens(device, secret))), [
        true,
        true,
        false,
      ]);
  });

/** Leaves a recent secret and a draft, both stored. */
async function leaveUnfinished(device, secret) {
  await device.copyGenerated(secret);
  device.tab.app.edit();
  await device.send("TYPED", { changes: { password: "half written" } });
  await device.tick();
  const { recent, drafts } = device.data();
  assert.equal([recent[0].secret, drafts[0].content.password], [secret, "half written"]);
}

test("7: recent secrets and drafts are in no backup and no folder", async (family) => {
  const [desk] = await family.linked("desk");
  await leaveUnfinished(desk, NEW);
  await add(desk, "Shop");
  await family.sync(desk);
  for (const text of [await desk.backUp(), ownFile(desk)]) {
    const { plainText } = await readFile(text);
    assert.match(plainText, "Shop secret");
    for (const secret of [NEW, "half written"]) assert.not.match(plainText, secret);
  }
});

test("8: recovering on a spare that is behind merges the lost laptop's edits", async (family) => {
  const [laptop, spare] = await family.linked("laptop", "spare");
  const paper = await makePaper(laptop);
  await family.sync(laptop, spare);
  await spare.lock();
  await add(laptop, "Shop");
  await family.sync(laptop, spare);
  await spare.recover(paper, NEW);
  await family.sync(spare);
  assertLevel([spare], ["Bank", "Mail", "Shop"]);
});

for (const isChanged of [true, false])
  test(`8: so does a recovery key that the spare never saw, ${isChanged ? "with" : "without"} a new passphrase`, async (family) => {
    const [laptop, spare] = await family.linked("laptop", "spare");
    await spare.lock();
    const paper = await makePaper(laptop);
    if (isChanged) await laptop.changePassphrase(OLD, NEW);
    await add(laptop, "Shop");
    await family.sync(laptop, spare);
    await spare.recover(paper, THIRD);
    await family.sync(spare);
    assertLevel([spare], ["Bank", "Mail", "Shop"]);
  });

test("9: a new vault is offered the file's vault instead, and its entries come along", async (family) => {
  const computer = await family.withVault("computer", ["Bank"]);
  const phone = await family.withVault("phone", ["Shop"]);
  const { relation, canUseInstead } = await phone.preview(await computer.backUp(), OLD, { isByHand: true });
  assert.equal([relation, canUseInstead], ["otherVault", true]);
  await carry(computer, phone, { movesIn: true });
  await carry(phone, computer);
  assertLevel([computer, phone], ["Bank", "Shop"]);
});

test("9: another vault's file in the folder is listed, in place of the tick", async (family) => {
  const [computer] = await family.linked("computer");
  const phone = await family.withVault("phone", ["Shop"]);
  computer.folder.files.set("from the phone.json", await phone.backUp());
  await computer.tick();
  const { state, files } = computer.status();
  assert.equal([state, files.map(({ role }) => role)], ["unmerged", ["otherVault"]]);
});

test("10: after an older page restored an old backup, our file is merged before it is replaced", async (family) => {
  const [desk] = await family.released("level");
  await desk.unlock(OLD);
  await add(desk, "Toll");
  await family.sync(desk);
  const [list, file] = [listOf(desk), ownFile(desk)];
  desk.stop();
  await desk.start({ record: released("level/desk.json").record, link: desk.store.link });
  await family.sync(desk);
  assert.is(ownFile(desk), file);
  await desk.unlock(OLD);
  await family.sync(desk);
  assertLevel([desk], list);
});

test("11: a copy that was set aside is still listed after a change, and can be discarded", async (family) => {
  const desk = await family.withVault("desk", ["Bank"]);
  const { record } = released("level/desk.json");
  desk.store.asides.set("earlier", { id: "earlier", name: "An earlier copy", at: 0, record });
  await desk.changePassphrase(OLD, NEW);
  const [{ id }] = desk.tab.context().status.asides;
  await desk.ask({ kind: "discardAside", id });
  await desk.lock();
  assert.equal([desk.tab.context().status.asides, desk.store.asides.size], [[], 0]);
});

test("12: a password that is deleted for good leaves every device's recent secrets", async (family) => {
  const [desk, laptop] = await family.linked("desk", "laptop");
  for (const secret of ["Bank secret", "unrelated"]) await desk.copyGenerated(secret);
  await laptop.erase(["Bank"]);
  await family.sync(desk, laptop);
  const { plainText } = await readFile(JSON.stringify(desk.record()));
  assert.match(plainText, "unrelated");
  assert.not.match(plainText, "Bank secret");
});

test("12: a cleared secret and a discarded draft are gone from the folder too", async (family) => {
  const { passphrase, recent, drafts } = released("expected.json").page;
  const desk = await family.device("desk", released("page/stored.json"), releasedFolder("page"));
  await desk.unlock(passphrase);
  await desk.tab.app.clearRecent(recent);
  await desk.send("LEAVE");
  await desk.send("DISCARD");
  await family.sync(desk);
  for (const text of [JSON.stringify(desk.record()), ...desk.folder.files.values()]) {
    const { plainText } = await readFile(text, released("expected.json").page.recoveryKey);
    for (const secret of [JSON.stringify(recent[0].secret), drafts[0].content.password])
      assert.not.match(plainText, secret);
  }
});

test("13: a file under our key never replaces or removes a way in", async (family) => {
  const [desk, other] = await family.linked("desk", "other");
  const paper = await makePaper(desk);
  await family.sync(desk, other);
  const { slots } = desk.record();
  const vault = other.tab.app.vault();
  const [weak] = (await family.withVault("stranger", [], NEW)).record().slots;
  const record = { ...vault.record, slots: [weak], key: { ...vault.record.key, wrapping: 99 }, revision: 99 };
  const forged = await quickCrypto.seal({ ...vault, record }, put(vault.data, "Shop", { title: "Shop" }));
  const text = JSON.stringify({ app: "SecurePass", ...forged.record, local: undefined });
  desk.folder.files.set("forged.json", text);
  await desk.tick();
  assert.equal(listOf(desk), ["Bank", "Mail", "Shop"], "the file is authentic, and is merged");
  await desk.bringIn(text, {});
  assert.equal(desk.record().slots, slots);
  for (const secret of [OLD, paper]) assert.ok(await opens(desk, secret));
});

test("14: tags, websites and extra fields that two devices add are all kept", async (family) => {
  const devices = await family.linked("desk", "laptop");
  const additions = ({ name }) => ({
    tags: [name],
    urls: [`https://${name}.example`],
    fields: [{ name, value: "x", hidden: false }],
  });
  for (const device of devices) await device.save("Bank", additions(device));
  await family.sync(...devices);
  await devices[0].save("Bank", { tags: [...entryOf(devices[0], "Bank").content.tags, "third"] });
  await family.sync(...devices);
  for (const device of devices) {
    const { content, conflicts } = entryOf(device, "Bank");
    assert.equal(conflicts, []);
    assert.equal(content.tags.toSorted(), ["desk", "laptop", "third"]);
    assert.equal(content.urls.toSorted(), ["https://desk.example", "https://laptop.example"]);
    assert.equal(content.fields.map(({ name }) => name).sort(), ["desk", "laptop"]);
  }
});

test("15: clearing site data under an open vault is named, and costs neither vault nor link", async (family) => {
  const [desk, laptop] = await family.linked("desk", "laptop");
  Object.assign(desk.store, { record: undefined, link: undefined });
  await desk.tick();
  assert.match(noticeOf(desk), /was cleared while the vault was open/);
  await add(desk, "Shop");
  await family.sync(desk, laptop);
  assertLevel([desk, laptop], ["Bank", "Mail", "Shop"]);
});

stories.run();
