// Drives today's code. All that the walk and the stories know of the app's own interface is here.

import { shownValues } from "../../src/vault/entries/entry.ts";
import { deleteForGood, mergeDuplicates, setField, setTrashed } from "../../src/vault/entries/tidying.ts";
import { entriesOf, findEntry } from "../../src/vault/entries/vault-data.ts";
import { vaultCrypto } from "../../src/vault/format/vault-crypto.ts";
import { fakeFolder } from "../support/fake-folder.mjs";
import { memoryStore, startApp } from "../support/machine.mjs";
import { edit, quickCrypto } from "../support/vault.mjs";
import { AppDevice, plainEntry, unlessRefused } from "./app-device.mjs";

const CODE = {
  deleteForGood,
  edit,
  fakeFolder,
  findEntry,
  memoryStore,
  mergeDuplicates,
  setField,
  setTrashed,
  shownValues,
  startApp,
  vaultCrypto,
};

const namesOnPaper = new Map();

const open = (record, secret) => unlessRefused(quickCrypto.unlock(record, secret), ["passphrase"], null);

export class Device extends AppDevice {
  constructor(name, now) {
    super(CODE, name, now);
  }

  data = () => this.tab.app.vault().data;
  status = () => this.tab.app.syncStatus();
  showsTick = () => this.status().state === "upToDate";
  #listed = (name) => this.status().files.find((file) => file.name === name);

  backUp = async () => (await this.ask({ kind: "readBackup", source: "vault" })).text.join("");

  async unlock(secret) {
    await unlessRefused(this.tab.app.unlock(secret), ["passphrase", "refused"]);
    await this.tick();
    return this.isOpen();
  }

  /** What the page asks about the folder's files: `{kind, name}`, where `kind` is later, rival or earlier. */
  questions() {
    if (!this.isOpen()) return [];
    const asked = this.status().files.filter(({ role }) => ["later", "rival", "earlier"].includes(role));
    return asked.map(({ role, name }) => ({ kind: role, name }));
  }

  /** Gives why the answer was refused, or "". */
  async #answer(answer) {
    await this.send("JOIN", answer);
    const { error } = this.tab.context("syncing");
    await this.send("GIVE_UP");
    return error;
  }

  async takeLaterKey(name, secret) {
    await this.send("NEW_KEY", { file: this.#listed(name) });
    return this.#answer({ secret });
  }

  /** The folder's dialog leads to the import's preview, except for a key that is later by its counter alone. */
  async settle(name, { secret, own, keeps }) {
    const file = this.#listed(name);
    await this.send("NEW_KEY", { file });
    if (keeps && !this.tab.context("syncing").offer.isRival) {
      await this.send("GIVE_UP");
      await this.tab.app.review(file);
      await this.tab.settle();
      await this.typeIfAsked(secret);
    } else {
      const refusal = await this.#answer({ secret });
      if (refusal || !this.tab.context("importing").preview) return refusal;
    }
    await this.send("CHOOSE", { choices: { keep: keeps ? "ours" : "theirs", ownPassphrase: own } });
    await this.confirm();
    return "";
  }

  async review(name, accepts, secret) {
    if (!accepts) return this.send("IGNORE", { file: this.#listed(name) });
    await this.tab.app.review(this.#listed(name));
    await this.tab.settle();
    await this.typeIfAsked(secret);
    await this.confirm();
  }

  async join(name, secret) {
    const files = this.tab.context("syncing").offer.vaults.find(([first]) => first.name === name);
    await this.send("PICK_VAULT", { files });
    return this.#answer({ secret });
  }

  /** Gives whether the page asked which passphrase stays. */
  async bringIn(text, { secret, own, keeps, keepsRecoveryKeys, replaces, isByHand, movesIn }) {
    const preview = await this.preview(text, secret, { isByHand });
    if (!preview) return false;
    const isRival = preview.relation === "rival";
    const choices = isRival
      ? { keep: keeps ? "ours" : "theirs", ownPassphrase: own, keepsRecoveryKeys }
      : { replace: replaces, useInstead: movesIn && preview.canUseInstead };
    await this.send("CHOOSE", { choices });
    await this.confirm();
    return isRival;
  }

  async #rekey(request) {
    const printed = await this.ask({ kind: "rekey", ...request });
    if (printed) this.tab.printed.push(printed);
  }

  changePassphrase = (secret, passphrase) => this.#rekey({ secret, passphrase });

  async makeRecoveryKey(secret) {
    this.tab.printed.push(await this.ask({ kind: "addRecoveryKey", secret }));
  }

  /** Gives the recovery key that the page has shown since the last call, if any. */
  takePrinted() {
    const printed = this.tab.printed.pop();
    if (printed) namesOnPaper.set(printed.text, printed.name);
    return printed?.text;
  }

  /** A released recovery key has no name on its paper, and no date in the list. */
  async removeRecoveryKey(paper, secret) {
    const isMeant = ({ name, at }) => (namesOnPaper.has(paper) ? name === namesOnPaper.get(paper) : at === 0);
    const { id } = this.tab.context().status.recoveryKeys.find(isMeant);
    await this.#rekey({ secret, removedIds: [id] });
    return true;
  }

  async recover(secret, passphrase) {
    await this.tab.app.recover(secret, passphrase);
    await this.tab.settle();
  }

  switchKdf(secret) {
    const kdf = this.tab.context().status.kdf === "Argon2id" ? "PBKDF2-SHA-256" : "Argon2id";
    return this.ask({ kind: "changeKdf", secret, kdf });
  }
}

export const driver = {
  keepsRecoveryKeys: true,
  device: (name, now) => new Device(name, now),
  /** Gives a record's entries and all its plain text, or null if the secret does not open it. */
  async read(record, secret) {
    const data = (await open(record, secret))?.vault.data;
    return data ? { entries: entriesOf(data).map(plainEntry), plainText: JSON.stringify(data) } : null;
  },
};
