// These records and folders came out of the released page. If this fails, mend the code: the files never change.
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { assert, suite } from "../support/vault.mjs";
import { plainEntry } from "./app-device.mjs";
import { add, asked, assertLevel, Family, listOf, opens, ownFile, takeNewKey } from "./family.mjs";
import { released, releasedFolder, releasedText } from "./starts.mjs";

const frozen = suite("what the released page stored");
const test = (title, body) => frozen(title, () => body(new Family()));
const { page, level, changed, oldBackup } = released("expected.json");
const NEXT = "a passphrase from after the upgrade";

function assertEntries(device, expected) {
  const byId = (a, b) => a.id.localeCompare(b.id);
  const found = entriesOf(device.data()).map((entry) => {
    const { id, trashed, conflicts, passwords } = plainEntry(entry);
    return { id, trashed, conflicts, passwords, content: { ...entry.content, at: 0 } };
  });
  const wanted = expected.map((entry) => ({
    ...entry,
    content: { ...EMPTY_CONTENT, ...entry.content, at: 0 },
  }));
  assert.equal(found.sort(byId), wanted.sort(byId));
  assert.is(device.tab.app.countDamaged(), 0);
}

for (const secret of ["passphrase", "recoveryKey"]) {
  test(`the page's record opens whole with its ${secret}, before and after its upgrade`, async (family) => {
    const desk = await family.device("desk", released("page/stored.json"), releasedFolder("page"));
    for (const version of [3, 4]) {
      assert.is(desk.record().version, version);
      assert.ok(await desk.unlock(page[secret]));
      assertEntries(desk, page.entries);
      const { settings, recent, undo, drafts } = desk.data();
      assert.equal([settings, recent, undo], [{ ...settings, ...page.settings }, page.recent, page.undo]);
      assert.is(drafts.length, 1);
      assert.equal(desk.tab.draft().content, { ...EMPTY_CONTENT, ...page.drafts[0].content });
      assert.ok(desk.showsTick());
      await desk.reload();
    }
  });

  test(`its backup is restored with its ${secret}, and its import can still be undone`, async (family) => {
    const desk = await family.device("desk");
    await desk.restore(releasedText("page/backup.json"), page[secret]);
    assertEntries(desk, page.entries);
    await desk.undo();
    assert.equal(listOf(desk), ["Bank", "Mail"]);
  });

  test(`each device of a changed passphrase opens whole with its own ${secret}`, async (family) => {
    for (const device of await family.released("changed")) {
      const expected = changed.devices[device.name];
      assert.ok(await device.unlock(expected[secret]));
      assertEntries(device, expected.entries);
      const deleted = device.data().all.flatMap(({ id, gone }) => (gone ? id : []));
      assert.equal(deleted, expected.deleted);
    }
  });

  test(`the device that was behind takes the new ${secret}, and brings its waiting edits`, async (family) => {
    const devices = await family.released("changed");
    const [desk, laptop, spare] = devices;
    const stale = ownFile(spare);
    for (const device of devices) await device.unlock(changed.devices[device.name].passphrase);
    await family.sync(...devices);
    assert.equal([spare.status().state, ownFile(spare)], ["behind", stale]);
    await takeNewKey(spare, changed.devices.desk[secret]);
    await family.sync(...devices);
    assertLevel(devices, listOf(desk));
    for (const device of [desk, laptop, spare]) assertEntries(device, changed.entriesOnceSettled);
    assert.not(await opens(spare, changed.devices.spare[secret]));
  });
}

test("a version 2 vault whose passphrase was changed opens whole, upgraded once or not at all", async (family) => {
  for (const stored of ["stored.json", "stored-version2.json"]) {
    const desk = await family.device("desk", released(`old-backup/${stored}`));
    assert.ok(await desk.unlock(oldBackup.passphrase));
    assertEntries(desk, oldBackup.entries);
  }
});

test("linked devices upgrade one by one, keep their files, and are asked nothing", async (family) => {
  const devices = await family.released("level");
  const names = [...devices[0].folder.files.keys()];
  const list = ["Bank", "Mail", "Shop", level.devices.desk.entries[0].content.title];
  for (const [place, device] of devices.entries()) {
    await device.unlock(level.devices.desk.passphrase);
    await add(device, device.name);
    list.push(device.name);
    await family.sync(...devices);
    assertLevel(devices.slice(0, place + 1), list.sort());
  }
  assert.equal([...devices[0].folder.files.keys()], names);
});

test("the devices that took a released change go on syncing, and list the one that did not", async (family) => {
  const [desk, laptop] = await family.released("changed");
  for (const device of [desk, laptop]) await device.unlock(changed.devices.desk.passphrase);
  await add(desk, "After the upgrade");
  await family.sync(desk, laptop);
  assert.equal(listOf(laptop), listOf(desk));
  // That file was listed before too. Nobody here can read it, so it may hold changes.
  assert.equal([asked(desk), asked(laptop)], [["earlier"], ["earlier"]]);
});

test("a released recovery key lasts once it was typed, and is replaced by a change until then", async (family) => {
  const { passphrase, recoveryKey } = level.devices.desk;
  const [desk, laptop, spare] = await family.released("level");
  await desk.recover(recoveryKey, NEXT);
  await desk.changePassphrase(NEXT, passphrase);
  await spare.unlock(recoveryKey);
  await spare.changePassphrase(passphrase, NEXT);
  for (const device of [desk, spare])
    assert.equal([device.takePrinted(), await opens(device, recoveryKey)], [undefined, true], device.name);

  await laptop.unlock(passphrase);
  await laptop.changePassphrase(passphrase, NEXT);
  assert.equal([await opens(laptop, laptop.takePrinted()), await opens(laptop, recoveryKey)], [true, false]);
});

frozen.run();
