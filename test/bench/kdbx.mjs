// Reading a database of 10,000 entries, beside kdbxweb. See docs/cryptography.md.
import { launch } from "../support/browser.mjs";
import { benchEntries } from "./entries.mjs";
import { freshTabs, isMain, median, target } from "./side-by-side.mjs";

const RUNS = 7;

/** One round of AES-KDF leaves the KDF aside. */
async function make(entries) {
  const { Consts, Credentials, Int64, Kdbx, ProtectedValue, VarDictionary } = kdbxweb;
  const database = Kdbx.create(new Credentials(ProtectedValue.fromString("pw")), "benchmark");
  database.setKdf(Consts.KdfId.Aes);
  database.header.kdfParameters.set("R", VarDictionary.ValueType.UInt64, new Int64(1));
  for (const { title, username, password, url, notes, tag } of entries) {
    const entry = database.createEntry(database.getDefaultGroup());
    entry.fields.set("Title", title).set("UserName", username).set("URL", url).set("Notes", notes);
    entry.fields.set("Password", ProtectedValue.fromString(password));
    entry.tags = [tag];
  }
  return kdbxweb.ByteUtils.bytesToBase64(await database.save());
}

async function own(base64) {
  const file = new Blob([kdbxweb.ByteUtils.base64ToBytes(base64)]);
  const started = performance.now();
  const { entries } = await ours.readFile(file, { now: 0, password: "pw" });
  return { time: performance.now() - started, last: entries.at(-1).versions[0].password };
}

async function peer(base64) {
  const { buffer } = kdbxweb.ByteUtils.base64ToBytes(base64);
  const started = performance.now();
  const database = await kdbxweb.Kdbx.load(
    buffer,
    new kdbxweb.Credentials(kdbxweb.ProtectedValue.fromString("pw")),
  );
  const time = performance.now() - started;
  return { time, last: database.getDefaultGroup().entries.at(-1).fields.get("Password").getText() };
}

export async function benchKdbx() {
  const browser = await launch();
  const entries = benchEntries(10_000);
  const runs = [];
  try {
    const inTab = freshTabs(browser, 'export * from "./src/exchange/read-file.ts";', [
      "node_modules/kdbxweb/dist/kdbxweb.min.js",
    ]);
    const file = await inTab(make, entries);
    for (let run = 0; run < RUNS; run++) runs.push([await inTab(own, file), await inTab(peer, file)]);
  } finally {
    await browser.close();
  }
  if (runs.flat().some(({ last }) => last !== entries.at(-1).password))
    throw new Error("An entry was misread.");
  const [time, theirs] = [0, 1].map((column) => median(runs.map((run) => run[column].time)));
  console.log(`10,000 KDBX entries: ${Math.round(time)} ms; kdbxweb ${Math.round(theirs)} ms.`);
  target("reading KDBX ÷ kdbxweb", time / theirs, 0.5);
}

if (isMain(import.meta.url)) await benchKdbx();
