// A host that adds a comment after the charset, and a script of its own, to every page that it serves.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checkCopy } from "../../src/cli/check-copy.ts";
import { builtPage, downloads, launch, scratch } from "../support/browser.mjs";
import { Tab, until } from "../support/tab.mjs";

const test = suite("a host that adds things");
const TYPES = { ".js": "text/javascript", ".css": "text/css", ".png": "image/png", ".html": "text/html" };
const SCRIPTS = `\n<script src="/host.js"></script><script>localStorage.hostRan = "inline"</script>\n`;

const withAdditions = (page) =>
  page
    .replace('<meta charset="utf-8">', "$&\n<!-- This site is hosted by a mock. -->")
    .replace("</head>", `<style>p { top: 0 }</style>${SCRIPTS}</head>`)
    .replace("<body>", '<body class="hosted"><div id="notice-of-the-host"></div>')
    .replace("</body></html>", `${SCRIPTS}</body>\n</html>\n<!-- Served in 1 ms. -->`)
    .replace("</body>\n</html>\n", (end) => SCRIPTS + end);

function answerTo(url) {
  if (url === "/host.js") return { type: TYPES[".js"], body: 'localStorage.hostRan = "file";' };
  const path = url === "/" ? "out/index.html" : `out${url}`;
  const type = TYPES[extname(path)] ?? "application/manifest+json";
  if (!existsSync(path)) return { type, body: "" };
  const bytes = readFileSync(path);
  return { type, body: type === "text/html" ? withAdditions(String(bytes)) : bytes };
}

/** Runs `work` with a fresh browser, the host's address, and the function that stops the host. */
async function withHost(work) {
  const server = createServer(({ url }, response) => {
    const { type, body } = answerTo(url);
    response.writeHead(200, { "content-type": type }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const stop = () => server.close().closeAllConnections();
  const browser = await launch({ userDataDir: scratch() });
  try {
    await work(browser, `http://127.0.0.1:${server.address().port}`, stop);
  } finally {
    await browser.close();
    stop();
  }
}

test("the page and a portable vault are downloaded as they were published", () =>
  withHost(async (browser, url) => {
    const tab = await Tab.open(browser, { url, downloads });
    assert.ok(await tab.page.$("#notice-of-the-host"), "the host added nothing");
    assert.ok(builtPage().equals(await tab.download("#download-page")));
    await tab.create();
    const release = { version: "", page: builtPage(), generator: readFileSync("out/generator.html") };
    assert.match(
      checkCopy(await tab.download("#export-portable"), release).message,
      /^is the page .* with data/,
    );
    assert.is(await tab.run(() => localStorage.getItem("hostRan")), null);
  }));

test("it installs, runs none of the host's scripts, and opens offline", async () => {
  for (const entrance of ["install.html", "start.html"])
    await withHost(async (browser, url, stop) => {
      const page = await browser.newPage();
      await page.goto(`${url}/${entrance}`);
      const isReady = () => /^Ready/.test(document.getElementById("install-status")?.textContent);
      await until(
        () => `${entrance} to finish`,
        () => (entrance === "start.html" ? page.url() === `${url}/` : page.evaluate(isReady)),
      );
      stop();
      const tab = await Tab.open(browser, { url, downloads });
      assert.is(await tab.run(() => localStorage.getItem("hostRan")), null, entrance);
      assert.ok(builtPage().equals(await tab.download("#download-page")));
    });
});

test.run();
