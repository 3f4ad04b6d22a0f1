// The actions that concern keys, and those of a thief. actions.mjs says what an action is.
import { passwordsOf } from "./model.mjs";

export const refused = (message) => ({ text: `be told: ${message}` });
const ownPapers = ({ papers }) => papers.filter(({ isThiefs }) => !isThiefs);

/** Of two passphrases, the owner keeps the one that was chosen last, unless `random` decides. */
export const keepsOwn = ({ stored, random }, other) =>
  random ? random() < 0.5 : stored.key.order > other.order;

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
  return { text, typed: true, isPreviewed: true, chose, otherKey: key, keepsOwn: keeps };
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
