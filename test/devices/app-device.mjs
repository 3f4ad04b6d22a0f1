// One device with the whole app on it, worked as the page works it. This is the part that today's code and
// the released code have in common; `code` holds the modules of the one or the other.
import { setTimeout } from "node:timers/promises";

export const plainEntry = ({ id, content, trashed, conflicts, writes }) => ({
  id,
  title: content.title,
  password: content.password,
  passwords: writes.saves.flatMap(({ values }) => values.password?.text || []),
  trashed,
  conflicts,
});

/** Gives `fallback` if the work is refused for one of these causes. Any other failure is thrown. */
export const unlessRefused = (work, causes, fallback) =>
  work.catch((error) => {
    if (causes.includes(error.cause)) return fallback;
    throw error;
  });

export class AppDevice {
  constructor(code, name, now) {
    Object.assign(this, { code, name, now, folder: code.fakeFolder(), store: code.memoryStore() });
  }

  /** `stored` is a record and its link, as a browser would hold them. */
  async start(stored) {
    const { folder, store, name, now } = this;
    if (stored) Object.assign(store, stored, { link: stored.link && { ...stored.link, folder } });
    // Even the least Argon2id would take most of a walk's time.
    const crypto = this.code.vaultCrypto(async () => ({ kdf: "PBKDF2-SHA-256", iterations: 1 }));
    const services = { crypto, canLink: true, pickFolder: async () => folder, device: name, now };
    this.tab = this.code.startApp(store, services);
    await this.tab.settle();
  }

  stop = () => this.tab.app.stop();
  stored = () => ({ record: this.store.record, link: this.store.link });
  record = () => this.store.record;
  isOpen = () => this.tab.app.vault() !== null;
  isLinked = () => Boolean(this.store.link) && this.store.link.vaultId === this.record().id;

  async reload() {
    this.stop();
    await this.start();
  }

  async send(type, more) {
    this.tab.send(type, more);
    await this.tab.settle();
  }

  async ask(request) {
    try {
      return await this.tab.ask(request);
    } finally {
      await this.tab.settle();
    }
  }

  /** Lets the app's own timer fire, and then a second go by, in which it looks at its folder. */
  async tick() {
    await setTimeout();
    await this.tab.settle();
    await this.send("TICK");
    await setTimeout();
    await this.tab.settle();
  }

  async lock() {
    await this.tab.app.lock();
    await this.tab.settle();
  }

  change = (change) => this.ask({ kind: "edit", change });
  save = (id, values) => this.change((data, now) => this.code.edit(data, id, values, now));
  trash = (ids, trashed) => this.change(this.code.setTrashed(ids, trashed));
  mergeDuplicates = (ids) => this.change(this.code.mergeDuplicates(ids));
  create = (passphrase) => this.ask({ kind: "create", passphrase });
  keepApart = () => this.send("KEEP_APART");

  erase(ids) {
    const shown = ids.map((id) => this.code.findEntry(this.data(), id));
    return this.change(this.code.deleteForGood(shown));
  }

  /** Gives whether there was an import to undo. */
  async undo() {
    if (!this.data().undo) return false;
    await this.ask({ kind: "undoImport" });
    return true;
  }

  /** Gives the name of one file for each vault that is offered. */
  async chooseFolder() {
    await this.send("LINK");
    return this.tab.context("syncing").offer?.vaults.map(([{ name }]) => name) ?? [];
  }

  /** The names of the other devices' files whose changes are all in the vault. */
  mergedFiles() {
    const files = this.tab.context("syncing").round?.files ?? [];
    return files.flatMap(({ name, role }) => (role === "merged" || role === "spent" ? name : []));
  }

  async deleteFile(name) {
    const { told } = this.tab;
    const count = told.length;
    const file = this.tab.context("syncing").round.files.find((listed) => listed.name === name);
    await this.send("REMOVE", { file });
    while (told.length === count) await setTimeout();
  }

  /** Settles a conflict by keeping the value that is shown. */
  keepShown(id, field) {
    const entry = this.code.findEntry(this.data(), id);
    return this.change(this.code.setField(entry, field, this.code.shownValues(entry)[field]));
  }

  async unlink() {
    await this.send("UNLINK");
    await this.tick();
  }

  async copyGenerated(secret) {
    this.tab.app.remember({ ...this.tab.onScreen(), secret, at: this.now() });
    await this.tab.settle();
  }

  async typeIfAsked(secret) {
    if (this.tab.context("importing").preview?.kind === "secret")
      await this.send("CHOOSE", { choices: { password: secret } });
  }

  /** Picks a file and gives its preview, or nothing if it was merged without one. */
  async preview(text, secret, more) {
    await this.send("IMPORT", { files: [new File([text], "file", { lastModified: this.now() })], ...more });
    await this.typeIfAsked(secret);
    return this.tab.context("importing").preview;
  }

  async confirm() {
    await this.send("CONFIRM");
    const { preview, error } = this.tab.context("importing");
    if (preview) throw new Error(`The import did not finish: ${error || preview.problem?.message}`);
  }

  async importExport(text) {
    await this.preview(text);
    await this.confirm();
  }

  async restore(text, secret) {
    await this.preview(text, secret);
    await this.confirm();
  }
}
