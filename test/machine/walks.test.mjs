// Seeded random walks of the whole app: two tabs on one store, with failing storage and slow cryptography.
// A seed fixes the steps that are drawn. How they interleave also depends on Web Crypto's threads.
import { setImmediate } from "node:timers/promises";
import { DEFAULT_RECIPE } from "../../src/generator/recipe.ts";
import { storageProblem } from "../../src/storage/store.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { leaksOf, memoryStore, reaches, startApp, storedIn } from "../support/machine.mjs";
import {
  assert,
  backupOf,
  PASSPHRASE,
  put,
  quickCrypto,
  seeded,
  suite,
  titlesOf,
  vaultOf,
} from "../support/vault.mjs";

const test = suite("random walks");
const WALKS = 50;
const STEPS = 100;
const BACKUP = new Blob([await backupOf(await vaultOf({ title: "backup", password: "secret of a backup" }))]);
const anyOf = (texts) => ({ test: (text) => text.startsWith("secret ") || texts.has(text) });

function makeWorld(seed) {
  const random = seeded(seed);
  const delays = seeded(-seed);
  const dawdle = async () => {
    while (delays() < 0.6) await setImmediate();
  };
  const slow =
    (work) =>
    (...given) =>
      dawdle().then(() => work(...given));
  const crypto = Object.fromEntries(Object.entries(quickCrypto).map(([name, work]) => [name, slow(work)]));
  const store = memoryStore();
  const world = {
    random,
    dawdle,
    store,
    passphrase: "secret 0",
    failRate: 0.1,
    isFull: false,
    tabs: [startApp(store, { crypto }), startApp(store, { crypto })],
    replies: [],
    /** The titles of the saves that were confirmed. */
    confirmed: [],
    /** Secrets that were handed to a save, and neither discarded nor typed over. */
    owed: new Set(),
    /** Passwords of which the editor said "Saved". */
    saved: new Set(),
    /** Generated secrets that went into a vault. Those that are typed start with "secret ". */
    entrusted: new Set(),
    faults: [],
  };
  store.before = slow((operation) => {
    if (delays() < world.failRate || (world.isFull && operation === "write")) throw storageProblem({});
  });
  return world;
}

/** A file that was opened after the lock is no leak. */
function watch(world, tab, states) {
  function check() {
    if (tab.state() !== "locked") return;
    const leaks = leaksOf(tab, anyOf(world.entrusted)).filter(
      (name) => name !== "importing" || !tab.hasOwnFile,
    );
    world.faults.push(...leaks.map((name) => `${name} reaches a secret after a lock`));
  }
  tab.waiting = [];
  tab.onDraw = () => {
    for (const name of Object.keys(tab.actors)) states.add(`${name} ${tab.state(name)}`);
    if (tab.context().parked.length > 0) states.add("parked");
    if (tab.app.vault()) {
      tab.hasOwnFile = false;
      for (const secret of tab.waiting.splice(0)) world.entrusted.add(secret);
    }
    queueMicrotask(check);
  };
  tab.onTold = (message) => {
    if (message.startsWith("Saved") && tab.saving) world.saved.add(tab.saving);
  };
}

function requestSteps(world, tab, name) {
  const { random, replies, passphrase } = world;
  function ask(job, onSuccess) {
    const place = replies.push(0) - 1;
    const reply = (problem) => {
      replies[place]++;
      if (!problem) onSuccess?.();
    };
    tab.app.machine.send({ type: "REQUEST", job: { ...job, reply } });
  }
  const change = (data) => put(data, `id${name.slice(7)}`, { title: name });
  const add = (kind) => () => ask({ kind, change }, () => world.confirmed.push(name));
  return [
    add("edit"),
    add("import"),
    () => ask({ kind: "create", passphrase }),
    () => ask({ kind: "unlock", secret: random() < 0.5 ? passphrase : "secret but wrong" }),
    () => ask({ kind: "rekey", secret: passphrase, passphrase: name }, () => (world.passphrase = name)),
    () => ask(random.pick([{ kind: "refresh" }, { kind: "discardAside", id: "none" }])),
    () => {
      ask({ kind: "lock" });
      assert.is(tab.app.vault(), null);
    },
  ];
}

function editingSteps(world, tab, name) {
  const { random, owed } = world;
  const password = tab.draft()?.content.password;
  const isAt = (...states) => states.includes(tab.state("editing"));
  const giveUp = () => owed.delete(password);
  function handOver() {
    const recent = tab.onScreen();
    owed.add(recent.secret);
    tab.waiting.push(recent.secret);
    tab.app.saveSecret(recent);
    tab.onDraw();
  }
  function save() {
    if (isAt("open") && password) owed.add(password);
    if (isAt("open")) tab.saving = password;
    tab.send("SAVE");
  }
  function typePassword() {
    if (isAt("open", "saving")) giveUp();
    tab.send("TYPED", { changes: { password: name } });
  }
  return [
    handOver,
    handOver,
    save,
    save,
    typePassword,
    () => tab.send("TYPED", { changes: { notes: name } }),
    () => tab.send("NEW"),
    () => tab.app.edit(random.pick(tab.app.vault()?.data.all ?? [])?.id),
    () => tab.app.resumeDraft(),
    () => tab.send(random.pick(["LEAVE", "STAY"])),
    () => {
      if (isAt("asking")) giveUp();
      tab.send("DISCARD");
    },
    () => {
      if (isAt("open")) giveUp();
      tab.send(random.pick(["GENERATE", "UNDO_GENERATE"]), { recipe: DEFAULT_RECIPE });
      if (tab.draft()?.content.password) world.entrusted.add(tab.draft().content.password);
    },
  ];
}

function importingSteps({ random }, tab, name) {
  const csv = new Blob([`name,url,username,password\nfile,https://${name.slice(7)}.example,me,${name}\n`]);
  function start() {
    tab.hasOwnFile = !tab.app.vault();
    tab.send("IMPORT", { files: random.pick([[csv], [BACKUP], [csv, BACKUP]]) });
  }
  function goOn() {
    const kind = tab.context("importing").preview?.kind;
    if (kind === "secret") tab.send("CHOOSE", { choices: { password: PASSPHRASE } });
    else tab.send(kind === "restore" || kind === "needsVault" ? "LATER" : "CONFIRM");
  }
  return [start, goOn, goOn, () => tab.send(random.pick(["SKIP", "CANCEL"]))];
}

const open = ({ store, passphrase }, tab) =>
  store.record ? tab.unlock(passphrase) : tab.ask({ kind: "create", passphrase });

function stepsOf(world, tab, name) {
  const { random } = world;
  function tick() {
    tab.clock.time += random() < 0.15 ? 400_000 : 1000;
    tab.send(random.pick(["TICK", "TICK", "ACTIVITY"]));
  }
  return [
    ...requestSteps(world, tab, name),
    ...editingSteps(world, tab, name),
    ...importingSteps(world, tab, name),
    ...Array(tab.app.vault() ? 0 : 15).fill(() => open(world, tab).catch(() => {})),
    tick,
    tick,
    () => (world.isFull = random() < 0.3),
  ];
}

/** With storage mended, each tab is opened once more and locked, as the notice of parked work asks. */
async function finish(world) {
  Object.assign(world, { failRate: 0, isFull: false });
  for (const tab of world.tabs) await tab.settle();
  for (const tab of world.tabs) {
    await tab.app.lock();
    await open(world, tab);
    await tab.app.lock();
    await tab.settle();
  }
  return storedIn(world.store, world.passphrase);
}

async function walk(seed, tally) {
  const world = makeWorld(seed);
  const { random, tabs, owed } = world;
  for (const tab of tabs) watch(world, tab, tally.states);
  for (let turn = 1; turn <= STEPS; turn++) {
    const tab = random.pick(tabs);
    random.pick(stepsOf(world, tab, `secret ${turn}`))();
    await (random() < 0.5 ? world.dawdle() : tab.settle());
  }
  const stored = await finish(world);

  assert.equal([tabs.map((tab) => tab.state()), world.faults], [["locked", "locked"], []], `seed ${seed}`);
  assert.ok(
    world.replies.every((count) => count === 1),
    `seed ${seed}: every request is answered once`,
  );
  const titles = titlesOf(stored).filter((title) => title.startsWith("secret "));
  assert.equal(titles, world.confirmed.sort(), `seed ${seed}: exactly the confirmed saves are stored`);
  // Recent secrets do not count: later ones push them out.
  const places = [entriesOf(stored), stored.drafts.map(({ content }) => content)];
  const lost = [...owed, ...world.saved].filter(
    (secret) => !reaches(places, { test: (text) => text === secret }),
  );
  assert.equal(lost, [], `seed ${seed}: a secret that was handed to a save is lost`);
  tally.confirmed += titles.length;
  tally.owed += owed.size;
  tally.saved += world.saved.size;
}

test("no secret that was handed to a save is lost, and none is in reach after a lock", async () => {
  const tally = { confirmed: 0, owed: 0, saved: 0, states: new Set() };
  for (let seed = 1; seed <= WALKS; seed++) await walk(seed, tally);
  const { states, ...counts } = tally;
  assert.ok(
    Object.values(counts).every((count) => count > WALKS),
    JSON.stringify(counts),
  );
  const expected = ["editing asking", "editing saving", "importing applying", "waiting waiting", "parked"];
  assert.equal(
    expected.filter((state) => !states.has(state)),
    [],
  );
});

test.run();
