// Devices for a test that tells one story: each has the whole app, and its own copy of one folder.
import { assert, PASSPHRASE } from "../support/vault.mjs";
import { Device, driver } from "./driver.mjs";
import { released, releasedFolder } from "./starts.mjs";
import { SyncProgram } from "./sync-program.mjs";

export class Family {
  time = Date.UTC(2026, 0, 2);
  syncProgram = new SyncProgram();

  /** A device with no vault, or with what `stored` holds. */
  async device(name, stored, files = []) {
    const device = new Device(name, () => this.time++);
    this.syncProgram.add(device.folder);
    for (const [fileName, text] of files) device.folder.files.set(fileName, text);
    await device.start(stored);
    return device;
  }

  /** A device with a new vault, in which each of these titles is an entry's id too. */
  async withVault(name, titles, passphrase = PASSPHRASE) {
    const device = await this.device(name);
    await device.create(passphrase);
    for (const title of titles) await add(device, title);
    return device;
  }

  /** A device that opens the one vault in the folder. */
  async joined(name, secret = PASSPHRASE) {
    const device = await this.device(name);
    this.syncProgram.deliverAll(device.folder);
    const [offered] = await device.chooseFolder();
    assert.is(await device.join(offered, secret), "");
    return device;
  }

  /** Devices of one vault with the entries Bank and Mail, linked and up to date. */
  async linked(name, ...others) {
    const devices = [await this.withVault(name, ["Bank", "Mail"])];
    await devices[0].chooseFolder();
    await this.sync(...devices);
    for (const other of others) devices.push(await this.joined(other));
    await this.sync(...devices);
    return devices;
  }

  /** The three devices of a frozen scene, locked, as the released page left them. */
  async released(scene) {
    const devices = [];
    for (const name of ["desk", "laptop", "spare"])
      devices.push(await this.device(name, released(`${scene}/${name}.json`), releasedFolder(scene)));
    for (const { folder } of devices) this.syncProgram.collect(folder);
    return devices;
  }

  /** Only these devices are online. Files go between them until none has anything more to write. */
  async sync(...devices) {
    for (let pass = 0, isMoving = true; isMoving; pass++) {
      assert.ok(pass < 10, "the devices never stop writing");
      isMoving = false;
      for (const device of devices) {
        this.syncProgram.collect(device.folder);
        this.syncProgram.deliverAll(device.folder);
        await device.tick();
        isMoving = this.syncProgram.collect(device.folder).length > 0 || isMoving || pass === 0;
      }
    }
  }
}

export const add = (device, title) => device.save(title, { title, password: `${title} secret` });

const titlesWhere = (device, isWanted) =>
  device
    .data()
    .all.filter((entry) => !entry.gone && isWanted(entry))
    .map(({ content }) => content.title)
    .sort();

export const listOf = (device) => titlesWhere(device, ({ trashed }) => !trashed);
export const trashOf = (device) => titlesWhere(device, ({ trashed }) => trashed);
export const entryOf = (device, id) => device.data().all.find((entry) => entry.id === id);
export const asked = (device) => device.questions().map(({ kind }) => kind);
export const ownFile = (device) => device.folder.files.get(device.store.link.fileName);
export const noticeOf = (device) => device.tab.context().notice;

/** Whether the secret opens what the device has stored. */
export const opens = async (device, secret) => (await driver.read(device.record(), secret)) !== null;

export const readFile = (text, secret = PASSPHRASE) => driver.read(JSON.parse(text), secret);

export async function makePaper(device, passphrase = PASSPHRASE) {
  await device.makeRecoveryKey(passphrase);
  return device.takePrinted();
}

/** Types the secret where the page asks for the newer passphrase. */
export async function takeNewKey(device, secret) {
  assert.is(await device.takeLaterKey(device.questions()[0].name, secret), "");
}

/** Carries one device's file to another, whose owner types `secret` if asked and confirms. */
export const carry = async (from, to, how = {}) =>
  to.bringIn(await from.backUp(), { secret: PASSPHRASE, isByHand: true, ...how });

export function assertLevel(devices, list) {
  for (const device of devices) {
    assert.equal(listOf(device), list, `${device.name}'s list`);
    assert.is(device.record().key.id, devices[0].record().key.id, `${device.name}'s key`);
    if (device.isLinked()) assert.is(device.status().state, "upToDate", `${device.name}'s status`);
  }
}
