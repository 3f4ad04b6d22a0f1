import * as assert from "uvu/assert";
import { browserSuite } from "../support/browser.mjs";
import { readVault } from "../support/second-reader.mjs";
import { PASSPHRASE } from "../support/tab.mjs";

const test = browserSuite("the format document and the page");

test("a reader written from the document opens the page's backup and portable copy", async (visit) => {
  const typed = { title: "Büro </script> 🔑", username: "me", password: ' p"a\\ss ', notes: "one\ntwo" };
  const tab = await visit();
  // Typed decomposed and read composed, so that the page has to normalise as documented.
  const passphrase = `${PASSPHRASE}-café`.normalize("NFC");
  await tab.create(passphrase.normalize("NFD"));
  await tab.add(typed);
  for (const button of ["#export-backup", "#export-portable"]) {
    const { entries, damaged } = readVault(await tab.download(button), { passphrase });
    assert.is(damaged, 0);
    assert.is(entries.length, 1);
    const { title, username, password, notes } = entries[0].content;
    assert.equal({ title, username, password, notes }, typed);
  }
});

test.run();
