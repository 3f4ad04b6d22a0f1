// All that a person can do on one device. Each action is given the `world`, the `device`, what that has
// `stored` and a `random` source. It gives a deed (see `World.perform`), or nothing if it does not apply.
// A deed may say: `edits` (entries were changed here), `removes` (so were some moved to the trash), `typed`
// (a secret was), `chose` (this passphrase), `otherKey` (was opened), `isPreviewed`, `setsVaultAside`,
// `mayFollow` (a key in the folder, unasked), and which recovery key was `removed`.
import { passwordsOf } from "./model.mjs";

const EXPORT = "title,url,username,password\nForum,https://forum.example,me,forum secret\n";

const listed = ({ entries }) => entries.filter(({ trashed }) => !trashed);
const titlesOf = (entries) => entries.map(({ title }) => title);
const idsOf = (entries) => entries.map(({ id }) => id);
const refused = (message) => ({ text: `be told: ${message}` });
const ownPapers = ({ papers }) => papers.filter(({ isThiefs }) => !isThiefs);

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

/** Of two passphrases, the owner keeps the one that was chosen last, unless `random` decides. */
const keepsOwn = ({ stored, random }, other) => (random ? random() < 0.5 : stored.key.order > other.order);

/** By default the file is one that another device sent. It may instead be a backup that `replaces` the entries. */
export async function bringIn(scene, text, name, { replaces = false, isByHand = true, movesIn } = {}) {
  const { world, device, stored } = scene;
  const { key } = await world.model.readFile(text);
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
  const deed = { typed: true, isPreviewed: true, removes: replaces, otherKey: key, chose };
  return { text: `bring in ${name}${how}`, ...deed };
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
  const { key } = await world.model.readFile(device.folder.files.get(name));
  const refusal = await device.join(name, key.passphrase);
  if (refusal) return refused(refusal);
  return { text: `join the folder's vault with “${key.passphrase}”`, typed: true, otherKey: key };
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

export async function unlock({ world, device, stored, random }) {
  const { model } = world;
  const paper = random?.pick(ownPapers(model));
  const tried = random && (paper && random() < 0.3 ? paper.text : random.pick(model.passphrases()));
  if (tried && (await device.unlock(tried))) {
    return {
      text: `unlock with “${tried === paper?.text ? paper.name : tried}”`,
      typed: true,
      mayFollow: true,
    };
  }
  if (stored.papers.some(({ text }) => text === tried)) world.breach(3, `${paper.name} was refused`);
  if (!(await device.unlock(stored.key.passphrase))) world.breach(2, "the device's passphrase was refused");
  return { text: "unlock", typed: true, mayFollow: true };
}

export async function changePassphrase({ world, device, stored, random }) {
  const chose = `${world.next("passphrase")}.`;
  const isGenerated = random() < 0.3;
  if (isGenerated) {
    await device.copyGenerated(chose);
    world.backups.push(await device.backUp());
  }
  await device.changePassphrase(stored.key.passphrase, chose);
  const first = isGenerated ? "generate a passphrase, copy it, back up, and " : "";
  return { text: `${first}change to “${chose}”`, chose };
}

export async function makePaper({ world, device, stored }) {
  await device.makeRecoveryKey(stored.key.passphrase);
  if (!world.driver.keepsRecoveryKeys) for (const paper of stored.papers) paper.isRemoved = true;
  return { text: `make paper ${world.model.papers.length + 1}` };
}

export async function removePaper({ device, stored, random }) {
  const removed = random.pick(stored.papers);
  if (!removed || !(await device.removeRecoveryKey(removed.text, stored.key.passphrase))) return;
  removed.isRemoved = true;
  return { text: `remove ${removed.name}`, removed };
}

export async function recover({ world, device, stored, random }) {
  const paper = random.pick(ownPapers(stored));
  if (!paper) return;
  const chose = `${world.next("passphrase")}.`;
  await device.lock();
  await device.recover(paper.text, chose);
  // From now on even a released recovery key lasts, at least on this device.
  if (paper.isReleased) paper.keepers.add(device);
  return { text: `recover with ${paper.name} to “${chose}”`, chose, mayFollow: true };
}

export async function switchKdf({ device, stored }) {
  await device.switchKdf(stored.key.passphrase);
  return { text: "switch the KDF" };
}

async function takeLaterKey({ device, random }, name, file) {
  const paper = random && random() < 0.3 && random.pick(ownPapers(file));
  const refusal = await device.takeLaterKey(name, paper ? paper.text : file.key.passphrase);
  if (refusal) return refused(refusal);
  const text = `take the newer key with “${paper ? paper.name : file.key.passphrase}”`;
  return { text, typed: true, otherKey: file.key };
}

async function settle(scene, name, { key }) {
  const own = scene.stored.key.passphrase;
  const keeps = keepsOwn(scene, key);
  const refusal = await scene.device.settle(name, { secret: key.passphrase, own, keeps });
  if (refusal) return refused(refusal);
  const chose = keeps ? own : key.passphrase;
  const text = `of “${own}” and “${key.passphrase}”, ${keeps ? "keep the first" : "take the second"}`;
  return { text, typed: true, isPreviewed: true, chose, otherKey: key };
}

async function review({ world, device, random }, name, { key, entries }) {
  const accepts = !random || random() < 0.7;
  await device.review(name, accepts, key.passphrase);
  if (!accepts) for (const password of passwordsOf(entries)) world.model.leftAlone.add(password);
  return { text: `${accepts ? "bring in" : "leave alone"} ${name}`, isPreviewed: accepts };
}

const ANSWERS = { later: takeLaterKey, rival: settle, earlier: review };

/** Answers one thing that the page asks about a file in the folder. */
export async function answer(scene) {
  const { world, device, random } = scene;
  const read = ({ name }) => world.model.readFile(device.folder.files.get(name));
  const questions = await Promise.all(
    device.questions().map(async (question) => ({ ...question, file: await read(question) })),
  );
  const [newest] = questions.sort((a, b) => b.file.key.order - a.file.key.order);
  const question = random ? random.pick(questions) : newest;
  return question && ANSWERS[question.kind](scene, question.name, question.file);
}

export function receiveOne({ world, device, random }) {
  const name = world.sync.deliverOne(device.folder, random);
  return name && { text: `one version of ${name} arrives` };
}

export const receiveAll = ({ world, device }) =>
  world.sync.deliverAll(device.folder) && { text: "the folder syncs" };

/** A thief copies a linked device and knows its passphrase. The owner changes that at once. */
export async function beRobbed(scene) {
  const { world, device, stored } = scene;
  if (world.thief || !device.showsTick()) return;
  const thief = await world.startDevice("thief", device.stored());
  thief.folder.files.clear();
  const deed = await changePassphrase(scene);
  await thief.unlock(stored.key.passphrase);
  world.thief = thief;
  world.model.thiefsKeys.add(stored.key);
  return { ...deed, text: `be copied by a thief; ${deed.text}` };
}

/** The thief edits, erases, or makes a recovery key, and his file reaches this device's folder. */
export async function sufferThief({ world, device, random }) {
  const { thief, model } = world;
  if (!thief) return;
  const { key, entries } = await world.look(thief);
  const entry = random.pick(entries);
  const kind = random.pick(world.driver.keepsRecoveryKeys ? ["edit", "erase", "paper"] : ["edit", "erase"]);
  if (!entry) return;
  if (kind === "erase") {
    model.wish("erase", [entry.title], key, true);
    await thief.erase([entry.id]);
  } else if (kind === "edit") {
    const password = world.next("planted");
    model.planted.add(password);
    await thief.save(entry.id, { password });
  } else {
    await thief.makeRecoveryKey(key.passphrase);
    world.learnPaper(thief).isThiefs = true;
  }
  await thief.tick();
  world.sync.collect(thief.folder);
  world.sync.deliverAll(device.folder);
  const what = kind === "paper" ? "makes a recovery key" : `${kind}s “${entry.title}”`;
  return { text: `the thief ${what}, and the folder syncs` };
}
