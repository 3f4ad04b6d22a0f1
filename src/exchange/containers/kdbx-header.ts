// biome-ignore-all lint/style/noNonNullAssertion: a missing field throws, and openKdbx reports that as damage
// The clear start of a KeePass database. Nothing in it is authenticated until a key has been derived.
import type { Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, fromUtf8, toHex } from "../../crypto/bytes.ts";
import { aesKdf, decryptAes, digest } from "../../crypto/kdbx.ts";
import { argon2, checkArgon2Cost } from "../../crypto/own/argon2.ts";
import { chaCha20 } from "../../crypto/own/streams.ts";
import { decryptTwofish } from "../../crypto/own/twofish.ts";

/** A header's values, by number or by name. */
export type Fields = Record<number | string, Bytes>;
export type Kdf = (secret: Bytes, work: Work) => Promise<Bytes>;
type Decrypt = (key: Bytes, iv: Bytes, data: Bytes) => Bytes | Promise<Bytes>;

/** Reads bytes in order, and throws past their end. `sized` reads a length, then that many. */
export interface Cursor {
  take(length: number): Bytes;
  sized(width?: number): Bytes;
  at(): number;
}

/** What the header says of how to decrypt the rest. */
export interface Header {
  isVersion4: boolean;
  bytes: Bytes;
  fields: Fields;
  kdf: Kdf;
  decrypt: Decrypt;
  isPadded: boolean;
}

/** The numbers of the header's fields. */
export const FIELD = {
  cipher: 2,
  gzip: 3,
  seed: 4,
  salt: 5,
  rounds: 6,
  iv: 7,
  streamKey: 8,
  start: 9,
  stream: 10,
  kdf: 11,
};

export const AES = "31c1f2e6bf714350be5805216afc5aff";
export const AES_KDF = "c9d9f39a628a4460bf740d08c18a4fea";
export const ARGON2ID = "9e298b1956db4773b23dfc3ec6f0a1e6";
const KEEPASSXC_AES_KDF = "7c02bb8279a74ac0927d114a00648238";
const ARGON2D = "ef636ddf8c29444b91f7a9a403e30a0c";
const CHACHA20 = "d6038a2b8b6f4cb5a524339a31dbb59a";
const TWOFISH = "ad68f29f576f4bb9a36ad47af965346c";

const CIPHERS: Record<string, Decrypt> = {
  [AES]: decryptAes,
  [TWOFISH]: decryptTwofish,
  [CHACHA20]: (key, iv, data) => chaCha20(key, iv)(data),
};

/** The refusal of a database that needs something that we lack. */
export const unusable = (what: string): Problem =>
  new Problem(
    "foreign",
    `This KeePass database ${what}. In KeePass, save a copy as KDBX 4 with AES and Argon2.`,
  );

/** The number that these bytes make, the lowest first. */
export const toNumber = (bytes: Bytes): number => bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);

export const hasSameBytes = (a: Bytes, b: Bytes): boolean => toHex(a) === toHex(b);

/** Throws unless the checksums are equal. */
export function expectSame(a: Bytes, b: Bytes): void {
  if (!hasSameBytes(a, b)) throw new RangeError("Bad checksum");
}

export function cursor(bytes: Bytes): Cursor {
  let at = 0;
  const take = (length: number): Bytes => {
    at += length;
    if (at > bytes.length) throw new RangeError("Cut short");
    return bytes.subarray(at - length, at);
  };
  return { take, sized: (width = 4) => take(toNumber(take(width))), at: () => at };
}

/** Reads fields up to the one that ends them. Each has a length of `width` bytes. */
export function readFields(input: Cursor, width: number): Fields {
  const fields: Fields = {};
  while (!fields[0]) fields[toNumber(input.take(1))] = input.sized(width);
  return fields;
}

function readAesKdf(salt: Bytes, count: Bytes): Kdf {
  const rounds = toNumber(count);
  if (rounds > 300_000_000)
    throw new Problem("limit", "This file asks for over 300 million AES-KDF rounds. Lower that in KeePass.");
  return (secret, work) => aesKdf(secret, salt, rounds, work);
}

/** The KDF that the header's settings name. Throws a Problem for an unknown or too costly one. */
export function readKdf(dictionary: Bytes): Kdf {
  const input = cursor(dictionary.subarray(2));
  const named: Fields = {};
  while (input.take(1)[0]) named[fromUtf8(input.sized())] = input.sized();
  const uuid = toHex(named.$UUID!);
  if (uuid === AES_KDF || uuid === KEEPASSXC_AES_KDF) return readAesKdf(named.S!, named.R!);
  if (uuid !== ARGON2D && uuid !== ARGON2ID) throw unusable("derives its key with a plug-in");
  const cost = {
    version: toNumber(named.V!),
    memory: Math.floor(toNumber(named.M!) / 1024),
    iterations: toNumber(named.I!),
    parallelism: toNumber(named.P!),
  };
  checkArgon2Cost(cost);
  const type = uuid === ARGON2D ? "d" : "id";
  return (password, work) =>
    argon2({ ...cost, type, password, salt: named.S!, secret: named.K, data: named.A }, work);
}

/** Leaves `input` after the header. All that can be refused without a key is refused here. */
export async function readHeader(file: Bytes, input: Cursor): Promise<Header> {
  const start = input.take(12);
  const version = toNumber(start.subarray(10));
  if (start[4] === 0x65) throw unusable("is from KeePass 1");
  if (version > 4) throw unusable("is in a format newer than KDBX 4");
  const isVersion4 = version === 4;
  const fields = readFields(input, isVersion4 ? 4 : 2);
  const bytes = file.subarray(0, input.at());
  if (isVersion4) expectSame(await digest(256, bytes), input.take(32));
  const cipher = toHex(fields[FIELD.cipher]!);
  const decrypt = CIPHERS[cipher];
  if (!decrypt) throw unusable("uses a plug-in's cipher");
  const kdf = isVersion4
    ? readKdf(fields[FIELD.kdf]!)
    : readAesKdf(fields[FIELD.salt]!, fields[FIELD.rounds]!);
  return { isVersion4, bytes, fields, kdf, decrypt, isPadded: cipher !== CHACHA20 };
}
