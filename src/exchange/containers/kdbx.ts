// biome-ignore-all lint/style/noNonNullAssertion: a missing field throws, and openKdbx reports that as damage

import { mapInBatches, type Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, concat, fromBase64, fromUtf8 } from "../../crypto/bytes.ts";
import { digest } from "../../crypto/kdbx.ts";
import { le32 } from "../../crypto/own/words.ts";
import { checkSize } from "../../vault/entries/limits.ts";
import {
  type Cursor,
  cursor,
  expectSame,
  FIELD,
  type Header,
  hasSameBytes,
  readFields,
  readHeader,
  toNumber,
} from "./kdbx-header.ts";
import { compositeKey, expandKey, HEADER_INDEX, innerStream, type Keys, le64 } from "./kdbx-key.ts";
import { spellingsOf } from "./text.ts";
import { parseXml, textAt, type XmlNode } from "./xml.ts";

/** What opens a database: its password, its key file, or both. */
export interface KdbxOptions extends Work {
  password?: string;
  keyFile?: Bytes;
}

/** Version 4 signs each block. Version 3 numbers each, and hashes all but the last, which is empty. */
async function readBlocks(input: Cursor, keys?: Keys): Promise<Bytes> {
  const blocks: Bytes[] = [];
  while (blocks.at(-1)?.length !== 0) {
    const index = blocks.length;
    if (!keys) expectSame(input.take(4), le32(index));
    const check = input.take(32);
    const block = input.sized();
    if (keys) expectSame(check, await keys.sign(index, le64(index), le32(block.length), block));
    else expectSame(check, block.length > 0 ? await digest(256, block) : new Uint8Array(32));
    blocks.push(block);
  }
  return concat(blocks);
}

/** Null if the key is wrong. */
async function decryptBody(header: Header, body: Bytes, keys: Keys): Promise<Bytes | null> {
  const decrypt = async (data: Bytes): Promise<Bytes> =>
    header.decrypt(keys.cipher, header.fields[FIELD.iv]!, data);
  if (!header.isVersion4) {
    const input = cursor(await decrypt(body));
    return hasSameBytes(input.take(32), header.fields[FIELD.start]!) ? readBlocks(input) : null;
  }
  const input = cursor(body);
  if (!hasSameBytes(input.take(32), await keys.sign(HEADER_INDEX, header.bytes))) return null;
  const plain = await decrypt(await readBlocks(input, keys));
  return header.isPadded ? plain.subarray(0, -plain.at(-1)!) : plain;
}

/** To KeePass an empty password differs from none, so both are tried. */
async function unlock(header: Header, body: Bytes, options: KdbxOptions): Promise<Bytes> {
  const { password, keyFile } = options;
  if (password === undefined && !keyFile) {
    throw new Problem(
      "kdbxKey",
      "This KeePass database is locked. Give its password, its key file, or both.",
    );
  }
  for (const guess of password ? spellingsOf(password) : [undefined, ""]) {
    const derived = await header.kdf(await compositeKey(guess, keyFile), options);
    const plain = await decryptBody(header, body, await expandKey(header.fields[FIELD.seed]!, derived));
    if (plain) return plain;
  }
  throw new Problem(
    "kdbxKey",
    "Wrong password or key file. Try again. If the database needs a hardware key, save a copy without it first.",
  );
}

async function gunzip(packed: Bytes): Promise<Bytes> {
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  const chunks: Bytes[] = [];
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    checkSize(size);
    chunks.push(chunk.value);
  }
  return concat(chunks);
}

/** Some programs pad the data as for a block cipher, though ChaCha20 needs no padding. */
async function unpack(packed: Bytes): Promise<Bytes> {
  const last = packed.at(-1)!;
  const mayBePadded = last >= 1 && last <= 16 && packed.subarray(-last).every((byte) => byte === last);
  if (!mayBePadded) return gunzip(packed);
  return gunzip(packed.subarray(0, -last)).catch(() => gunzip(packed));
}

function findProtected(node: XmlNode, found: XmlNode[] = []): XmlNode[] {
  if (node.attributes && /\bProtected=.True/i.test(node.attributes)) found.push(node);
  for (const child of node.children) findProtected(child, found);
  return found;
}

async function openDatabaseFile(file: Bytes, options: KdbxOptions): Promise<XmlNode> {
  const input = cursor(file);
  const header = await readHeader(file, input);
  const { fields, isVersion4 } = header;
  const packed = await unlock(header, file.subarray(input.at()), options);
  const plain = toNumber(fields[FIELD.gzip]!) ? await unpack(packed) : packed;
  const inner = cursor(plain);
  const { 1: kind = fields[FIELD.stream], 2: key = fields[FIELD.streamKey] } = isVersion4
    ? readFields(inner, 4)
    : {};
  const stream = await innerStream(toNumber(kind!), key!);
  const root = await parseXml(fromUtf8(plain.subarray(inner.at())), options.progress);
  const headerHash = textAt(root, "KeePassFile", "Meta", "HeaderHash");
  if (headerHash && !isVersion4) expectSame(fromBase64(headerHash), await digest(256, header.bytes));
  await mapInBatches(findProtected(root), (node) => {
    node.text = fromUtf8(stream(fromBase64(node.text)));
    node.attributes = 'ProtectInMemory="True"';
  });
  return root;
}

/** Protected values come out in the clear, marked as in KeePass's XML export. */
export const openKdbx = (file: Bytes, options: KdbxOptions): Promise<XmlNode> =>
  openDatabaseFile(file, options).catch((error: unknown) => {
    if (error instanceof Problem) throw error;
    throw new Problem("damaged", "This KeePass database is damaged or cut short. Try another copy of it.");
  });
