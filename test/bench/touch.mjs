// Unlocking 1,000 entries by touch and by passphrase, in turns, with the CPU slowed four times.
import { fileURLToPath } from "node:url";
import { addAuthenticator, BUILT_IN, serveAtLocalhost } from "../support/authenticators.mjs";
import { downloads, launch, scratch } from "../support/browser.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { PASSPHRASE, Tab } from "../support/tab.mjs";
import { benchEntries } from "./entries.mjs";
import * as measures from "./measures.mjs";
import { median, target } from "./side-by-side.mjs";

const RUNS = 7;

/** Runs in the page. The virtual authenticator answers at once, so a person's time to touch is not in it. */
const unlockByTouch = () =>
  timed(async () => {
    work.byId("unlock-passkey").click();
    await work.when(() => document.querySelector("#entries [data-id]"));
    await afterDrawing();
  });

/** The vault is made on the slowed CPU, so its KDF is calibrated for it, as on a slow phone. */
export async function benchTouch() {
  const browser = await launch({ userDataDir: scratch() });
  const before = `(${inPageHelpers})(); (${measures.timing})()`;
  const tab = await Tab.open(browser, { url: await serveAtLocalhost(), downloads, before });
  await addAuthenticator(tab, BUILT_IN);
  await tab.page.emulateCPUThrottling(4);
  await tab.create();
  const rows = benchEntries(1000).map((entry) => `"${Object.values(entry).join('","')}"`);
  await tab.run(measures.importFile, `title,username,password,url,notes,folder\n${rows.join("\n")}`);
  await tab.click("#open-settings");
  await tab.click("#enable-passkey");
  await tab.fill("#passkey-passphrase", PASSPHRASE);
  await tab.click("#passkey-confirm");
  await tab.says(/Unlock by touch is on/);
  const times = { touch: [], passphrase: [] };
  for (let run = 0; run < RUNS; run++) {
    await tab.reload();
    times.touch.push((await tab.run(unlockByTouch)).time);
    await tab.reload();
    times.passphrase.push((await tab.run(measures.unlock, PASSPHRASE)).time);
  }
  await browser.close();
  const [touch, passphrase] = Object.values(times).map(median);
  console.log(
    `\nUnlocking takes ${touch.toFixed(0)} ms by touch, and ${passphrase.toFixed(0)} ms by passphrase.`,
  );
  target("unlock by touch ÷ by passphrase", touch / passphrase, 0.5);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await benchTouch();
