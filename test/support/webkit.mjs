// WebKitGTK, driven by plain WebDriver calls. It has Safari's engine, but is not Safari.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { scratch } from "./browser.mjs";
import { onDisplay } from "./display.mjs";
import { until } from "./tab.mjs";
import { toolPath } from "./tools.mjs";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function call(method, url, body) {
  const response = await fetch(url, {
    method,
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(90_000),
  });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${url}: ${value.error}. ${value.message}`);
  return value;
}

function tabOf(session) {
  const post = (path, body = {}) => call("POST", `${session}/${path}`, body);
  const run = (work, ...args) => post("execute/sync", { script: `return (${work})(...arguments)`, args });
  // biome-ignore lint/performance/useDomNodeTextContent: only what is on screen counts
  const visibleText = () => run(() => document.body.innerText);
  const waitFor = (what, check) => until(async () => `${what}. The page says: ${await visibleText()}`, check);
  const count = (selector) =>
    run(
      (query) =>
        [...document.querySelectorAll(query)].filter((found) => found.getClientRects().length).length,
      selector,
    );
  async function act(selector, action, body) {
    const element = await post("element", { using: "css selector", value: selector });
    await run((found) => found.scrollIntoView({ block: "center" }), element);
    await post(`element/${Object.values(element)[0]}/${action}`, body);
  }
  const tab = {
    post,
    run,
    text: (selector) => run((query) => document.querySelector(query).textContent, selector),
    shows: (selector, times = 1) =>
      waitFor(`${times} of ${selector}`, async () => (await count(selector)) === times),
    state: (name) => tab.shows(`body[data-state=${name}]`),
    async open(url) {
      await post("url", { url });
      await tab.state("locked");
    },
    async click(selector) {
      await tab.shows(`${selector}:not(:disabled)`);
      await act(selector, "click");
    },
    async type(selector, text) {
      await tab.shows(selector);
      await act(selector, "value", { text });
    },
    pick: (selector, path) => act(selector, "value", { text: path }),
  };
  return tab;
}

/** Runs `work` with a tab in a browser of its own. */
export async function inWebKit(work) {
  const [port, home] = [await freePort(), scratch()];
  const env = {
    ...(await onDisplay()),
    HOME: home,
    XDG_DATA_HOME: home,
    XDG_CACHE_HOME: home,
    XDG_CONFIG_HOME: home,
  };
  const driver = spawn(toolPath("webkit"), [`--port=${port}`], { env, stdio: "ignore" });
  const base = `http://127.0.0.1:${port}`;
  let session;
  try {
    await until(
      () => "WebKitWebDriver",
      () => call("GET", `${base}/status`).catch(() => null),
    );
    const { sessionId } = await call("POST", `${base}/session`, { capabilities: {} });
    session = `${base}/session/${sessionId}`;
    // The stable ids are promised for a window of this width.
    await call("POST", `${session}/window/rect`, { width: 1280, height: 1000 });
    const tab = tabOf(session);
    await work(tab);
  } finally {
    if (session) await call("DELETE", session).finally(() => driver.kill());
    else driver.kill();
  }
}
