import { breathe, type Work } from "../../base/batches.ts";
import { type Bytes, concat, fromHex, toBase64, toUtf8 } from "../../crypto/bytes.ts";
import { aesCbc, digest } from "../../crypto/kdbx.ts";
import { checkArgon2, hasFastArgon2 } from "../../crypto/own/argon2.ts";
import { le32 } from "../../crypto/own/words.ts";
import { randomBytes } from "../../crypto/random.ts";
import { AES, AES_KDF, ARGON2ID, FIELD, readKdf } from "../containers/kdbx-header.ts";
import {
  CHACHA20_STREAM,
  compositeKey,
  expandKey,
  HEADER_INDEX,
  innerStream,
  le64,
} from "../containers/kdbx-key.ts";
import { SECONDS_FROM_YEAR_1_TO_1970 } from "../managers/keepass-extras.ts";
import type { Deletion, Outgoing } from "./exported.ts";
import { keePassParts } from "./keepass-xml.ts";

const [UINT32, UINT64, BYTES] = [0x04, 0x05, 0x42];
const SIGNATURE = "03d9a29a67fb4bb5";
const BLOCK_SIZE = 2 ** 20;

// Autofill on an iPhone runs out of memory near 64 MiB, so passes make up for it.
const ARGON2_MEMORY = 32 * 2 ** 20;
const ARGON2_PASSES = 24;

const sized = (bytes: Bytes): Bytes => concat([le32(bytes.length), bytes]);
const headerField = (id: number, value: Bytes): Bytes => concat([Uint8Array.of(id), sized(value)]);
const parameter = (type: number, name: string, value: Bytes): Bytes =>
  concat([headerField(type, toUtf8(name)), sized(value)]);

/** Without WebAssembly, Argon2 can take minutes, so AES-KDF stands in. */
function kdfSettings(): Bytes {
  const cost = hasFastArgon2()
    ? [
        parameter(BYTES, "$UUID", fromHex(ARGON2ID)),
        parameter(UINT32, "V", le32(0x13)),
        parameter(UINT64, "M", le64(ARGON2_MEMORY)),
        parameter(UINT64, "I", le64(ARGON2_PASSES)),
        parameter(UINT32, "P", le32(1)),
      ]
    : [parameter(BYTES, "$UUID", fromHex(AES_KDF)), parameter(UINT64, "R", le64(10_000_000))];
  return concat([Uint8Array.of(0, 1), ...cost, parameter(BYTES, "S", randomBytes(32)), Uint8Array.of(0)]);
}

async function packEntries(entries: Outgoing[], deleted: Deletion[], work: Work): Promise<Bytes> {
  const key = randomBytes(64);
  const stream = await innerStream(CHACHA20_STREAM, key);
  const parts = keePassParts(entries, deleted, {
    time: (time) => toBase64(le64(Math.floor(time / 1000) + SECONDS_FROM_YEAR_1_TO_1970)),
    secret: (text) => `<Value Protected="True">${toBase64(stream(toUtf8(text)))}</Value>`,
  });
  const plain = [headerField(1, le32(CHACHA20_STREAM)), headerField(2, key), headerField(0, le32())];
  for (const part of parts) {
    plain.push(toUtf8(part));
    if (plain.length % 500 === 0) await breathe(work, 1);
  }
  const packed = new Blob([concat(plain)]).stream().pipeThrough(new CompressionStream("gzip"));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}

/** The mark that leaves an entry out of reports needs version 4.1, which older apps may refuse. */
function versionFor(entries: Outgoing[]): Bytes {
  const minor = entries.some(({ versions }) => versions.some(({ skipHealth }) => skipHealth)) ? 1 : 0;
  return Uint8Array.of(minor, 0, 4, 0);
}

/** A KeePass database of these entries. Its password is the passphrase in NFC, which is what most keyboards type. */
export async function writeKdbx(
  entries: Outgoing[],
  passphrase: string,
  work: Work = {},
  deleted: Deletion[] = [],
): Promise<Bytes> {
  if (hasFastArgon2()) await checkArgon2();
  const [seed, iv, kdf] = [randomBytes(32), randomBytes(16), kdfSettings()];
  const header = concat([
    fromHex(SIGNATURE),
    versionFor(entries),
    headerField(FIELD.cipher, fromHex(AES)),
    headerField(FIELD.gzip, le32(1)),
    headerField(FIELD.seed, seed),
    headerField(FIELD.iv, iv),
    headerField(FIELD.kdf, kdf),
    headerField(0, toUtf8("\r\n\r\n")),
  ]);
  const keys = await expandKey(
    seed,
    await readKdf(kdf)(await compositeKey(passphrase.normalize("NFC")), work),
  );
  const body = await aesCbc("encrypt", keys.cipher, iv, await packEntries(entries, deleted, work));
  const parts = [header, await digest(256, header), await keys.sign(HEADER_INDEX, header)];
  for (let index = 0; index <= Math.ceil(body.length / BLOCK_SIZE); index++) {
    const block = sized(body.subarray(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE));
    parts.push(await keys.sign(index, le64(index), block), block);
  }
  return concat(parts);
}
