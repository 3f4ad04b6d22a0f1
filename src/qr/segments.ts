// Between text and a QR code's data. The data is a row of segments. Each has a mode of four bits, a count of
// characters, and the characters, packed as tightly as the mode's alphabet allows.

const END = 0;
const NUMERIC = 1;
const ALPHANUMERIC = 2;
const PART_OF_SEVERAL = 3;
const BYTES = 4;
const GS1_MARK = 5;
const CHARACTER_SET = 7;
const KANJI = 8;
const INDUSTRY_MARK = 9;
/** From the Chinese standard, GB/T 18284. */
const HANZI = 13;

/** How many bits a mode's count takes: up to version 9, up to version 26, and above. */
const COUNT_BITS: Record<number, number[]> = {
  [NUMERIC]: [10, 12, 14],
  [ALPHANUMERIC]: [9, 11, 13],
  [BYTES]: [8, 16, 16],
  [KANJI]: [8, 10, 12],
  [HANZI]: [8, 10, 12],
};

const countBits = (mode: number, version: number): number =>
  COUNT_BITS[mode]?.[Number(version > 9) + Number(version > 26)] ?? 0;

const DIGITS = "0123456789";
const LETTERS = `${DIGITS}ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:`;

/** Character sets by their "ECI" number. The numbers 4 to 18 are the parts 2 to 16 of ISO 8859. */
const UTF_8 = 26;
const CHARACTER_SETS: Record<number, string> = {
  20: "shift_jis",
  21: "windows-1250",
  22: "windows-1251",
  23: "windows-1252",
  24: "windows-1256",
  25: "utf-16be",
  [UTF_8]: "utf-8",
  28: "big5",
  29: "gbk",
  30: "euc-kr",
};

/** Gives the next bits as a number, and throws a RangeError past the end. */
type TakeBits = (count: number) => number;

const toBits = (value: number, count: number): string => value.toString(2).padStart(count, "0");

/** Characters come in groups, each stored as one number. `groupBits[n]` is the width of a group of n. */
function readGroups(take: TakeBits, count: number, alphabet: string, groupBits: number[]): string {
  const base = alphabet.length;
  const fullGroup = groupBits.length - 1;
  let text = "";
  while (text.length < count) {
    const length = Math.min(fullGroup, count - text.length);
    const value = take(groupBits[length] ?? 0);
    if (value >= base ** length) throw new RangeError("No such characters");
    for (let place = length - 1; place >= 0; place--)
      text += alphabet[Math.floor(value / base ** place) % base];
  }
  return text;
}

/** Kanji and hanzi are pairs of bytes in an older character set, squeezed into 13 bits each. */
interface Squeezing {
  characterSet: string;
  /** How many values the second byte can have. */
  rowLength: number;
  /** The pairs lie in two ranges. Values from `split` on belong to the second. */
  split: number;
  offsets: [number, number];
}

const KANJI_PAIRS: Squeezing = {
  characterSet: "shift_jis",
  rowLength: 0xc0,
  split: 0x1f00,
  offsets: [0x8140, 0xc140],
};
const HANZI_PAIRS: Squeezing = {
  characterSet: "gbk",
  rowLength: 0x60,
  split: 0x0a00,
  offsets: [0xa1a1, 0xa6a1],
};

function readPairs(
  take: TakeBits,
  count: number,
  { characterSet, rowLength, split, offsets }: Squeezing,
): string {
  const pairs = Array.from({ length: count }, () => {
    const value = take(13);
    const squeezed = (Math.floor(value / rowLength) << 8) + (value % rowLength);
    const pair = squeezed + offsets[squeezed < split ? 0 : 1];
    return [pair >> 8, pair & 0xff];
  });
  return new TextDecoder(characterSet).decode(Uint8Array.from(pairs.flat()));
}

/** The number takes one, two or three bytes, as its leading ones say. Gives "" for a set that we do not know. */
function readCharacterSet(take: TakeBits): string {
  let length = 1;
  while (length <= 3 && take(1)) length++;
  const number = take(7 * length);
  return number >= 4 && number <= 18 ? `iso-8859-${number - 2}` : (CHARACTER_SETS[number] ?? "");
}

function decodeStrictly(bytes: Uint8Array, characterSet: string): string | null {
  try {
    return new TextDecoder(characterSet, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** Kana or kanji, twice in a row. Latin-1 that is misread as Shift JIS seldom gives that. */
const JAPANESE = /[\u3040-\u30ff\u4e00-\u9fff]{2}|[\uff66-\uff9f]{3}/;

/** Most codes name no character set. The standard then means Latin-1, but writers use UTF-8 or Shift JIS too. */
function bytesToText(bytes: Uint8Array, characterSet: string): string {
  const text = decodeStrictly(bytes, characterSet || "utf-8");
  if (text !== null) return text;
  const japanese = decodeStrictly(bytes, "shift_jis") ?? "";
  return JAPANESE.test(japanese) ? japanese : String.fromCharCode(...bytes);
}

function readSegments(bits: string, version: number): string {
  let at = 0;
  const take: TakeBits = (count) => {
    at += count;
    if (at > bits.length) throw new RangeError("Cut short");
    return count && Number.parseInt(bits.slice(at - count, at), 2);
  };
  let text = "";
  let characterSet = "";
  while (at + 4 <= bits.length) {
    const mode = take(4);
    if (mode === HANZI && take(4) !== 1) throw new RangeError("No such subset");
    const count = take(countBits(mode, version));
    switch (mode) {
      case END:
        return text;
      case NUMERIC:
        text += readGroups(take, count, DIGITS, [0, 4, 7, 10]);
        break;
      case ALPHANUMERIC:
        text += readGroups(take, count, LETTERS, [0, 6, 11]);
        break;
      case BYTES:
        text += bytesToText(
          new Uint8Array(count).map(() => take(8)),
          characterSet,
        );
        break;
      case KANJI:
        text += readPairs(take, count, KANJI_PAIRS);
        break;
      case HANZI:
        text += readPairs(take, count, HANZI_PAIRS);
        break;
      case CHARACTER_SET:
        characterSet = readCharacterSet(take);
        break;
      // The last three say what the text is for, and hold none of it.
      case PART_OF_SEVERAL:
        take(16);
        break;
      case INDUSTRY_MARK:
        take(8);
        break;
      case GS1_MARK:
        break;
      default:
        throw new RangeError("No such mode");
    }
  }
  return text;
}

/** The text in a code's data, or null if the data breaks the rules. */
export function dataToText(data: number[], version: number): string | null {
  try {
    return readSegments(data.map((byte) => toBits(byte, 8)).join(""), version);
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}

/** The text as one segment of UTF-8, padded to `length` bytes. Null if it does not fit. */
export function textToData(text: string, version: number, length: number): number[] | null {
  const bytes = new TextEncoder().encode(text);
  if (bytes.length > length) return null;
  const isAscii = bytes.every((byte) => byte < 128);
  const bits = [
    isAscii ? "" : toBits(CHARACTER_SET, 4) + toBits(UTF_8, 8),
    toBits(BYTES, 4),
    toBits(bytes.length, countBits(BYTES, version)),
    ...Array.from(bytes, (byte) => toBits(byte, 8)),
  ].join("");
  if (bits.length > 8 * length) return null;
  const groups = (bits + toBits(END, 4)).match(/.{1,8}/g) ?? [];
  const data = groups.slice(0, length).map((group) => Number.parseInt(group.padEnd(8, "0"), 2));
  // The standard fills the rest with these two bytes in turn.
  for (let index = 0; data.length < length; index++) data.push(index % 2 ? 0x11 : 0xec);
  return data;
}
