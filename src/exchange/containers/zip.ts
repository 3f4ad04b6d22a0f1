import { Problem } from "../../base/problem.ts";
import type { Bytes } from "../../crypto/bytes.ts";
import { checkSize } from "../../vault/entries/limits.ts";

export interface Member {
  name: string;
  /** The inflated size that the zip declares. `read` stops as soon as there is more. */
  size: number;
  read(): Promise<Bytes>;
}

const CRC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function refuse(error: unknown): never {
  if (error instanceof Problem) throw error;
  throw new Problem(
    "damaged",
    "This zip file is damaged or cut short. Export it again, or unzip it and choose the file inside.",
  );
}

const viewOf = async (blob: Blob): Promise<DataView<ArrayBuffer>> => new DataView(await blob.arrayBuffer());

/** `listing` starts at the member's record in the central directory, the only place with reliable sizes. */
async function readMember(zip: Blob, listing: DataView): Promise<Bytes> {
  if (listing.getUint16(8, true) & 1) {
    throw new Problem("foreign", "This zip file has a password. Unzip it and choose the file inside.");
  }
  checkSize(listing.getUint32(24, true));
  const offset = listing.getUint32(42, true);
  const header = await viewOf(zip.slice(offset, offset + 30));
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = zip.slice(start, start + listing.getUint32(20, true)).stream();
  const isStored = listing.getUint16(10, true) === 0;
  const reader = (isStored ? packed : packed.pipeThrough(new DecompressionStream("deflate-raw"))).getReader();
  const bytes = new Uint8Array(listing.getUint32(24, true));
  let length = 0;
  let crc = -1;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    // Throws past the declared size, which is what stops a zip bomb.
    bytes.set(chunk.value, length);
    length += chunk.value.length;
    for (const byte of chunk.value) crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 0xff] as number);
  }
  if (length !== bytes.length || ~crc !== listing.getInt32(16, true)) throw new RangeError("Bad checksum");
  return bytes;
}

async function readDirectory(zip: Blob): Promise<Member[]> {
  const tail = await viewOf(zip.slice(-65_557));
  let end = tail.byteLength - 22;
  while (tail.getUint32(end, true) !== 0x06054b50) end--;
  const [size, start] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  checkSize(size);
  const directory = await zip.slice(start, start + size).arrayBuffer();
  const members: Member[] = [];
  for (let at = 0; at < size; ) {
    const listing = new DataView(directory, at);
    if (listing.getUint32(0, true) !== 0x02014b50) throw new RangeError("Bad directory");
    const nameLength = listing.getUint16(28, true);
    const name = new TextDecoder().decode(new Uint8Array(directory, at + 46, nameLength));
    members.push({
      name,
      size: listing.getUint32(24, true),
      read: () => readMember(zip, listing).catch(refuse),
    });
    at += 46 + nameLength + listing.getUint16(30, true) + listing.getUint16(32, true);
  }
  return members.filter(({ name }) => !name.endsWith("/") && !name.startsWith("__MACOSX/"));
}

/** Reads only the directory, so large attachments cost nothing. */
export const listZip = (zip: Blob): Promise<Member[]> => readDirectory(zip).catch(refuse);
