import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { inPageHelpers } from "../support/in-page.mjs";
import { vaultPage } from "../support/pages.mjs";
import { PASSPHRASE, quickCrypto, titlesOf } from "../support/vault.mjs";

const test = browserSuite("two tabs");

test("200 interleaved saves in two real tabs: none lost", async (visit) => {
  const one = await vaultPage(visit, [], { before: inPageHelpers });
  const two = await (await visit({ beside: one, before: inPageHelpers })).unlock();
  const titles = ["one", "two"].map((name) =>
    Array.from({ length: 100 }, (_, number) => `${name} ${number}`),
  );
  async function addAll(list) {
    for (const title of list) await work.add(title);
  }
  await Promise.all([one.run(addAll, titles[0]), two.run(addAll, titles[1])]);
  for (const tab of [one, two]) await tab.says(/200 entries/);
  const { data } = await quickCrypto.open(
    JSON.parse(await two.download("#export-backup")),
    PASSPHRASE,
    false,
  );
  assert.equal(titlesOf(data), titles.flat().sort());
  const order = data.all.map(({ content }) => content.title.slice(0, 3));
  const turns = order.filter((tab, index) => index > 0 && tab !== order[index - 1]).length;
  console.log(`\n  The writer changed ${turns} times.`);
  assert.ok(turns > 10);
});

test.run();
