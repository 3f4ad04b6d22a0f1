// `npm run bench:compare -- COMMIT [ENTRIES] [BROWSERS]`: today's page beside an earlier one, in turns.
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { scratch } from "../support/browser.mjs";
import { sleep } from "../support/tab.mjs";
import { benchEntries } from "./entries.mjs";
import { inBrowser, newSamples, stepsFor } from "./rounds.mjs";
import { target } from "./side-by-side.mjs";

const [commit, size = 10_000, browsers = 11] = process.argv.slice(2);
if (!commit) throw new Error("Name a commit to compare with: npm run bench:compare -- COMMIT");

const RUNS_IN_A_BROWSER = 3;

function buildEarlier() {
  const root = scratch();
  const archive = execFileSync("git", ["archive", commit], { maxBuffer: Infinity });
  execFileSync("tar", ["-x"], { cwd: root, input: archive });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  execFileSync(process.execPath, ["build.mjs"], { cwd: root });
  return root;
}

const entries = benchEntries(Number(size));
const [earlier, today] = [newSamples(), newSamples()];
const pages = [
  await stepsFor(buildEarlier(), entries, earlier.note),
  await stepsFor(resolve("."), entries, today.note),
];

/** The page that goes first alternates, and each waits for the other's tidying up. */
async function inTurns(step, runs) {
  for (let run = 0; run < runs; run++) {
    for (const page of pages.reverse()) {
      await page[step]();
      await sleep(500);
    }
  }
}

// One browser can be a tenth quicker than the next for as long as it runs, so each page gets many.
for (let count = 0; count < browsers; count++) {
  await inBrowser((one) =>
    inBrowser(async (other) => {
      await pages[0].restore(one);
      await pages[1].restore(other);
      await inTurns("visit", RUNS_IN_A_BROWSER);
      await inTurns("mergeBackup", RUNS_IN_A_BROWSER);
    }),
  );
  await inTurns("importCsv", 1);
}

const [then, now] = [earlier.medians(), today.medians()];
const round = (value) => Number(value.toFixed(1));
console.log(
  `Medians from ${browsers} browsers each, at ${size} entries, in ms unless named. A longest block of 0 means under 50 ms.`,
);
console.table(
  Object.fromEntries(
    Object.keys(now).map((name) => [name, { [commit]: round(then[name]), now: round(now[name]) }]),
  ),
);
for (const name of Object.keys(now).filter((line) => !line.endsWith("block")))
  target(`${name} ÷ ${commit}'s`, now[name] / then[name], 1.1);
