// Drives the code of the last release, from before keys knew their ancestors, so that the walk can show
// what it finds there.
import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AppDevice, plainEntry, unlessRefused } from "../devices/app-device.mjs";

const COMMIT = "b126e7c";
const MODULES = [
  "test/support/machine.mjs",
  "test/support/vault.mjs",
  "test/support/fake-folder.mjs",
  "src/vault/entries/contents.ts",
  "src/vault/entries/entry.ts",
  "src/vault/entries/tidying.ts",
  "src/vault/format/vault-crypto.ts",
  "src/machine/flows/sync-round.ts",
];

function archive() {
  try {
    return execFileSync("git", ["archive", COMMIT, "src", "static", "test/support", "package.json"], {
      maxBuffer: 2 ** 28,
    });
  } catch (cause) {
    throw new Error(`This needs commit ${COMMIT}. Run it in a git clone with the whole history.`, { cause });
  }
}

async function loadRelease() {
  const root = mkdtempSync(join(tmpdir(), "securepass-released-"));
  const home = process.cwd();
  try {
    execFileSync("tar", ["-x", "-C", root], { input: archive() });
    symlinkSync(realpathSync("node_modules"), join(root, "node_modules"));
    // Its test support reads the word lists from the working directory.
    process.chdir(root);
    const modules = await Promise.all(MODULES.map((path) => import(pathToFileURL(join(root, path)))));
    return Object.assign({}, ...modules);
  } finally {
    process.chdir(home);
    rmSync(root, { recursive: true });
  }
}

class ReleasedDevice extends AppDevice {
  #files = () => this.tab.context("syncing").round?.files ?? [];

  data = () => this.tab.contents();
  backUp = async () => (await this.ask({ kind: "read", source: "vault" })).text.join("");

  async unlock(secret) {
    await unlessRefused(this.ask({ kind: "unlock", secret }), ["passphrase"]);
    return this.isOpen();
  }

  /** As `nextStep` and `folderStatus` in that release's src/ui/safety decide it. */
  showsTick() {
    const { round, problem } = this.tab.context("syncing");
    const has = (wanted) => this.#files().some(({ role }) => role === wanted);
    if (!this.isOpen() || !this.isLinked() || problem || has("newKey") || has("waiting")) return false;
    return has("own") && round.mark === this.tab.context().found.header.mark;
  }

  questions() {
    if (!this.isOpen() || !this.#files().some(({ role }) => role === "newKey")) return [];
    const [{ name }] = this.code.filesOf(this.#files(), this.record().id);
    return [{ kind: "later", name }];
  }

  async takeLaterKey(_, secret) {
    await this.send("NEW_KEY");
    await this.send("JOIN", { secret });
  }

  async join(name, secret) {
    const files = this.tab.context("syncing").offer.vaults.find(([first]) => first.name === name);
    await this.send("PICK_VAULT", { files });
    await this.send("JOIN", { secret });
  }

  /** Gives whether the page asked which passphrase stays, which this release never does. */
  async bringIn(text, { secret, replaces }) {
    await this.preview(text, secret);
    if (replaces) await this.send("CHOOSE", { choices: { replace: true } });
    await this.confirm();
    return false;
  }

  #printed;

  async changePassphrase(secret, passphrase) {
    this.#printed = await this.ask({ kind: "rekey", secret, passphrase });
  }

  async makeRecoveryKey(secret) {
    this.#printed = await this.ask({ kind: "rekey", secret, withRecovery: true });
  }

  takePrinted() {
    const printed = this.#printed;
    this.#printed = undefined;
    return printed;
  }

  removeRecoveryKey = () => false;

  async recover(secret, passphrase) {
    await this.unlock(secret);
    return this.changePassphrase(secret, passphrase);
  }

  switchKdf(secret) {
    const kdf = this.tab.context().found.kdf === "Argon2id" ? "PBKDF2-SHA-256" : "Argon2id";
    return this.ask({ kind: "rewrap", secret, kdf });
  }
}

export async function releasedDriver() {
  const code = await loadRelease();
  return {
    device: (name, now) => new ReleasedDevice(code, name, now),
    async read(record, secret) {
      const vault = await unlessRefused(code.quickCrypto.open(record, secret), ["passphrase"], null);
      if (!vault) return null;
      return {
        entries: code.entriesOf(vault.contents).map(plainEntry),
        plainText: JSON.stringify(vault.contents),
      };
    },
  };
}
