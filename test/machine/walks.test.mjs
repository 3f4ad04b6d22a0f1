// Seeded random walks of two tabs on one store, with failing storage and slow cryptography.
import { setImmediate } from "node:timers/promises";
import { waitFor } from "xstate";
import { visibleVault } from "../../src/machine/machine.ts";
import { storageProblem } from "../../src/storage/store.ts";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { memoryStore, reaches, startMachine } from "../support/machine.mjs";
import { assert, put, quickCrypto, seeded, suite, titlesOf } from "../support/vault.mjs";

const test = suite("random walks");

async function walk(seed) {
  const random = seeded(seed);
  const dawdle = async () => {
    while (random() < 0.6) await setImmediate();
  };
  const slow =
    (work) =>
    (...given) =>
      dawdle().then(() => work(...given));
  const crypto = Object.fromEntries(Object.entries(quickCrypto).map(([name, work]) => [name, slow(work)]));
  const store = memoryStore();
  store.before = slow(() => {
    if (random() < 0.1) throw storageProblem({});
  });
  const tabs = [startMachine(store, crypto), startMachine(store, crypto)];
  const [replies, confirmed, leaks] = [[], [], []];
  let passphrase = "secret 0";
  for (const { actor } of tabs) {
    actor.subscribe(
      ({ value, context }) => value === "locked" && reaches(context, /secret/) && leaks.push(seed),
    );
  }

  for (let turn = 0; turn < 60; turn++) {
    const tab = random.pick(tabs);
    const title = `secret ${turn}`;
    function ask(job, onSuccess) {
      const place = replies.push(0) - 1;
      const reply = (problem) => {
        replies[place]++;
        if (!problem) onSuccess?.();
      };
      tab.actor.send({ type: "REQUEST", job: { ...job, reply } });
    }
    const add = (kind) => () =>
      ask({ kind, change: (contents) => put(contents, `id${turn}`, { title }) }, () => confirmed.push(title));
    const unlock = () => ask({ kind: "unlock", secret: passphrase });
    random.pick([
      ...[add("edit"), add("edit"), add("edit"), add("import"), unlock, unlock],
      () => ask({ kind: "create", passphrase }),
      () => ask({ kind: "unlock", secret: "secret but wrong" }),
      () => ask({ kind: "rekey", secret: passphrase, passphrase: title }, () => (passphrase = title)),
      () => ask({ kind: random.pick(["refresh", "discardEarlier"]) }),
      () => tab.actor.send({ type: "TYPED", draft: { id: "draft", content: { ...EMPTY_CONTENT, title } } }),
      () => {
        tab.clock.time += random.pick([1000, 1000, 400_000]);
        tab.actor.send({ type: random.pick(["TICK", "ACTIVITY"]) });
      },
      () => {
        ask({ kind: "lock" });
        assert.is(visibleVault(tab.context()), null);
      },
    ])();
    await (random() < 0.5 ? dawdle() : waitFor(tab.actor, ({ context }) => context.queue.length === 0));
  }

  await Promise.all(tabs.map((tab) => tab.ask({ kind: "lock" })));
  assert.equal([tabs.map((tab) => tab.state()), leaks], [["locked", "locked"], []], `seed ${seed}`);
  assert.ok(
    replies.every((count) => count === 1),
    `seed ${seed}: every request is answered once`,
  );
  const stored = store.record
    ? titlesOf((await quickCrypto.open(store.record, passphrase, false)).contents)
    : [];
  assert.equal(stored, confirmed.sort(), `seed ${seed}: exactly the confirmed saves are stored`);
  return confirmed.length;
}

test("no secret in reach while locked, no state stuck, no event lost", async () => {
  let saves = 0;
  for (let seed = 1; seed <= 100; seed++) saves += await walk(seed);
  assert.ok(saves > 300, `the walks made ${saves} saves`);
});

test.run();
