import { Problem } from "../../base/problem.ts";
import type { Bytes } from "../../crypto/bytes.ts";
import { checkSize } from "../../vault/entries/limits.ts";

/** A file in a zip. `read` unpacks it, and refuses one whose size or checksum is wrong. */
export interface Member {
  name: string;
  size: number;
  read(): Promise<Bytes>;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function updateCrc(crc: number, bytes: Uint8Array): number {
  for (let at = 0; at < bytes.length; at++)
    crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ (bytes[at] as number)) & 0xff] as number);
  return crc;
}

function refuse(error: unknown): never {
  if (error instanceof Problem) throw error;
  throw new Problem(
    "damaged",
    "This zip file is damaged or cut short. Export it again, or unzip it and choose the file inside.",
  );
}

const viewOf = async (blob: Blob): Promise<DataView<ArrayBuffer>> => new DataView(await blob.arrayBuffer());

const getUint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

/** Size, packed size and offset. Zip64 moves any of them to an extra field. */
function measure(listing: DataView): number[] {
  let at = 46 + listing.getUint16(28, true);
  const numbers = [24, 20, 42].map((place) => listing.getUint32(place, true));
  if (!numbers.includes(0xffffffff)) return numbers;
  while (listing.getUint16(at, true) !== 1) at += 4 + listing.getUint16(at + 2, true);
  let taken = 0;
  return numbers.map((number) => (number === 0xffffffff ? getUint64(listing, at + 4 + 8 * taken++) : number));
}

/** Only `listing`, from the central directory, has reliable sizes. */
async function readMember(zip: Blob, listing: DataView): Promise<Bytes> {
  const method = listing.getUint16(10, true);
  if (listing.getUint16(8, true) & 1 || ![0, 8].includes(method)) {
    throw new Problem(
      "foreign",
      "This zip file has a password or a rare compression. Unzip it and choose the file inside.",
    );
  }
  const [size = 0, packedSize = 0, offset = 0] = measure(listing);
  const header = await viewOf(zip.slice(offset, offset + 30));
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = zip.slice(start, start + packedSize).stream();
  const reader = (
    method === 0 ? packed : packed.pipeThrough(new DecompressionStream("deflate-raw"))
  ).getReader();
  const bytes = new Uint8Array(size);
  let length = 0;
  let crc = -1;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    // Throws past the declared size, which is what stops a zip bomb.
    bytes.set(chunk.value, length);
    crc = updateCrc(crc, chunk.value);
    length += chunk.value.length;
  }
  if (length !== bytes.length || ~crc !== listing.getInt32(16, true)) throw new RangeError("Bad checksum");
  return bytes;
}

async function readDirectory(zip: Blob): Promise<Member[]> {
  const tail = await viewOf(zip.slice(-65_600));
  let end = tail.byteLength - 22;
  while (tail.getUint32(end, true) !== 0x06054b50) end--;
  let [size, start] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  if (tail.getUint32(end - 20, true) === 0x07064b50) {
    const at = getUint64(tail, end - 12);
    const end64 = await viewOf(zip.slice(at, at + 56));
    [size, start] = [getUint64(end64, 40), getUint64(end64, 48)];
  }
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
      size: measure(listing)[0] as number,
      read: () => readMember(zip, listing).catch(refuse),
    });
    at += 46 + nameLength + listing.getUint16(30, true) + listing.getUint16(32, true);
  }
  return members.filter(({ name }) => !/\/$|^__MACOSX\/|\.DS_Store$/.test(name));
}

/** The zip's files, without folders and macOS's own. Nothing is unpacked yet. */
export const listZip = (zip: Blob): Promise<Member[]> => readDirectory(zip).catch(refuse);
