// All that a person can do on one device. Each action is given the `world`, the `device`, what that has
// `stored` and a `random` source. It gives a deed (see `World.perform`), or nothing if it does not apply.
// Besides its `text`, a deed may say:
// - `edits`: entries were changed here. `removes`: some may have gone to the trash, as the owner wished.
// - `typed`: a secret was typed. `chose`: the passphrase that the owner chose.
// - `otherKey`, `otherEntries`: of a file that was opened. `keepsOwn`: this device's passphrase was kept.
// - `mayFollow`: the device may have taken a later key from its folder.
// - `isPreviewed`, `setsVaultAside`, and which recovery key was `removed`.
import { keepsOwn, refused } from "./key-actions.mjs";

export * from "./key-actions.mjs";

const EXPORT = "title,url,username,password\nForum,https://forum.example,me,forum secret\n";

const listed = ({ entries }) => entries.filter(({ trashed }) => !trashed);
const titlesOf = (entries) => entries.map(({ title }) => title);
const idsOf = (entries) => entries.map(({ id }) => id);

export async function add({ world, device }) {
  const title = world.next("Site");
  await device.save(title, { title, username: "me", password: world.next("password") });
  return { text: `add “${title}”`, edits: true };
}

export async function edit({ world, device, stored, random }) {
  // History keeps ten values, so an entry that is edited more often may lose one by design.
  const entry = random.pick(listed(stored).filter(({ passwords }) => passwords.length < 4));
  if (!entry) return;
  await device.save(entry.id, { password: world.next("password") });
  return { text: `edit “${entry.title}”`, edits: true };
}

export async function settleConflict({ device, stored, random }) {
  const entry = random.pick(stored.entries.filter(({ conflicts }) => conflicts.length > 0));
  if (!entry) return;
  await device.keepShown(entry.id, entry.conflicts[0]);
  return { text: `settle the conflict in “${entry.title}”`, edits: true };
}

export async function trash({ world, device, stored, random }) {
  const entry = random.pick(listed(stored));
  if (!entry) return;
  world.model.wish("trash", [entry.title], stored.key);
  await device.trash([entry.id], true);
  return { text: `trash “${entry.title}”`, edits: true };
}

export async function putBack({ device, stored, random }) {
  const entry = random.pick(stored.entries.filter(({ trashed }) => trashed));
  if (!entry) return;
  await device.trash([entry.id], false);
  return { text: `put back “${entry.title}”`, edits: true };
}

async function erase({ world, device, stored }, entries) {
  if (entries.length === 0) return;
  world.model.wish("erase", titlesOf(entries), stored.key);
  await device.erase(idsOf(entries));
  return { text: `delete for good: ${titlesOf(entries).join(", ")}`, edits: true };
}

export const deleteForGood = (scene) => erase(scene, [scene.random.pick(scene.stored.entries) ?? []].flat());

export const emptyTrash = (scene) =>
  erase(
    scene,
    scene.stored.entries.filter(({ trashed }) => trashed),
  );

export async function importExport({ device }) {
  await device.importExport(EXPORT);
  return { text: "import another manager's export", edits: true };
}

export async function undo({ device }) {
  if (await device.undo()) return { text: "undo the last import", edits: true, removes: true };
}

export async function mergeDuplicates({ device, stored }) {
  const twinsOf = ({ title }) => listed(stored).filter((other) => other.title === title);
  const twins = listed(stored)
    .map(twinsOf)
    .find(({ length }) => length > 1);
  if (!twins) return;
  await device.mergeDuplicates(idsOf(twins));
  return { text: `merge the duplicates of “${twins[0].title}”`, edits: true };
}

export async function backUp({ world, device }) {
  world.backups.push(await device.backUp());
  return { text: `back up, as file ${world.backups.length}` };
}

export async function dropBackupInFolder({ world, device, random }) {
  const text = random.pick(world.backups);
  if (!text) return;
  const number = world.backups.indexOf(text) + 1;
  device.folder.files.set(`backup-${number}.json`, text);
  return { text: `copy file ${number} into the folder` };
}

/** By default the file is one that another device sent. It may instead be a backup that `replaces` the entries. */
export async function bringIn(scene, text, name, { replaces = false, isByHand = true, movesIn } = {}) {
  const { world, device, stored } = scene;
  const { key, entries } = await world.model.readFile(text);
  const own = stored.key.passphrase;
  const keeps = keepsOwn(scene, key);
  const wasAsked = await device.bringIn(text, {
    secret: key.passphrase,
    own,
    keeps,
    replaces,
    isByHand,
    movesIn,
  });
  const chose = wasAsked ? (keeps ? own : key.passphrase) : undefined;
  const how = `${replaces ? ", replacing" : ""}${chose ? `, choosing “${chose}”` : ""}`;
  const deed = {
    typed: true,
    isPreviewed: true,
    removes: replaces,
    otherKey: key,
    chose,
    keepsOwn: wasAsked && keeps,
  };
  return { text: `bring in ${name}${how}`, otherEntries: entries, ...deed };
}

export function importBackup(scene) {
  const { world, random } = scene;
  const text = random.pick(world.backups);
  const how = { replaces: random() < 0.15, isByHand: false };
  return text && bringIn(scene, text, `file ${world.backups.indexOf(text) + 1}`, how);
}

export async function takeFileByHand(scene) {
  const { world, device, random } = scene;
  const sender = random.pick(world.devices.filter((other) => other !== device && other.record()));
  return (
    sender && bringIn(scene, await sender.backUp(), `${sender.name}'s file`, { movesIn: random() < 0.3 })
  );
}

export async function restore({ world, device, random }) {
  const text = random.pick(world.backups);
  if (!text) return;
  const { key } = await world.model.readFile(text);
  await device.lock();
  await device.restore(text, key.passphrase);
  const isReplaced = world.model.keyOf(device.record()) === key;
  for (const paper of world.model.papers) paper.keepers.delete(device);
  const deed = { setsVaultAside: true, typed: true, chose: isReplaced ? key.passphrase : undefined };
  return { text: `lock, and restore file ${world.backups.indexOf(text) + 1}`, ...deed };
}

export async function link({ world, device, stored, random }) {
  if (device.isLinked()) return;
  const offered = await device.chooseFolder();
  if (offered.length === 0) return { text: "link the folder" };
  if (stored && random() < 0.4) {
    await device.keepApart();
    return { text: "link the folder, apart from the vault in it" };
  }
  const name = random.pick(offered);
  const { key, entries } = await world.model.readFile(device.folder.files.get(name));
  const refusal = await device.join(name, key.passphrase);
  if (refusal) return refused(refusal);
  const text = `join the folder's vault with “${key.passphrase}”`;
  return { text, typed: true, otherKey: key, otherEntries: entries };
}

export async function unlink({ device }) {
  if (!device.isLinked()) return;
  await device.unlink();
  return { text: "unlink" };
}

export async function deleteFile({ device, random }) {
  const name = device.isLinked() && random.pick(device.mergedFiles());
  if (!name) return;
  await device.deleteFile(name);
  return { text: `delete ${name} from the folder` };
}

export async function lock({ device }) {
  await device.lock();
  return { text: "lock" };
}

export async function reload({ device }) {
  await device.reload();
  return { text: "close the page, and open it again" };
}

export function receiveOne({ world, device, random }) {
  const name = world.sync.deliverOne(device.folder, random);
  return name && { text: `one version of ${name} arrives` };
}

export const receiveAll = ({ world, device }) =>
  world.sync.deliverAll(device.folder) && { text: "the folder syncs" };
