// A family's devices and their folder. Every step goes through `perform`, which checks the rules after it.
import { keyNameOf, Model, passwordsOf } from "./model.mjs";
import { STEP_RULES, seesLaterKey } from "./rules.mjs";
import { SyncProgram } from "./sync-program.mjs";

const HOUR = 3_600_000;

export class World {
  time = Date.UTC(2026, 0, 2);
  sync = new SyncProgram();
  devices = [];
  /** The texts of the backups that were made, and of the files that were sent by hand. */
  backups = [];
  /** A line for each step, and `{rule, text, step}` for each breach. */
  log = [];
  breaches = [];
  #counts = {};

  constructor(driver) {
    this.driver = driver;
    this.model = new Model(driver);
  }

  /** Gives "word 1", then "word 2". */
  next(word) {
    this.#counts[word] = (this.#counts[word] ?? 0) + 1;
    return `${word} ${this.#counts[word]}`;
  }

  /** Starts an app on its own copy of the folder. No two clocks agree. */
  async startDevice(name, stored, files = []) {
    const skew = ((this.sync.copies.size % 3) - 1) * HOUR;
    const device = this.driver.device(name, () => this.time + skew);
    this.sync.add(device.folder);
    this.sync.deliverAll(device.folder);
    for (const [fileName, text] of files) device.folder.files.set(fileName, text);
    await device.start(stored);
    return device;
  }

  /** What the device has stored, or undefined if it has no vault. */
  look = (device) => device.record() && this.model.read(device.record());

  filesAt = (device) => Promise.all([...device.folder.files.values()].map(this.model.readFile));

  breach(rule, text) {
    this.breaches.push({ rule: Number(rule), text, step: this.log.length });
  }

  /**
   * Runs `act`, lets the device look at its folder, and checks the rules. `act` is given what the device has
   * stored. It gives nothing if it cannot be done just now, or else the deed: its `text` for the log, and
   * what the owner meant by it.
   */
  async perform(device, act) {
    this.time += 100;
    const before = await this.look(device);
    const filesBefore = await this.filesAt(device);
    const deed = await act(before);
    if (!deed) return false;
    await device.tick();
    this.log.push(`${device.name}: ${deed.text}`);
    const texts = this.sync.collect(device.folder);
    if (!device.record()) return true;
    const isNewKey = !this.model.keys.has(keyNameOf(device.record()));
    if (isNewKey) this.#learnKey(device, before, deed, filesBefore);
    const printed = this.learnPaper(device);
    const after = await this.look(device);
    const files = device.isLinked() ? await this.filesAt(device) : [];
    const written = await Promise.all(
      texts.filter((text) => !this.backups.includes(text)).map(this.model.readFile),
    );
    const { model, backups } = this;
    const step = {
      model,
      backups,
      device,
      deed,
      before,
      after,
      isNewKey,
      printed,
      files,
      filesBefore,
      written,
    };
    if (printed) this.#learnReplaced(step);
    if (deed.chose && before && !deed.setsVaultAside) this.#learnChoice(step);
    if (deed.otherEntries && before && before.key.vault !== after.key.vault) this.#learnMove(step);
    if (deed.removes) this.#learnRemovals(step);
    for (const [rule, check] of Object.entries(STEP_RULES))
      for await (const text of check(step)) this.breach(rule, text);
    this.#learnWhatGotIn(step);
    return true;
  }

  /** A device that makes a key on its lock screen may first have followed one in its folder. */
  #learnKey(device, before, deed, files) {
    const { model } = this;
    const record = device.record();
    const isFollowed = (file) => record.key.earlier?.some(({ id }) => id === file.record.key?.id);
    const followed = deed.mayFollow ? files.filter(isFollowed).map(({ key }) => key) : [];
    const parents = [before?.key, ...followed.sort((a, b) => a.order - b.order), deed.otherKey].filter(
      (key) => key?.vault === record.id,
    );
    const key = model.addKey(record, deed.chose ?? parents.at(-1).passphrase, parents);
    const titles = new Set(before?.entries.map(({ title }) => title));
    const wasTaken = (wish) => !titles.has(wish.title) && parents.includes(wish.key);
    key.known = [...parents.flatMap(({ known }) => known), ...model.wishes.filter(wasTaken)];
    const taken = parents.at(-1) === before?.key ? undefined : parents.at(-1);
    const own = taken && !deed.keepsOwn ? [] : (before?.papers ?? []);
    key.papers = [...own, ...(taken?.papers ?? [])];
    key.removed = deed.removed;
    if (key.papers.some(({ isThiefs }) => isThiefs)) model.thiefsKeys.add(key);
  }

  /** Adds the recovery key that the device has just shown, if any, and gives it. */
  learnPaper(device) {
    const text = device.takePrinted();
    if (!text) return undefined;
    const paper = { text, name: this.next("paper"), vault: device.record().id, keepers: new Set([device]) };
    this.model.papers.push(paper);
    return paper;
  }

  /** The key that the owner chose stands above every key that it was chosen over. */
  #learnChoice({ before, after, deed }) {
    for (const loser of [before.key, deed.otherKey ?? before.key])
      for (const key of [loser, ...loser.ancestors, ...loser.beaten]) after.key.beaten.add(key);
  }

  /** Where a new recovery key replaces one of the released kind, the page says so first. */
  #learnReplaced({ before, after }) {
    for (const paper of before.papers)
      if (paper.isReleased && !after.papers.includes(paper)) paper.isRemoved = true;
  }

  /** Moving into a vault puts our trash into its trash, but only the entries that it does not have. */
  #learnMove({ before, after, deed }) {
    const isNew = ({ title }) => !deed.otherEntries.some((theirs) => theirs.title === title);
    const titles = before.entries.filter((entry) => entry.trashed && isNew(entry)).map(({ title }) => title);
    this.model.wish("trash", titles, after.key);
  }

  /** Undo and Replace say what they move to the trash only by doing it. */
  #learnRemovals({ before, after }) {
    const wasListed = ({ id }) => before.entries.some((old) => old.id === id && !old.trashed);
    const titles = after.entries
      .filter((entry) => entry.trashed && wasListed(entry))
      .map(({ title }) => title);
    this.model.wish("trash", titles, after.key);
  }

  /** What a thief did is the owner's own once it came in by a preview, or on a device that could not know. */
  #learnWhatGotIn(step) {
    const { model, after, deed } = step;
    if (!deed.isPreviewed && (seesLaterKey(step) || !model.thiefsKeys.has(after.key))) return;
    for (const password of passwordsOf(after.entries)) model.planted.delete(password);
    const isListed = (title) => after.entries.some((entry) => entry.title === title && !entry.trashed);
    for (const wish of model.wishes)
      if (wish.key.vault === after.key.vault && !isListed(wish.title)) wish.isThiefs = false;
  }
}
