// The machine on a store in memory, with a clock, faults and delays that a test controls.
import { createActor } from "xstate";
import { createVaultMachine } from "../../src/machine/machine.ts";
import { storageProblem } from "../../src/storage/store.ts";
import { NOW, put, quickCrypto } from "./vault.mjs";

/** `before(operation)` may wait, or throw. */
export function memoryStore(record) {
  const store = {
    record,
    writes: record ? 1 : 0,
    earlier: undefined,
    backedUp: 0,
    before: async () => {},
    stamp: () => (store.record === undefined ? "" : String(store.writes)),
    async read() {
      await store.before("read");
      return {
        record: store.record,
        stamp: store.stamp(),
        backedUp: store.backedUp,
        hasEarlier: !!store.earlier,
        legacy: null,
        readOnly: false,
      };
    },
    readEarlier: async () => store.earlier,
    async write(expected, update) {
      await store.before("write");
      if (expected.stamp !== store.stamp()) return false;
      if (update.record !== undefined)
        Object.assign(store, { record: update.record, writes: store.writes + 1 });
      if (update.earlier !== undefined) store.earlier = update.earlier ?? undefined;
      store.backedUp = update.backedUp ?? store.backedUp;
      return true;
    },
  };
  return store;
}

export const failWrites = (name) => async (operation) => {
  if (operation === "write") throw storageProblem({ name });
};

export function startMachine(store, crypto = quickCrypto) {
  const clock = { time: NOW };
  const actor = createActor(createVaultMachine({ store, crypto, now: () => clock.time }));
  const seen = new Set();
  actor.subscribe(({ value }) => seen.add(value));
  actor.start();
  const ask = (job) =>
    new Promise((resolve, reject) => {
      actor.send({
        type: "REQUEST",
        job: { ...job, reply: (problem) => (problem ? reject(problem) : resolve()) },
      });
    });
  return {
    actor,
    clock,
    seen,
    ask,
    state: () => actor.getSnapshot().value,
    context: () => actor.getSnapshot().context,
    contents: () => actor.getSnapshot().context.vault.contents,
    save: (title, id = title) =>
      ask({ kind: "edit", change: (contents, now) => put(contents, id, { title }, now) }),
    unlock: (secret, rescue = false) => ask({ kind: "unlock", secret, rescue }),
    settle: () => ask({ kind: "refresh" }),
  };
}

/** Whether a key, or text that matches, can be reached from the value. */
export function reaches(value, pattern, visited = new Set()) {
  if (typeof value === "string") return pattern.test(value);
  if (typeof value !== "object" || value === null || visited.has(value)) return false;
  visited.add(value);
  return (
    value instanceof CryptoKey ||
    (value instanceof Map ? [...value] : Object.values(value)).some((inner) =>
      reaches(inner, pattern, visited),
    )
  );
}
