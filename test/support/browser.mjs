// Starts real browsers and a server for the built page.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Tab } from "./tab.mjs";
import { toolPath } from "./tools.mjs";

export const isFirefox = process.env.SECUREPASS_BROWSER === "firefox";
export const FILE_URL = pathToFileURL(resolve("out/index.html")).href;
export const builtPage = () => readFileSync("out/index.html");

const scratchRoot = mkdtempSync(join(tmpdir(), "securepass-"));
process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true, maxRetries: 3 }));
export const scratch = () => mkdtempSync(join(scratchRoot, "t"));
export const downloads = scratch();

const downloadBehavior = { policy: "allow", downloadPath: downloads };

export function launch(options = {}) {
  if (isFirefox) {
    const extraPrefsFirefox = {
      "security.fileuri.strict_origin_policy": true,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
      "browser.download.alwaysOpenPanel": false,
    };
    return puppeteer.launch({
      browser: "firefox",
      executablePath: toolPath("firefox"),
      extraPrefsFirefox,
      ...options,
    });
  }
  const args = [
    "--disable-quic",
    "--disable-component-update",
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  return puppeteer.launch({ executablePath: toolPath("chromium"), args, downloadBehavior, ...options });
}

/** Serves the built page on loopback, and notes the path of every request. */
export async function serve() {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(200, { "content-type": "text/html", connection: "close" }).end(builtPage());
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  server.unref();
  return { url: `http://127.0.0.1:${server.address().port}/`, requests, close: () => server.close() };
}

/**
 * A suite whose tests get `visit(options)`, which opens the page in a browser profile of its own.
 * Any script error or policy violation fails the test.
 */
export function browserSuite(name) {
  const group = suite(name);
  let browser;
  group.before(async () => {
    browser = await launch();
  });
  group.after(() => browser.close());

  function test(title, body) {
    group(title, async () => {
      const tabs = [];
      const profiles = [];
      async function visit({ beside, ...options } = {}) {
        const profile =
          beside?.page.browserContext() ??
          (await browser.createBrowserContext(isFirefox ? {} : { downloadBehavior }));
        if (!beside) profiles.push(profile);
        tabs.push(await Tab.open(profile, { url: FILE_URL, downloads, ...options }));
        return tabs.at(-1);
      }
      try {
        await body(visit);
        assert.equal(
          tabs.flatMap((tab) => tab.faults),
          [],
        );
      } finally {
        for (const profile of profiles) await profile.close();
      }
    });
  }
  test.run = group.run;
  return test;
}
