// Three browsers edit at once, each with a folder of its own, while unison syncs those through a fourth.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { within } from "../../src/base/deadline.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { scratch } from "../support/browser.mjs";
import { writesOf } from "../support/devices.mjs";
import {
  lastWrites,
  launchTrusting,
  linkFolder,
  openFromFolder,
  openWindow,
  trustingProfile,
  vaultFiles,
} from "../support/folder.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { checkNothingLost, KINDS } from "../support/note-steps.mjs";
import { OTHER_PASSPHRASE, PASSPHRASE, sleep, until } from "../support/tab.mjs";
import { toolPath } from "../support/tools.mjs";
import { assert, backupOf, quickCrypto, seeded, suite, vaultOf } from "../support/vault.mjs";

const test = suite("unison");
const STEPS = 100;
const STEPS_TO_A_KILL = 25;
const cloud = scratch();
const unison = { path: toolPath("unison"), env: { ...process.env, UNISON: scratch() } };

/** False if a file was passed over, as when it changes meanwhile. */
async function sync({ folder }) {
  const options = "-batch -silent -times -fastcheck false -prefer newer -copyonconflict".split(" ");
  const child = spawn(unison.path, [folder, cloud, ...options], { env: unison.env, stdio: "ignore" });
  return (await once(child, "exit"))[0] === 0;
}

/** Runs in the page. Goes up to a step's last click, which is left in `finish`. Gives the notes that the step saw. */
async function prepare(wanted, place, note) {
  const { byId, type, when, saveEditor } = work;
  const press = (label) =>
    [...byId("detail").querySelectorAll("button")].find((each) => each.textContent === label).click();
  document.querySelector(`[name=view][value=${wanted === "erase" ? "trash" : "all"}]`).click();
  const rows = document.querySelectorAll("#entries .opener");
  const kind = rows.length > 0 ? wanted : "add";
  const row = kind === "add" ? null : rows[Math.floor(place * Math.min(rows.length, 4))];
  const id = row?.parentElement.dataset.id;
  row?.click();
  const seen = kind === "add" ? [] : (byId("detail").textContent.match(/<note \w+>/g) ?? []);
  async function told(message, act) {
    byId("toast").replaceChildren();
    act();
    await when(() => message.test(byId("toast").textContent));
    return /nothing (to change|was deleted)/.test(byId("toast").textContent) ? { kind: "refused" } : {};
  }
  if (kind === "trash") {
    const done = told(/to the trash|nothing to change/, () => press("Delete"));
    window.finish = () => done;
  } else if (kind === "erase") {
    press("Delete for good");
    window.finish = () => told(/Deleted for good|nothing was deleted/, () => byId("ask-confirm").click());
  } else {
    byId(kind === "add" ? "new-entry" : "edit-entry").click();
    await when(() => !byId("editor").hidden);
    if (kind === "add") type("entry-title", `Site ${place}`);
    type("entry-notes", note);
    window.finish = saveEditor;
  }
  return { kind, id, seen, note };
}

/** Says what the page shows if the work never ends. */
const inPage = (tab, ...work) =>
  within(45_000, tab.run(...work)).catch(async (error) => {
    throw new Error(`${error.message} in ${work[0].name} ${work.slice(1)}: ${await tab.visibleText()}`);
  });

async function start(device) {
  device.browser = await launchTrusting(device.profile);
  device.tab = await openWindow(device.browser, { before: inPageHelpers });
}

async function killAndRestart(device) {
  const child = device.browser.process();
  process.kill(-child.pid, "SIGKILL");
  await once(child, "exit");
  await start(device);
  await device.tab.unlock(device.passphrase);
  if (await device.tab.isShown("#editor")) await inPage(device.tab, () => work.saveEditor());
}

async function changePassphrase(device) {
  await device.tab.click("#open-settings");
  await device.tab.fill("#current-passphrase", PASSPHRASE);
  for (const id of ["#next-passphrase", "#next-confirm"]) await device.tab.fill(id, OTHER_PASSPHRASE);
  await device.tab.click("#change-passphrase");
  await device.tab.hides("#settings-dialog");
  device.passphrase = OTHER_PASSPHRASE;
}

async function takePassphraseIfAsked(device) {
  if (!(await device.tab.isShown("#sync-key"))) return;
  await device.tab.run(() => work.byId("sync-key").click());
  await device.tab.fill("#folder-secret", OTHER_PASSPHRASE);
  await device.tab.press("Enter");
  await device.tab.hides("#folder-dialog");
  device.passphrase = OTHER_PASSPHRASE;
}

async function live(device, number, steps) {
  const random = seeded(number + 1);
  for (let count = 0; count < STEPS; count++) {
    if (number === 0 && count === 40) await changePassphrase(device);
    if (random() < 0.2) await takePassphraseIfAsked(device);
    const wanted = random.pick(KINDS);
    const step = await inPage(device.tab, prepare, wanted, random(), `<note ${number}_${count}>`);
    steps.push(step);
    const finished = inPage(device.tab, () => window.finish()).then((outcome) =>
      Object.assign(step, { isConfirmed: true }, outcome),
    );
    if ((count + 8 * number + 5) % STEPS_TO_A_KILL === 0) {
      // Either during the save, or during the folder's write that follows it.
      const settled = finished.catch(() => {});
      if (random() < 0.5) await settled;
      await sleep(random() * 40);
      await killAndRestart(device);
    } else await finished;
    await sleep(random() * 300);
  }
}

async function contentsIn({ tab }) {
  const record = JSON.parse(await tab.download("#export-backup"));
  return (await quickCrypto.open(record, OTHER_PASSPHRASE)).data;
}

async function syncAll(devices) {
  const results = [];
  for (const device of [...devices, ...devices]) results.push(await sync(device));
  return results.every(Boolean);
}

/** Until a whole pass of syncing, and the rounds after it, write nothing. */
async function settle(devices) {
  const writes = () => JSON.stringify(devices.map(({ folder }) => lastWrites(folder)));
  for (let pass = 0, quiet = 0; quiet < 2; pass++) {
    assert.ok(pass < 20, "the devices never stop writing");
    const before = writes();
    const isSynced = await syncAll(devices);
    await sleep(2500);
    for (const device of devices) {
      await until(device.tab.visibleText, async () => {
        await takePassphraseIfAsked(device);
        return /^Up to date/.test(await device.tab.text("#sync-status"));
      });
    }
    quiet = isSynced && writes() === before ? quiet + 1 : 0;
  }
}

test("300 steps, 12 kills and a passphrase change end equal, with no confirmed edit lost", async () => {
  const devices = [0, 1, 2].map(() => ({
    profile: trustingProfile(),
    folder: scratch(),
    passphrase: PASSPHRASE,
  }));
  const steps = [];
  let syncs = 0;
  let isLiving = true;
  try {
    for (const device of devices) await start(device);
    const [first, ...others] = devices;
    await first.tab.preview(await backupOf(await vaultOf()));
    await first.tab.confirmImport();
    await linkFolder(first.tab, first.folder);
    assert.ok(await syncAll(devices), "unison failed");
    for (const { tab, folder } of others) await openFromFolder(tab, folder);
    async function syncAtRandom(random) {
      for (; isLiving; syncs++) {
        await sleep(random() * 800);
        await sync(random.pick(devices));
      }
    }
    const syncing = syncAtRandom(seeded(13));
    await Promise.all(devices.map((device, number) => live(device, number, steps)));
    isLiving = false;
    await syncing;
    await settle(devices);

    const copies = [];
    for (const device of devices) copies.push(await contentsIn(device));
    for (const copy of copies) assert.equal(writesOf(copy), writesOf(copies[0]));
    for (const { tab } of devices) assert.equal(tab.faults, []);
    checkNothingLost(copies[0], steps);
    const done = (wanted) => steps.filter(({ kind, isConfirmed }) => kind === wanted && isConfirmed).length;
    const kinds = ["add", "edit", "trash", "erase"];
    for (const kind of kinds) assert.ok(done(kind) > 0, `no ${kind} was confirmed`);
    const conflicts = entriesOf(copies[0]).filter((entry) => entry.conflicts.length > 0).length;
    const tally = kinds.map((kind) => `${kind} ${done(kind)}`).join(", ");
    console.log(
      `Confirmed: ${tally}. ${syncs} syncs, ${conflicts} conflicts, ${vaultFiles(cloud).length} files.`,
    );
  } finally {
    isLiving = false;
    for (const { browser } of devices) await browser?.close();
  }
});

test.run();
