// What each door hands to the browser, with stand-ins for the browser's side. test/browser has the real one.
import { Window } from "happy-dom";
import { transact } from "../../src/doors/database.ts";
import { download } from "../../src/doors/download.ts";
import { replaceFile } from "../../src/doors/folder.ts";
import { pushStep } from "../../src/doors/history.ts";
import { externalLink } from "../../src/doors/links.ts";
import { browserPasskeys } from "../../src/doors/passkeys.ts";
import { shareFile } from "../../src/doors/share.ts";
import { joinOtherTabs, withLock } from "../../src/doors/tabs.ts";
import { el } from "../../src/ui/page/dom.ts";
import { fakeFolder } from "../support/fake-folder.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("doors");

/** Runs `work` with these globals in place of Node's. */
async function withGlobals(standIns, work) {
  const before = Object.keys(standIns).map((name) => [
    name,
    Object.getOwnPropertyDescriptor(globalThis, name),
  ]);
  for (const [name, value] of Object.entries(standIns))
    Object.defineProperty(globalThis, name, { value, configurable: true });
  try {
    return await work();
  } finally {
    for (const [name, descriptor] of before) {
      delete globalThis[name];
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
    }
  }
}

async function inDocument(work) {
  const window = new Window();
  await withGlobals({ document: window.document }, work).finally(() => window.happyDOM.close());
}

const failureOf = (promise) =>
  promise.then(
    () => "none",
    (error) => error.message,
  );

test("only a web address without a password becomes a link, and it tells the site nothing", () =>
  inDocument(() => {
    const { href, target, rel } = externalLink("https://example.org/in");
    assert.equal([href, target, rel], ["https://example.org/in", "_blank", "noopener noreferrer"]);
    const others = [
      "javascript:open()//https://a",
      "data:,x",
      "file:///x",
      "https://me:secret@example.org",
      "",
    ];
    for (const address of others) assert.is(externalLink(address), null, address);
  }));

test("a region cannot make an element that leads somewhere, and its text stays text", () =>
  inDocument(() => {
    for (const tag of ["a", "area", "form", "iframe", "img", "link", "meta", "script"])
      assert.throws(() => el(tag), /may not make/, tag);
    assert.is(el("p", {}, "<b>bold</b>").children.length, 0);
  }));

test("a downloaded file stays on offer for a minute, and is then let go", async () => {
  const [timers, events] = [[], []];
  const link = { click: () => events.push(`click ${link.href} ${link.download}`) };
  const standIns = {
    document: { createElement: () => link },
    URL: { createObjectURL: () => "blob:1", revokeObjectURL: (address) => events.push(`revoke ${address}`) },
    setTimeout: (run, ms) => timers.push({ run, ms }),
  };
  await withGlobals(standIns, () => {
    download("export.csv", ["secret"], "text/csv");
    assert.equal([events, timers.map(({ ms }) => ms)], [["click blob:1 export.csv"], [60_000]]);
    timers[0].run();
  });
  assert.is(events.at(-1), "revoke blob:1");
});

test("a file counts as shared only if the sheet took it", async () => {
  const refusing = (name) => () => Promise.reject(new DOMException("", name));
  for (const [navigator, outcome] of [
    [{ canShare: () => true, share: async () => {} }, "shared"],
    [{ canShare: () => true, share: refusing("AbortError") }, "cancelled"],
    [{ canShare: () => true, share: refusing("NotAllowedError") }, "unable"],
    [{ canShare: () => false, share: async () => {} }, "unable"],
    [{}, "unable"],
  ]) {
    assert.is(await withGlobals({ navigator }, () => shareFile("vault.txt", ["{}"])), outcome);
  }
});

test("the history gets a bare step, and other tabs one word", async () => {
  const sent = [];
  class BroadcastChannel {
    postMessage = (...message) => sent.push(message);
  }
  await withGlobals({ history: { pushState: (...step) => sent.push(step) }, BroadcastChannel }, () => {
    pushStep();
    joinOtherTabs(() => {})("a secret");
  });
  assert.equal(sent, [[null, ""], ["changed"]]);
});

test("work under a lock waits until the browser grants it", async () => {
  const waiting = [];
  const navigator = { locks: { request: async (name, _options, work) => waiting.push({ name, work }) } };
  const work = () => assert.unreachable("it ran without the lock");
  await withGlobals({ navigator }, () => withLock("securepass", {}, work));
  assert.equal(waiting, [{ name: "securepass", work }]);
});

test("a folder's file keeps its old text if any part of the new one cannot be written", async () => {
  const folder = fakeFolder();
  folder.files.set("vault.json", "old");
  let writes = 0;
  folder.before = (step) => {
    if (step === "write" && ++writes === 2) throw new Error("The disk is full");
  };
  assert.is(await failureOf(replaceFile(folder, "vault.json", ["new", "er"])), "The disk is full");
  assert.is(folder.files.get("vault.json"), "old");
});

test("a write asks for the disk, is not done before its commit, and is undone if it fails", async () => {
  const events = [];
  const transaction = { objectStore() {}, abort: () => events.push("abort") };
  const result = {
    close() {},
    transaction(_table, _mode, { durability }) {
      events.push(durability);
      return transaction;
    },
  };
  function open() {
    const request = { result };
    queueMicrotask(() => request.onsuccess());
    return request;
  }
  const writing = transact("readwrite", async () => {}, { open }).then(() => events.push("done"));
  await new Promise(setImmediate);
  events.push("commit");
  transaction.oncomplete();
  await writing;
  assert.is(
    await failureOf(transact("readwrite", () => Promise.reject(new Error("Full")), { open })),
    "Full",
  );
  assert.equal(events, ["strict", "commit", "done", "strict", "abort"]);
});

test("a passkey's secret is taken only if the authenticator verified its user", async () => {
  const secret = Uint8Array.of(1, 2, 3);
  async function answerWith(flags) {
    async function get({ publicKey }) {
      assert.is(publicKey.userVerification, "required");
      return {
        response: { authenticatorData: new Uint8Array(37).fill(flags, 32, 33).buffer },
        getClientExtensionResults: () => ({ prf: { results: { first: secret.buffer } } }),
      };
    }
    const standIns = { navigator: { credentials: { get } }, PublicKeyCredential: class {} };
    return withGlobals(standIns, () => browserPasskeys("example.org").secretOf(secret, secret));
  }
  const [present, verified] = [0x01, 0x04];
  assert.equal(await answerWith(present | verified), secret);
  assert.is(await answerWith(present), undefined);
});

test.run();
