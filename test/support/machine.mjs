// The whole app on a store in memory, with a clock, faults and delays that a test controls.
import { setImmediate } from "node:timers/promises";
import { createApp } from "../../src/machine/app.ts";
import { storageProblem } from "../../src/storage/store.ts";
import { entriesOf } from "../../src/vault/entries/vault-data.ts";
import { NOW, PASSPHRASE, put, quickCrypto, vaultOf, wordLists } from "./vault.mjs";

/** `before(operation)` may wait, or throw. `asides` maps each id to its label and record. */
export function memoryStore(record) {
  const etag = () => (store.record === undefined ? "" : String(store.writes));
  const store = {
    record,
    writes: 0,
    asides: new Map(),
    legacy: null,
    before: async () => {},
    async read() {
      await store.before("read");
      const { record, legacy, downloaded, link } = store;
      const asides = [...store.asides.values()].map(({ record: _, ...label }) => label);
      const spare = record === undefined ? store.spare : undefined;
      return { record, etag: etag(), asides, legacy, spare, downloaded, link, readOnly: false };
    },
    readAside: async (id) => store.asides.get(id)?.record,
    async write(expected, { setAside, discardAside, replacesLegacy, ...rest }) {
      await store.before("write");
      if (expected.etag !== etag()) return false;
      Object.assign(store, rest);
      if (rest.record !== undefined) store.writes++;
      if (setAside) store.asides.set(setAside.id, setAside);
      if (replacesLegacy) store.legacy = null;
      store.asides.delete(discardAside);
      return true;
    },
    leavePortable() {},
  };
  return store;
}

export const failWrites = (name) => async (operation) => {
  if (operation === "write") throw storageProblem({ name });
};

/** Makes the store wait, until the function that this gives is called. */
export function holdUp(store) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  store.before = () => released;
  return release;
}

const isBusy = (actor) => Object.values(actor.getSnapshot().children).some(Boolean);

/** One tab: the app, what it told the page, and shorthands. `services` stand in for the usual ones. */
export function startApp(store = memoryStore(), services = {}) {
  const clock = { time: NOW };
  const tab = { store, clock, told: [], guarded: [], printed: [], seen: new Set(), onDraw() {}, onTold() {} };
  const wakers = [];
  const usual = { store, crypto: quickCrypto, now: () => clock.time, wordLists, language: "en" };
  const app = createApp(
    { ...usual, canLink: false, pickFolder: async () => null, device: "test", ...services },
    {
      draw() {
        tab.seen.add(tab.state());
        tab.onDraw();
        for (const wake of wakers.splice(0)) wake();
      },
      tell(message) {
        tab.told.push(message);
        tab.onTold(message);
      },
      askToOpen: (message) => tab.told.push(message),
      guard: (secret) => tab.guarded.push(secret),
      progress() {},
      showRecoveryKey: (printed) => tab.printed.push(printed),
      crash(error) {
        throw error;
      },
    },
  );
  const actors = { machine: app.machine, ...app.flows };
  Object.assign(tab, {
    app,
    actors,
    ask: app.request,
    send: (type, more) => app.send({ type, ...more }),
    state: (name) => (!name || name === "machine" ? app.pageState() : actors[name].getSnapshot().value),
    context: (name = "machine") => actors[name].getSnapshot().context,
    data: () => app.vault().data,
    save: (title, id = title) =>
      app.request({ kind: "edit", change: (data, now) => put(data, id, { title }, now) }),
    unlock: (secret = PASSPHRASE, rescue = false) => app.request({ kind: "unlock", secret, rescue }),
    draft: () => tab.context("editing").draft,
    onScreen() {
      const { secret, recipe } = app.generator.current().made;
      return { secret, recipe, at: clock.time };
    },
    async preview(files, choices) {
      tab.send("IMPORT", { files });
      await tab.settle();
      if (choices) tab.send("CHOOSE", { choices });
      await tab.settle();
    },
    async bringIn(files, choices) {
      await tab.preview(files, choices);
      tab.send("CONFIRM");
      await tab.settle();
    },
    pause: () => setImmediate(),
    /** Resolves once no chart has work under way. */
    async settle() {
      await setImmediate();
      while (Object.values(actors).some(isBusy)) {
        await new Promise((resolve) => wakers.push(resolve));
        await setImmediate();
      }
    },
  });
  app.start();
  return tab;
}

export async function unlockedTab(store, secret, services) {
  const tab = startApp(store, services);
  await tab.unlock(secret);
  await tab.settle();
  return tab;
}

/** A tab on a store of its own, whose vault has entries with these titles. */
export const openedWith = async (...titles) =>
  unlockedTab(memoryStore((await vaultOf(...titles.map((title) => ({ title })))).record));

/** What a reload would find. */
export const storedIn = async ({ record }, secret = PASSPHRASE) =>
  (await quickCrypto.open(record, secret)).data;

/** Those in the trash are left out. */
export const storedTitles = async (store, secret) =>
  entriesOf(await storedIn(store, secret))
    .flatMap(({ content, trashed }) => (trashed ? [] : content.title))
    .sort();

/** Whether a key, or text that matches, can be reached from the value. */
export function reaches(value, pattern, visited = new Set()) {
  if (typeof value === "string") return pattern.test(value);
  if (typeof value !== "object" || value === null || visited.has(value)) return false;
  visited.add(value);
  const inside = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return value instanceof CryptoKey || inside.some((inner) => reaches(inner, pattern, visited));
}

/** The names of the tab's actors whose snapshots reach a key, or text that matches. */
export function leaksOf({ actors, app }, pattern) {
  const leaking = Object.keys(actors).filter((name) => {
    const { context, output, error } = actors[name].getSnapshot();
    return reaches([context, output, error], pattern);
  });
  return reaches(app.generator.current(), pattern) ? [...leaking, "generator"] : leaking;
}
