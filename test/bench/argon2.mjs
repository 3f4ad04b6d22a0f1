// Argon2id at 64 MiB and 3 passes, beside the native command and hash-wasm. See docs/cryptography.md.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import puppeteer from "puppeteer-core";
import { launch } from "../support/browser.mjs";
import { toolPath } from "../support/tools.mjs";
import { freshTabs, isMain, median, target } from "./side-by-side.mjs";

const RUNS = 11;

function native() {
  const started = performance.now();
  const flags = ["somesalt", "-id", "-k", "65536", "-t", "3", "-p", "1", "-r"];
  const hash = String(execFileSync(toolPath("argon2"), flags, { input: "password" })).trim();
  return { time: performance.now() - started, hash };
}

async function own() {
  const [password, salt] = ["password", "somesalt"].map((text) => ours.toUtf8(text));
  const marks = [performance.now()];
  const progress = () => marks.push(performance.now());
  const input = { type: "id", password, salt, memory: 65_536, iterations: 3, parallelism: 1 };
  const hash = ours.toHex(await ours.argon2(input, { progress }));
  progress();
  const block = Math.max(...marks.slice(1).map((mark, index) => mark - marks[index]));
  return { time: marks.at(-1) - marks[0], hash, block };
}

async function hashWasm() {
  const started = performance.now();
  const cost = { memorySize: 65_536, iterations: 3, parallelism: 1, hashLength: 32 };
  const hash = await hashwasm.argon2id({ password: "password", salt: "somesalt", ...cost });
  return { time: performance.now() - started, hash };
}

async function measure(browser) {
  const inTab = freshTabs(
    browser,
    'export * from "./src/crypto/own/argon2.ts"; export * from "./src/crypto/bytes.ts";',
    ["node_modules/hash-wasm/dist/argon2.umd.min.js"],
  );
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push([await inTab(own), await inTab(hashWasm), native()]);
  if (new Set(runs.flat().map(({ hash }) => hash)).size !== 1) throw new Error("The hashes differ.");
  const [time, peer, command] = [0, 1, 2].map((column) => median(runs.map((run) => run[column].time)));
  const [ourMs, peerMs, commandMs] = [time, peer, command].map(Math.round);
  console.log(
    `Argon2id in ${await browser.version()}: ${ourMs} ms; hash-wasm ${peerMs} ms; native ${commandMs} ms.`,
  );
  return {
    toPeer: time / peer,
    toNative: time / command,
    block: Math.max(...runs.map(([{ block }]) => block)),
  };
}

export async function benchArgon2() {
  // The ratios depend on the processor: our engine is bound by vector shuffles, and hash-wasm is scalar.
  console.log(`Argon2 on ${cpus()[0].model}`);
  const measureIn = (browser) => measure(browser).finally(() => browser.close());
  const chromium = await measureIn(await launch());
  const firefox = await measureIn(
    await puppeteer.launch({ browser: "firefox", executablePath: toolPath("firefox") }),
  );
  target("Argon2 in Chromium ÷ native", chromium.toNative, 1.3);
  target("Argon2 in Chromium ÷ hash-wasm", chromium.toPeer, 0.8);
  target("Argon2 in Firefox ÷ hash-wasm", firefox.toPeer, 1);
  target("Argon2's longest block, ms", Math.max(chromium.block, firefox.block), 100);
}

if (isMain(import.meta.url)) await benchArgon2();
