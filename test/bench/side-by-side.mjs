// What the Argon2 and KDBX benchmarks share.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { scratch } from "../support/browser.mjs";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const isMain = (url) => url === pathToFileURL(process.argv[1]).href;

export function target(name, value, most) {
  console.log(
    `${value <= most ? "met   " : "MISSED"}  ${name}: ${Number(value.toPrecision(3))} (at most ${most})`,
  );
}

/** Gives a function that runs code in a fresh tab, where `ours` holds the exports of `contents`. */
export function freshTabs(browser, contents, scripts) {
  const folder = scratch();
  const stdin = { contents, resolveDir: "." };
  buildSync({ stdin, bundle: true, globalName: "ours", outfile: join(folder, "ours.js") });
  const tags = ["ours.js", ...scripts.map((path) => pathToFileURL(path))].map(
    (src) => `<script src="${src}"></script>`,
  );
  writeFileSync(join(folder, "page.html"), `<!DOCTYPE html><meta charset="utf-8">${tags.join("")}`);
  return async (code, ...given) => {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(folder, "page.html")).href);
    // A new tab keeps the browser busy for a moment.
    await new Promise((resolve) => setTimeout(resolve, 500));
    return page.evaluate(code, ...given).finally(() => page.close());
  };
}
