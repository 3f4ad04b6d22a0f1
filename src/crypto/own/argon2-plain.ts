// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// Argon2's block function G (RFC 9106, 3.5 and 3.6). A 64-bit word is two 32-bit words, the low one first.
import { multiplyHigh, QUARTERS } from "./words.ts";

export interface Engine {
  memory: Int32Array<ArrayBuffer>;
  /** Sets `target` to G(x, y) xor `old`. Each is a block's offset in bytes. */
  compress(target: number, x: number, y: number, old: number): void;
  blocksPerPause: number;
}

/** A block is 8 × 8 registers of 16 bytes. P mixes each row, then each column. */
const MIXES = [...Array(16).keys()].flatMap((line) =>
  QUARTERS.flat().map((word) => {
    const register = line < 8 ? 8 * line + (word >> 1) : line - 8 + 8 * (word >> 1);
    return 4 * register + 2 * (word & 1);
  }),
);

/** a += b + 2 × low(a) × low(b); then d = (d xor a) rotated right. */
function mix(v: Int32Array, a: number, b: number, d: number, bits: number): void {
  const x = v[a]! >>> 0;
  const y = v[b]! >>> 0;
  const sum = x + y + 2 * (Math.imul(x, y) >>> 0);
  v[a] = sum;
  v[a + 1]! += v[b + 1]! + 2 * multiplyHigh(x, y) + ((sum / 2 ** 32) | 0);
  const swap = bits >> 5;
  const low = v[d + swap]! ^ v[a + swap]!;
  const high = v[d + 1 - swap]! ^ v[a + 1 - swap]!;
  v[d] = bits === 32 ? low : (low >>> bits) | (high << -bits);
  v[d + 1] = bits === 32 ? high : (high >>> bits) | (low << -bits);
}

/** Both engines work in the memory's first block. */
export function plainEngine(blocks: number): Engine {
  const v = new Int32Array(blocks * 256);
  const compress: Engine["compress"] = (target, x, y, old) => {
    for (let i = 0; i < 256; i++) {
      v[i] = v[(x >> 2) + i]! ^ v[(y >> 2) + i]!;
      v[(target >> 2) + i] = v[i]! ^ v[(old >> 2) + i]!;
    }
    for (let i = 0; i < MIXES.length; i += 4) {
      const a = MIXES[i]!;
      const b = MIXES[i + 1]!;
      const c = MIXES[i + 2]!;
      const d = MIXES[i + 3]!;
      mix(v, a, b, d, 32);
      mix(v, c, d, b, 24);
      mix(v, a, b, d, 16);
      mix(v, c, d, b, 63);
    }
    for (let i = 0; i < 256; i++) v[(target >> 2) + i]! ^= v[i]!;
  };
  return { memory: v, compress, blocksPerPause: 128 };
}
