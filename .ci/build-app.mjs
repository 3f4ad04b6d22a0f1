// Puts the files that let a hosted copy install and open offline beside the page, with the worker's SHA-256.
import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const WORKER = "service-worker.js";

export function buildApp() {
  for (const name of readdirSync("static/app")) copyFileSync(`static/app/${name}`, `out/${name}`);
  const hash = createHash("sha256")
    .update(readFileSync(`out/${WORKER}`))
    .digest("hex");
  writeFileSync(`out/${WORKER}.sha256`, `${hash}  ${WORKER}\n`);
  console.log(`${WORKER} ${hash}`);
}
