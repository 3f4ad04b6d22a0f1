// Each of these runs in a page, and gives milliseconds.

/** Adds `timed(work)`, which gives the time taken and the longest block. The browser reports blocks of 50 ms or more. */
export function timing() {
  const blocks = [];
  new PerformanceObserver((list) => blocks.push(...list.getEntries())).observe({ entryTypes: ["longtask"] });
  window.nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  window.afterDrawing = () =>
    new Promise((resolve) =>
      requestAnimationFrame(() => scheduler.postTask(resolve, { priority: "user-blocking" })),
    );
  window.timed = async (action) => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    const started = performance.now();
    await action();
    const time = performance.now() - started;
    await new Promise((resolve) => setTimeout(resolve, 300));
    return {
      time,
      block: Math.max(
        0,
        ...blocks
          .filter((block) => block.startTime + block.duration > started)
          .map(({ duration }) => duration),
      ),
    };
  };
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (...asked) {
    const begun = transaction.apply(this, asked);
    begun.addEventListener("complete", () => Object.assign(window, { storedAt: performance.now() }));
    return begun;
  };
  addEventListener("DOMContentLoaded", async () => {
    await work.when(() => document.body.dataset.state === "locked");
    window.readyAt = performance.now();
  });
}

export function unlock(passphrase) {
  work.type("passphrase", passphrase);
  return timed(async () => {
    work.byId("unlock").click();
    await work.when(() => document.querySelector("#entries [data-id]"));
    await afterDrawing();
  });
}

export async function edit() {
  document.querySelector("#entries .opener").click();
  await work.when(() => document.querySelector("#detail h3"));
  work.byId("edit-entry").click();
  await work.when(() => !work.byId("editor").hidden);
  return timed(() => {
    work.type("entry-notes", `edited at ${Date.now()}`);
    return work.saveEditor();
  });
}

/** Each keystroke comes at the start of a frame, and is timed until that frame is painted. */
export async function keystrokes() {
  const times = [];
  for (const query of ["s", "st", "sta", "stan", "stand", "e", "ex", "exa", "zq", ""]) {
    await nextFrame();
    const started = performance.now();
    work.type("search", query);
    await scheduler.postTask(() => times.push(performance.now() - started), { priority: "user-blocking" });
  }
  return times;
}

export function health() {
  return timed(async () => {
    document.querySelector("[value=health]").click();
    await work.when(() => /to look at/.test(work.byId("list-status").textContent));
  });
}

/** From the end of the save's last transaction until Health is drawn without it. */
export async function healthAfterFix() {
  const status = () => work.byId("list-status").textContent;
  const before = status();
  work.byId("scroller").scrollTop = work.byId("scroller").scrollHeight;
  const fixButton = () => document.querySelector("#entries li:last-child [aria-label^='Fix ']");
  await work.when(fixButton);
  await nextFrame();
  await nextFrame();
  fixButton().click();
  await work.when(() => work.byId("change-worked") && document.body.dataset.state === "unlocked");
  // A real click takes the focus too.
  work.byId("change-worked").focus();
  let time;
  const { block } = await timed(async () => {
    work.byId("change-worked").click();
    await work.when(() => /new password is saved/.test(work.byId("toast").textContent));
    const { storedAt } = window;
    await work.when(() => status() !== before);
    time = performance.now() - storedAt;
  });
  return { time, block };
}

export function importFile(text) {
  // Turning the text into bytes blocks the page, and is no part of an import.
  const bytes = new Blob([text]);
  return timed(() => work.importFile(bytes));
}

/** Adds `runPeer()`, which saves and loads these entries with kdbxweb. */
export function preparePeer(entries) {
  const credentials = new kdbxweb.Credentials(kdbxweb.ProtectedValue.fromString("benchmark"));
  const database = kdbxweb.Kdbx.create(credentials, "benchmark");
  database.setKdf(kdbxweb.Consts.KdfId.Aes);
  database.header.kdfParameters.set("R", kdbxweb.VarDictionary.ValueType.UInt64, new kdbxweb.Int64(1));
  for (const { title, username, password, url, notes, tag } of entries) {
    const entry = database.createEntry(database.getDefaultGroup());
    const fields = {
      Title: title,
      UserName: username,
      Password: kdbxweb.ProtectedValue.fromString(password),
      URL: url,
      Notes: notes,
    };
    for (const [name, value] of Object.entries(fields)) entry.fields.set(name, value);
    entry.tags = [tag];
  }
  window.runPeer = async () => {
    const started = performance.now();
    const bytes = await database.save();
    const saved = performance.now();
    const loaded = await kdbxweb.Kdbx.load(bytes, credentials);
    const load = performance.now() - saved;
    if (loaded.getDefaultGroup().entries.length !== entries.length) throw new Error("kdbxweb lost entries");
    return { save: saved - started, load };
  };
}

export const firstPaint = () =>
  new Promise((resolve) =>
    new PerformanceObserver((list) =>
      list.getEntriesByName("first-contentful-paint").map(({ startTime }) => resolve(startTime)),
    ).observe({ type: "paint", buffered: true }),
  );
