// What an open vault holds, and which secret each guarded request takes.
import { importKey, importVaultKey } from "../../src/crypto/keys.ts";
import { passkeyIdentity, passkeyPair } from "../../src/vault/keys/passkey.ts";
import { openedWith, startApp } from "../support/machine.mjs";
import { OTHER_PASSPHRASE } from "../support/tab.mjs";
import { assert, PASSPHRASE, refuses, suite } from "../support/vault.mjs";

const test = suite("guards of the keys");

/** Every key that can be reached from the value. */
function keysIn(value, visited = new Set()) {
  if (typeof value !== "object" || value === null || visited.has(value)) return [];
  visited.add(value);
  return value instanceof CryptoKey
    ? [value]
    : Object.values(value).flatMap((inner) => keysIn(inner, visited));
}

async function assertHoldsWorkingKey(tab, when) {
  await tab.settle();
  const extractable = keysIn(tab.context()).map((key) => key.extractable);
  assert.equal(extractable, [false], when);
}

async function unlockByTouch(tab) {
  const secret = () => new Uint8Array(32).fill(7);
  const passkey = { credentialId: secret(), prfSalt: secret(), host: "example.org" };
  const keyPair = await passkeyPair(secret(), passkey, { at: 0, device: "" });
  await tab.ask({ kind: "addDeviceSlot", secret: PASSPHRASE, keyPair, identity: passkeyIdentity(secret()) });
  await tab.app.lock();
  await tab.unlock(passkeyIdentity(secret()));
}

test("however a vault was opened or its key changed, it holds one key, which cannot be extracted", async () => {
  const tab = startApp();
  await tab.ask({ kind: "create", passphrase: PASSPHRASE });
  await assertHoldsWorkingKey(tab, "made");
  const { text } = await tab.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  await assertHoldsWorkingKey(tab, "with a recovery key");
  await unlockByTouch(tab);
  await assertHoldsWorkingKey(tab, "by touch");
  await tab.ask({ kind: "rekey", secret: PASSPHRASE, passphrase: OTHER_PASSPHRASE });
  await assertHoldsWorkingKey(tab, "under a new key");
  for (const secret of [OTHER_PASSPHRASE, text]) {
    await tab.app.lock();
    assert.equal(keysIn(tab.context()), []);
    await tab.unlock(secret);
    await assertHoldsWorkingKey(tab, "unlocked");
  }
});

test("a key's bytes are wiped as it is imported", async () => {
  const [one, other] = [new Uint8Array(32).fill(1), new Uint8Array(32).fill(2)];
  await importKey(one, "AES-GCM", ["encrypt"]);
  await importVaultKey(other);
  assert.equal([one, other], [new Uint8Array(32), new Uint8Array(32)]);
});

test("where the passphrase is asked for, neither another text nor a recovery key will do", async () => {
  const tab = await openedWith("Mail");
  const { text } = await tab.ask({ kind: "addRecoveryKey", secret: PASSPHRASE });
  const { record } = tab.store;
  for (const kind of ["checkPassphrase", "addRecoveryKey", "addDeviceSlot", "changeKdf", "rekey"])
    for (const secret of ["", OTHER_PASSPHRASE, text]) await refuses(tab.ask({ kind, secret }), "passphrase");
  assert.is(tab.store.record, record);
});

test("after a touch, several entries leave only once the passphrase has been typed", async () => {
  const tab = await openedWith("Mail", "Bank");
  await unlockByTouch(tab);
  const shareAll = () => tab.ask({ kind: "share", data: tab.data(), passphrase: OTHER_PASSPHRASE });
  await refuses(shareAll, "refused", /needs your passphrase/);
  await tab.ask({ kind: "checkPassphrase", secret: PASSPHRASE });
  assert.match((await shareAll()).join(""), '"SecurePass"');
});

test.run();
