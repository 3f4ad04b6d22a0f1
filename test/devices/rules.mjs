// What must always hold:
// 1. An entry leaves the list, or loses a password, only if someone asked in this vault, under a key in force.
// 2. The passphrase in force is the one that the owner last chose or agreed to.
// 3. A recovery key opens every device that is up to date, until its owner removes it.
// 4. A retired passphrase reads nothing newer and changes nothing, on any device that can see the new key.
// 5. Devices that keep exchanging files end on one key, with equal entries.
// 6. The tick shows only when no change is waiting in either direction.
//
// Each check is given one step of one device: what it stored `before` and `after`, the `deed`, the `files` in
// its linked folder and those that it has `written`. It yields a sentence for each breach.
import { listedTitles, passwordsOf, summaryOf } from "./model.mjs";

const lacking = (wanted, held) => [...wanted].filter((item) => !held.has(item));

/** Whether the device can see that its passphrase was changed elsewhere. */
export const seesLaterKey = ({ model, after, files }) =>
  files.some(({ key }) => model.retires(key, after.key) && !after.key.hasNoKnownHeirs);

const wishesFor = ({ model, after }, title) =>
  model.wishes.filter((wish) => wish.title === title && wish.key.vault === after.key.vault);

/** A deletion under a retired key counts only under that key, and under a key whose maker had taken it. */
const mayErase = (wish, { key }) =>
  wish.kind === "erase" && (wish.wasInForce || wish.key === key || key.known.includes(wish));

function whoAsked(step, title) {
  if (wishesFor(step, title).length > 0) return "which was asked only under a retired key";
  const isAskedElsewhere = step.model.wishes.some((wish) => wish.title === title);
  return isAskedElsewhere ? "which was asked only in another vault" : "which nobody asked for";
}

function* entriesStay(step) {
  const { before, after, deed, model } = step;
  if (!before || deed.setsVaultAside) return;
  const kept = passwordsOf(after.entries);
  for (const { title, passwords } of before.entries) {
    const lost = lacking(passwords, kept).filter((password) => !model.planted.has(password));
    if (lost.length > 0 && !wishesFor(step, title).some((wish) => mayErase(wish, after)))
      yield `a password of “${title}” was destroyed, ${whoAsked(step, title)}`;
  }
  for (const title of lacking(listedTitles(before.entries), listedTitles(after.entries))) {
    const counts = (wish) => !wish.isThiefs || wish.key === after.key || deed.isPreviewed;
    if (!wishesFor(step, title).some(counts)) yield `“${title}” left the list, ${whoAsked(step, title)}`;
  }
}

async function* passphraseIsTheOwners({ model, before, after, deed }) {
  for (const passphrase of model.passphrases()) {
    const opens = await model.opens(after.record, passphrase);
    if (opens !== (passphrase === after.key.passphrase))
      yield `“${passphrase}” ${opens ? "opens" : "does not open"} a vault under “${after.key.passphrase}”`;
  }
  if (deed.chose && deed.chose !== after.key.passphrase) yield `the owner's “${deed.chose}” is not in force`;
  if (!before || deed.chose || before.key.passphrase === after.key.passphrase) return;
  if (!deed.typed) yield "the passphrase changed though nothing was typed";
  const isRetired = [...before.key.ancestors].some(({ passphrase }) => passphrase === after.key.passphrase);
  if (isRetired && ![after.key, ...after.key.ancestors].some(({ beaten }) => beaten.has(before.key)))
    yield `the retired “${after.key.passphrase}” came back as if it were newer`;
}

/** A device that takes another's key carries over only the recovery keys that were made on it. */
function mustKeep(paper, { device, before, after }) {
  if (paper.isRemoved || paper.isThiefs || paper.vault !== after.key.vault) return false;
  if (before.key === after.key || paper.keepers.has(device)) return true;
  return !paper.isReleased && after.key.papers.includes(paper);
}

function* papersWork(step) {
  const { before, after, deed, printed } = step;
  if (printed && !after.papers.includes(printed)) yield "a new recovery key opens nothing";
  if (after.papers.includes(deed.removed)) yield "a removed recovery key still opens the vault";
  if (!before || deed.setsVaultAside) return;
  for (const paper of lacking(before.papers, new Set(after.papers)))
    if (mustKeep(paper, step)) yield `${paper.name} stopped working, though nobody removed it`;
}

async function* oldPassphraseIsShutOut(step) {
  const { model, before, after, deed, files, written, isNewKey } = step;
  if (seesLaterKey(step)) {
    const published = passwordsOf(step.filesBefore.flatMap(({ entries }) => entries));
    if (written.some(({ entries }) => lacking(passwordsOf(entries), published).length > 0))
      yield "a new password was written under a passphrase that the device could see was retired";
    const isChanged = before?.key === after.key && summaryOf(before.entries) !== summaryOf(after.entries);
    if (isChanged && !deed.edits && !deed.isPreviewed && !deed.setsVaultAside)
      yield "a file under the old passphrase was merged unasked, with a later key in sight";
  }
  const planted = [...passwordsOf(after.entries)].filter((password) => model.planted.has(password));
  if (planted.length > 0 && !deed.isPreviewed && !model.thiefsKeys.has(after.key))
    yield "a thief's edit reached a vault under the new passphrase unasked";
  if (after.papers.some(({ isThiefs }) => isThiefs) && !model.thiefsKeys.has(after.key))
    yield "a thief's recovery key opens the vault under the new passphrase";
  if (!isNewKey || !deed.chose) return;
  for (const file of [...files, ...(await Promise.all(step.backups.map(model.readFile)))])
    if (file.key.passphrase !== deed.chose && file.plainText.includes(deed.chose))
      yield "a file under the old passphrase holds the new one";
}

function* tickIsTrue(step) {
  const { model, device, after, files } = step;
  if (!device.showsTick()) return;
  const ours = files.filter(({ key }) => key.vault === after.key.vault);
  const held = new Set([...passwordsOf(after.entries), ...model.leftAlone]);
  const isErased = (title) => wishesFor(step, title).some(({ kind }) => kind === "erase");
  const isWaiting = ({ title, passwords }) => !isErased(title) && lacking(passwords, held).length > 0;
  const waiting = ours.find(({ entries }) => entries.some(isWaiting));
  if (waiting) {
    const under = waiting.key === after.key ? "its own" : "another";
    yield `the tick shows while a file under ${under} key has a password that the device lacks`;
  }
  if (seesLaterKey(step)) yield "the tick shows while a later key is in the folder";
  if (!ours.some(({ key, entries }) => key === after.key && summaryOf(entries) === summaryOf(after.entries)))
    yield "the tick shows while no file in the folder has what the device has";
}

/** The checks of each step, by the number of their rule. */
export const STEP_RULES = {
  1: entriesStay,
  2: passphraseIsTheOwners,
  3: papersWork,
  4: oldPassphraseIsShutOut,
  6: tickIsTrue,
};

/** Yields `[rule, sentence]`, given what the devices of one vault store once they have exchanged everything. */
export function* breachesOnceSettled([first, ...others]) {
  if (others.some(({ key }) => key !== first.key)) {
    yield [5, "the devices end on different keys"];
    return;
  }
  if (others.some(({ entries }) => summaryOf(entries) !== summaryOf(first.entries)))
    yield [5, "the devices end with different entries"];
  for (const paper of new Set([first, ...others].flatMap(({ papers }) => papers))) {
    if ([first.key, ...first.key.ancestors].some(({ removed }) => removed === paper))
      yield [3, `${paper.name} works though its owner removed it`];
    else if (![first, ...others].every(({ papers }) => papers.includes(paper)))
      yield [3, `${paper.name} opens only some of the devices that are up to date`];
  }
}
