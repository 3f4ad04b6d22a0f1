// These files came out of a released page. If this fails, mend the code: the files never change.
import { read } from "../support/exports.mjs";
import { assert, fixture, quickCrypto, suite } from "../support/vault.mjs";

const test = suite("frozen files");
const { passphrase, recoveryKey, ...expected } = JSON.parse(fixture("v2/expected.json"));

for (const [file, secret] of [
  ["backup.json", passphrase],
  ["portable.html", recoveryKey],
]) {
  test(`version 2 opens whole: ${file}`, async () => {
    const { record } = await read(fixture(`v2/${file}`));
    const { settings, deleted, entries } = (await quickCrypto.open(record, secret, false)).contents;
    assert.equal({ settings, deleted: [...deleted], entries: [...entries.values()] }, expected);
  });
}

test.run();
