// Chromium and Firefox as people run them: with a window, a new profile, and none of automation's settings.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import puppeteer from "puppeteer-core";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { downloads, FILE_URL, scratch } from "./browser.mjs";
import { onDisplay } from "./display.mjs";
import { Tab, until } from "./tab.mjs";
import { toolPath } from "./tools.mjs";

// The browsers' own calls home end at this proxy.
const deadEnd = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
await once(deadEnd, "listening");
const proxyPort = deadEnd.unref().address().port;

async function startChromium(profile, { refusesDownloads }) {
  const browser = await puppeteer.launch({
    executablePath: toolPath("chromium"),
    env: await onDisplay(),
    headless: false,
    defaultViewport: null,
    downloadBehavior: refusesDownloads ? { policy: "deny" } : { policy: "allow", downloadPath: downloads },
    ignoreDefaultArgs: true,
    args: [
      `--user-data-dir=${profile}`,
      `--proxy-server=127.0.0.1:${proxyPort}`,
      "--no-first-run",
      "--password-store=basic",
      "--window-size=1400,1100",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      "about:blank",
    ],
  });
  const session = await browser.target().createCDPSession();
  async function counted(query, label) {
    const { histograms } = await session.send("Browser.getHistograms", { query });
    return histograms.some(({ name, count }) => name === query && count > 0) ? [label] : [];
  }
  return {
    browser,
    close: () => browser.close(),
    prompts: async () => [
      ...(await counted("PasswordBubble.DisplayDisposition", "password")),
      ...(await counted("Permissions.Prompt.Shown", "permission")),
    ],
    async savePassword(url, username, password) {
      const page = await browser.newPage();
      await page.goto("chrome://password-manager");
      const login = { url, username, password, note: "", useAccountStore: false };
      await page.evaluate((given) => chrome.passwordsPrivate.addPassword(given), login);
      await until(
        () => "the saved password",
        () => page.evaluate(async () => (await chrome.passwordsPrivate.getSavedPasswordList()).length),
      );
      await page.close();
    },
  };
}

const FIREFOX_PREFS = {
  "remote.prefs.recommended": false,
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": proxyPort,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": proxyPort,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "browser.preonboarding.enabled": false,
  "browser.aboutwelcome.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "browser.download.folderList": 2,
  "browser.download.dir": downloads,
};

/** Puppeteer's own launch would switch the password manager off. */
async function startFirefox(profile, { prefs, refusesDownloads }) {
  const lines = Object.entries({ ...FIREFOX_PREFS, ...prefs }).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const flags =
    "--no-remote --remote-debugging-port 0 --remote-allow-system-access --width 1400 --height 1100";
  const child = spawn(toolPath("firefox"), ["--profile", profile, ...flags.split(" "), "about:blank"], {
    env: await onDisplay(),
    stdio: ["ignore", "ignore", "pipe"],
  });
  const stop = () => child.kill();
  process.on("exit", stop);
  const ended = once(child, "exit").then(() => process.off("exit", stop));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const [address] = await until(
    () => `Firefox to start: ${log}`,
    () => /ws:\S+(?=\n)/.exec(log),
  );
  const browser = await puppeteer.connect({
    browserWSEndpoint: `${address}/session`,
    protocol: "webDriverBiDi",
    defaultViewport: null,
  });
  const send = async (...command) => (await browser.connection.send(...command)).result;
  if (refusesDownloads) await send("browser.setDownloadBehavior", { downloadBehavior: { type: "denied" } });
  const [{ context }] = (await send("browsingContext.getTree", { "moz:scope": "chrome" })).contexts;
  async function inBrowserWindow(work, ...args) {
    const expression = `(${work})(...${JSON.stringify(args)})`;
    const answer = await send("script.evaluate", { expression, target: { context }, awaitPromise: true });
    if (answer.exceptionDetails) throw new Error(answer.exceptionDetails.text);
    return answer.result.value;
  }
  await inBrowserWindow(() => {
    window.promptsShown = [];
    PopupNotifications.panel.addEventListener("popupshowing", ({ target }) =>
      promptsShown.push(...[...target.children].map((prompt) => prompt.getAttribute("popupid"))),
    );
  });
  return {
    browser,
    close: () => browser.close().then(() => ended),
    prompts: async () => [...new Set(JSON.parse(await inBrowserWindow(() => JSON.stringify(promptsShown))))],
    savePassword: (url, ...login) =>
      inBrowserWindow(
        async (origin, username, password) => {
          const info = Cc["@mozilla.org/login-manager/loginInfo;1"].createInstance(Ci.nsILoginInfo);
          info.init(origin, "", null, username, password, "", "");
          await Services.logins.addLoginAsync(info);
        },
        new URL(url).origin,
        ...login,
      ),
  };
}

const STARTERS = { chromium: startChromium, firefox: startFirefox };

/**
 * A suite whose tests run in each browser, or in `only`. They get its `name`, `profile`, `visit(options)`,
 * `savePassword(url, username, password)`, and `prompts()`, the kinds of prompt that it has shown so far.
 */
export function windowedSuite(title) {
  const group = suite(title);
  function test(claim, body, { only, ...settings } = {}) {
    for (const name of only ? [only] : Object.keys(STARTERS)) {
      group(`${name}: ${claim}`, async () => {
        const profile = scratch();
        const started = await STARTERS[name](profile, settings);
        const tabs = [];
        async function visit(options) {
          tabs.push(
            await Tab.open(started.browser, { url: FILE_URL, downloads, viewport: null, ...options }),
          );
          return tabs.at(-1);
        }
        try {
          await body({ ...started, name, profile, visit });
          assert.equal(
            tabs.flatMap((tab) => tab.faults),
            [],
          );
        } finally {
          await started.close();
        }
      });
    }
  }
  test.run = group.run;
  return test;
}
