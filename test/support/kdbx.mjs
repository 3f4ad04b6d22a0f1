// KeePass databases for the tests: by kdbxweb, and by hand where a file must be odd.
import { createCipheriv, createHash, createHmac } from "node:crypto";
import { gzipSync } from "node:zlib";
import outside from "hash-wasm";
import kdbxweb from "kdbxweb";
import { EMPTY_CONTENT } from "../../src/vault/entries/content.ts";
import { NOW, RICH } from "./vault.mjs";

export { kdbxweb };

kdbxweb.CryptoEngine.setArgon2Impl(
  async (password, salt, memorySize, iterations, hashLength, parallelism, type) => {
    const cost = { memorySize, iterations, hashLength, parallelism, outputType: "binary" };
    const derive = type === 0 ? outside.argon2d : outside.argon2id;
    return (await derive({ ...cost, password: new Uint8Array(password), salt: new Uint8Array(salt) })).slice()
      .buffer;
  },
);

export const credentials = (password, keyFile) =>
  new kdbxweb.Credentials(
    password === undefined ? null : kdbxweb.ProtectedValue.fromString(password),
    keyFile,
  );

const version = (at, content) => ({ ...EMPTY_CONTENT, ...content, at });
const timeline = (id, trashed, ...versions) => ({ id, createdAt: NOW, trashed, versions });

export const TIMELINES = [
  timeline(
    "000102030405060708090a0b0c0d0e0f",
    false,
    version(NOW + 9000, RICH),
    version(NOW + 5000, { ...RICH, password: "older\r\n\u0001" }),
    version(NOW, { title: "First", password: "oldest" }),
  ),
  timeline("any text 🔑", false, version(NOW, { title: "Bare", totp: "jbsw y3dp ehpk 3pxp" })),
  timeline("", false, version(NOW, {})),
  timeline("gone", true, version(NOW, { title: "Gone", password: "e\u0301 last" })),
];

export const withoutIds = (entries) =>
  entries.map(({ createdAt, trashed, versions }) => ({
    createdAt,
    trashed,
    versions: versions.map((one) => ({ ...one, source: "" })),
  }));

/** With history, an empty protected value, a protected attachment and an entry in the recycle bin. */
export async function byKdbxweb({ major = 4, cipher = "Aes", kdf = "Aes", gzip = 1, password, keyFile }) {
  const { Consts, Int64, ProtectedValue, VarDictionary } = kdbxweb;
  const database = kdbxweb.Kdbx.create(credentials(password, keyFile), "test");
  database.setVersion(major);
  database.header.dataCipherUuid = new kdbxweb.KdbxUuid(Consts.CipherId[cipher]);
  database.header.compression = gzip;
  if (major === 3) database.header.keyEncryptionRounds = 10;
  else database.setKdf(Consts.KdfId[kdf]);
  if (major === 4 && kdf === "Aes")
    database.header.kdfParameters.set("R", VarDictionary.ValueType.UInt64, new Int64(10));
  const add = (title, secret) => {
    const entry = database.createEntry(database.getDefaultGroup());
    entry.fields.set("Title", title).set("Password", ProtectedValue.fromString(secret));
    return entry;
  };
  const first = add("Mail", "older");
  first.pushHistory();
  first.fields.set("Password", ProtectedValue.fromString(RICH.password));
  first.fields.set("otp", ProtectedValue.fromString(RICH.totp)).set("PIN", ProtectedValue.fromString("0042"));
  first.tags = ["home"];
  first.binaries.set("scan.pdf", await database.createBinary(ProtectedValue.fromString("attached")));
  add("Empty", "");
  database.remove(add("Gone", "пароль 🔑"));
  return new Uint8Array(await database.save());
}

export const hex = (text) => Buffer.from(text, "hex");
export const le = (value, width) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, width);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hash = (name, ...parts) =>
  createHash(name)
    .update(join(...parts))
    .digest();
const field = (id, value) => join([id], le(value.length, 4), value);

export const AES_KDF = { $UUID: hex("c9d9f39a628a4460bf740d08c18a4fea"), R: le(0, 8), S: Buffer.alloc(32) };
export const ARGON2 = {
  $UUID: hex("ef636ddf8c29444b91f7a9a403e30a0c"),
  ...{ V: le(0x13, 4), M: le(8192, 8), I: le(1, 8), P: le(1, 4), S: Buffer.alloc(32) },
};

export const innerBytes = (xml, stream = 3) =>
  join(field(1, le(stream, 4)), field(2, Buffer.alloc(64)), field(0, ""), xml);

function encryptAes(key, iv, plain) {
  const aes = createCipheriv("aes-256-cbc", key, iv);
  return join(aes.update(plain), aes.final());
}

/** Version 4, with sound checksums around any content. It opens with "pw" if the KDF is AES-KDF of no rounds. */
export function byHand(
  inner,
  { cipher = "31c1f2e6bf714350be5805216afc5aff", kdf = AES_KDF, encrypt = encryptAes } = {},
) {
  const [seed, iv] = [Buffer.alloc(32, 1), Buffer.alloc(16, 2)];
  const settings = Object.entries(kdf).map(([name, value]) =>
    join(field({ 4: 4, 8: 5 }[value.length] ?? 0x42, name), le(value.length, 4), value),
  );
  const header = join(
    hex("03d9a29a67fb4bb500000400"),
    ...[field(2, hex(cipher)), field(3, le(1, 4)), field(4, seed), field(7, iv)],
    ...[field(11, join([0, 1], ...settings, [0])), field(0, "")],
  );
  const derived = hash("sha256", hash("sha256", hash("sha256", "pw")));
  const sign = (index, ...parts) =>
    createHmac("sha256", hash("sha512", le(index, 8), hash("sha512", seed, derived, [1])))
      .update(join(...parts))
      .digest();
  const blocks = [encrypt(hash("sha256", seed, derived), iv, gzipSync(inner)), ""].map((block, index) => {
    const sized = join(le(block.length, 4), block);
    return join(sign(index, le(index, 8), sized), sized);
  });
  return join(header, hash("sha256", header), sign(-1, header), ...blocks);
}
