// A hosted copy, behind the server of `npm start`, which redirects addresses that end in ".html".
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { builtPage, downloads, isFirefox, launch, scratch } from "../support/browser.mjs";
import { Tab, until } from "../support/tab.mjs";

const test = suite("the installed copy");
const { start_url: START } = JSON.parse(readFileSync("out/manifest.webmanifest"));
const release = (name) => String(builtPage()).replace("<title>SecurePass", `<title>${name}`);

async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  function close() {
    const closed = once(server.close(), "close");
    server.closeAllConnections();
    return closed;
  }
  return { origin, close };
}

/** Gives the function that stops it. */
async function runServe(folder, origin) {
  const flags = ["--listen", origin.replace("http", "tcp"), "--no-clipboard", "--no-port-switching"];
  const child = spawn(process.execPath, ["node_modules/serve/build/main.js", folder, ...flags], {
    env: { ...process.env, NO_UPDATE_CHECK: "1" },
    stdio: "ignore",
  });
  const ended = once(child, "exit");
  const stop = () => {
    child.kill("SIGKILL");
    return ended;
  };
  process.on("exit", stop);
  await until(
    () => "serve",
    () => fetch(origin).catch(() => null),
  );
  return stop;
}

async function inBrowser(userDataDir, work) {
  const browser = await launch({ userDataDir });
  try {
    await work(browser);
  } finally {
    await browser.close();
  }
}

async function installErrors(page) {
  const session = await page.createCDPSession();
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  return installabilityErrors.map(({ errorId }) => errorId);
}

const reports = (page, text) =>
  page.waitForFunction(
    (start) => document.getElementById("install-status").textContent.startsWith(start),
    {},
    text,
  );

test("it installs, takes a new release, and after a restart opens and unlocks with the server stopped", async () => {
  const [folder, profile] = [scratch(), scratch()];
  cpSync("out", folder, { recursive: true });
  const { origin, close } = await listen();
  await close();
  const stop = await runServe(folder, origin);
  await inBrowser(profile, async (browser) => {
    const tab = await (await Tab.open(browser, { url: origin })).create();
    await tab.add({ title: "Mail" });
    if (!isFirefox) assert.ok((await installErrors(tab.page)).includes("no-manifest"));
    await tab.page.goto(`${origin}/install.html`);
    await reports(tab.page, "Ready");
    if (!isFirefox) assert.equal(await installErrors(tab.page), []);
    writeFileSync(join(folder, "index.html"), release("Second"));
    await tab.page.goto(origin);
    await until(
      () => "the new release to be kept",
      () => tab.run(async () => (await (await caches.match("./")).text()).includes("<title>Second")),
    );
    assert.equal(tab.faults, []);
  });
  await stop();
  await inBrowser(profile, async (browser) => {
    for (const path of [START, "", "index.html?from=bookmark#top", "install.html"]) {
      const tab = await Tab.open(browser, { url: `${origin}/${path}`, downloads });
      assert.is(await tab.page.title(), "Second", path);
      if (path !== START) continue;
      await tab.unlock();
      await tab.says(/Mail/);
      assert.is(String(await tab.download("#download-page")), release("Second"));
    }
  });
});

test("in a folder of a plain host, the app's start registers by itself, and a bad answer spares the copy", async () => {
  const types = { ".js": "text/javascript", ".css": "text/css", ".png": "image/png" };
  let answer = (response) => response.writeHead(503).end();
  const { origin, close } = await listen(({ url }, response) => {
    const name = url.replace("/vault/", "");
    response.setHeader("content-type", types[extname(name)] ?? "text/html");
    response.setHeader("x-frame-options", "DENY");
    if (name === "") answer(response);
    else response.end(name.includes("/") ? "" : readFileSync(`out/${name}`));
  });
  await inBrowser(scratch(), async (browser) => {
    const page = await browser.newPage();
    await page.goto(`${origin}/vault/install.html`);
    await reports(page, "This did not work");
    answer = (response) => response.end(release("First"));
    await page.goto(`${origin}/vault/${START}`);
    await page.waitForSelector("body[data-state=locked]");
    for (answer of [
      (response) => response.writeHead(503).end(release("Error")),
      (response) => response.end("<title>For sale</title>"),
      (response) => response.end(release("Half").slice(0, -1000)),
      () => {},
    ]) {
      await page.goto(`${origin}/vault/`);
      assert.is(await page.title(), "First", String(answer));
    }
    assert.is(
      await page.evaluate(async () => (await caches.match("./")).headers.get("x-frame-options")),
      "DENY",
    );
    await close();
  });
});

test("the worker's published hash is right", () => {
  const hash = createHash("sha256").update(readFileSync("out/service-worker.js")).digest("hex");
  assert.is(readFileSync("out/service-worker.js.sha256", "utf8"), `${hash}  service-worker.js\n`);
});

test.run();
