// What the owner of the devices knows and has asked for. It shares no code with the product: it learns from
// the steps that were taken, and reads a record only by typing a secret at it.

/** Names a record's key. Version 2 gave each key a new salt, which its upgrade takes as the key's id. */
export const keyNameOf = (record) => `${record.id}/${record.key?.id ?? record.slots[0].salt}`;

export const passwordsOf = (entries) => new Set(entries.flatMap(({ passwords }) => passwords));

export const listedTitles = (entries) =>
  new Set(entries.flatMap(({ title, trashed }) => (trashed ? [] : title)));

/** Equal for two lists of entries that a person could not tell apart. */
export const summaryOf = (entries) =>
  entries
    .map(({ title, password, trashed, conflicts }) => JSON.stringify([title, password, trashed, conflicts]))
    .sort()
    .join("\n");

/** Whether a secret opens some slots. All walks share it, as the frozen files' slots are slow to try. */
const openings = new Map();

export class Model {
  /**
   * By name: `{vault, passphrase, ancestors, order}`, the keys that the owner gave up for it (`beaten`), and
   * the deletions (`known`) and recovery keys (`papers`) that the device which made it had then.
   */
  keys = new Map();
  /** Recovery keys: `{text, name, vault, keepers, isRemoved, isReleased, isThiefs}`. */
  papers = [];
  /** Removals that someone asked for: `{kind, title, key, wasInForce, isThiefs}`. */
  wishes = [];
  /** What a thief wrote, until an owner's device lets it in for a reason that the rules allow. */
  planted = new Set();
  /** The keys that a thief holds, or that were made with his recovery key in plain view. */
  thiefsKeys = new Set();
  /** The passwords in the files that the owner chose to leave alone. */
  leftAlone = new Set();
  #readings = new Map();

  constructor(driver) {
    this.driver = driver;
  }

  keyOf = (record) => this.keys.get(keyNameOf(record));

  addKey(record, passphrase, parents = []) {
    const ancestors = new Set(parents.flatMap((parent) => [parent, ...parent.ancestors]));
    const beaten = new Set(parents.flatMap((parent) => [...parent.beaten]));
    const order = this.keys.size;
    const key = { vault: record.id, passphrase, ancestors, beaten, order, known: [], papers: [] };
    this.keys.set(keyNameOf(record), key);
    return key;
  }

  passphrases = () => [...new Set([...this.keys.values()].map(({ passphrase }) => passphrase))];

  /** Whether the owner replaced the passphrase of `key` on the way to `later`. */
  retires = (later, key) => later.ancestors.has(key) && later.passphrase !== key.passphrase;

  isInForce = (key) => ![...this.keys.values()].some((later) => this.retires(later, key));

  wish(kind, titles, key, isThiefs = false) {
    for (const title of titles)
      this.wishes.push({ kind, title, key, wasInForce: this.isInForce(key), isThiefs });
  }

  async opens(record, secret) {
    const question = JSON.stringify([record.slots, secret]);
    if (!openings.has(question)) openings.set(question, (await this.driver.read(record, secret)) !== null);
    return openings.get(question);
  }

  /** A record's key, its entries, all its plain text, and the recovery keys that open it. */
  async read(record) {
    const key = this.keyOf(record);
    const name = JSON.stringify([record.seal, record.local, record.slots]);
    if (!this.#readings.has(name)) this.#readings.set(name, await this.driver.read(record, key.passphrase));
    const papers = [];
    for (const paper of this.papers) if (await this.opens(record, paper.text)) papers.push(paper);
    return { record, key, papers, entries: [], ...this.#readings.get(name) };
  }

  readFile = (text) => this.read(JSON.parse(text));
}
