// Where a walk starts: three devices of one vault, new or as the released page left them, and a fourth
// device with a vault of its own.
import { readdirSync, readFileSync } from "node:fs";
import { add, backUp, link, receiveAll, switchKdf, unlock } from "./actions.mjs";

const RELEASED = new URL("../fixtures/v3-released/", import.meta.url);
const NAMES = ["desk", "laptop", "spare"];

export const releasedText = (path) => readFileSync(new URL(path, RELEASED), "utf8");
export const released = (path) => JSON.parse(releasedText(path));

/** The `[name, text]` of each file in a frozen folder. */
export const releasedFolder = (scene) =>
  readdirSync(new URL(`${scene}/folder`, RELEASED)).map((name) => [
    name,
    releasedText(`${scene}/folder/${name}`),
  ]);

const FIRST = Object.assign(() => 0.5, { pick: ([first]) => first });

async function run(world, device, ...actions) {
  for (const action of actions)
    await world.perform(device, (stored) => action({ world, device, stored, random: FIRST }));
}

async function create({ world, device }) {
  const chose = `${world.next("passphrase")}.`;
  await device.create(chose);
  return { text: `create a vault with “${chose}”`, chose };
}

async function addDevice(world, name, stored, files) {
  const device = await world.startDevice(name, stored, files);
  world.devices.push(device);
  world.sync.collect(device.folder);
  return device;
}

async function joinTheOthers(world) {
  for (const name of NAMES.slice(1)) await run(world, await addDevice(world, name), receiveAll, link);
}

async function fresh(world) {
  await run(world, await addDevice(world, "desk"), create, add, add, backUp, link);
  await joinTheOthers(world);
}

const family = (scene) => async (world) => {
  const { model } = world;
  const { devices } = released("expected.json")[scene];
  for (const name of NAMES.toReversed()) {
    const { record } = released(`${scene}/${name}.json`);
    const { passphrase, recoveryKey: text } = devices[name];
    if (model.keyOf(record)) continue;
    model.addKey(record, passphrase, [...model.keys.values()]);
    const paper = { text, name: world.next("paper"), vault: record.id };
    model.papers.push({ ...paper, keepers: new Set(), isReleased: true });
  }
  for (const name of NAMES)
    await addDevice(world, name, released(`${scene}/${name}.json`), releasedFolder(scene));
};

async function oldBackup(world) {
  const { passphrase, retiredPassphrase } = released("expected.json").oldBackup;
  const stored = released("old-backup/stored.json");
  const retired = world.model.addKey(released("old-backup/backup-before.json"), retiredPassphrase);
  // Version 2 did not count its keys, so no device can tell which of these two came first.
  retired.hasNoKnownHeirs = true;
  world.model.addKey(stored.record, passphrase, [retired]);
  world.backups.push(releasedText("old-backup/backup-before.json"));
  const desk = await addDevice(world, "desk", stored, releasedFolder("old-backup"));
  // The new slot is a quick one.
  await desk.unlock(passphrase);
  await run(world, desk, switchKdf);
  await joinTheOthers(world);
}

async function addTwin({ world, device }) {
  await device.save(world.next("twin"), { title: "Twin", username: "me", password: "twin secret" });
  return { text: "add “Twin”", edits: true };
}

/** Imports make no twins any more, so these are typed, for the devices to merge. */
async function changedWithTwins(world) {
  await family("changed")(world);
  await run(world, world.devices[0], unlock, addTwin, addTwin);
}

const STARTS = [fresh, family("level"), fresh, changedWithTwins, fresh, oldBackup];

export async function start(world, seed) {
  await STARTS[seed % STARTS.length](world);
  await run(world, await addDevice(world, "partner"), create, add, add, backUp);
}
