// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// Argon2d and Argon2id (RFC 9106). An engine supplies the memory and the block function.
import { breathe, type Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, concat, toHex } from "../bytes.ts";
import { type Engine, plainEngine } from "./argon2-plain.ts";
import { hasFastArgon2, simdEngine } from "./argon2-simd.ts";
import { blake2b } from "./blake2b.ts";
import { le32, multiplyHigh } from "./words.ts";

export { hasFastArgon2 };

export interface Argon2Input {
  type: "d" | "id";
  version?: number;
  password: Bytes;
  salt: Bytes;
  /** In KiB, which is in blocks. */
  memory: number;
  iterations: number;
  parallelism: number;
  secret?: Bytes;
  data?: Bytes;
  length?: number;
}

type Cost = Pick<Argon2Input, "memory" | "iterations" | "parallelism" | "version">;

/** The most passes that a key of ours is made with. */
export const MAX_PASSES = 12;

/** Offsets of the blocks between the engine's own and the lanes. */
const [ZERO, COUNTERS, ADDRESSES, LANES] = [1024, 2048, 3072, 4096];

/** H′ (3.3) */
function longHash(input: Bytes, length: number): Bytes {
  const output = new Uint8Array(length);
  let hash = blake2b(concat([le32(length), input]), Math.min(length, 64));
  let at = 0;
  for (; length - at > 64; at += 32) {
    output.set(hash, at);
    hash = blake2b(hash, Math.min(length - at - 32, 64));
  }
  output.set(hash, at);
  return output;
}

/** H0 (3.2) */
function firstHash(input: Argon2Input): Bytes {
  const {
    parallelism,
    length = 32,
    memory,
    iterations,
    version = 0x13,
    secret = le32(),
    data = le32(),
  } = input;
  const whole = concat([
    le32(parallelism, length, memory, iterations, version, input.type === "d" ? 0 : 2),
    ...[input.password, input.salt, secret, data].flatMap((text) => [le32(text.length), text]),
  ]);
  const hash = blake2b(whole, 64);
  whole.fill(0);
  return hash;
}

/** One derivation: its memory, and how that is divided. A lane has four segments of so many blocks. */
interface Matrix {
  input: Argon2Input;
  engine: Engine;
  seed: Bytes;
  lanes: number;
  segment: number;
  columns: number;
}

/** Which segment is being filled. */
interface Position {
  pass: number;
  slice: number;
  lane: number;
}

const blockAt = ({ columns }: Matrix, lane: number, column: number): number =>
  LANES + 1024 * (lane * columns + column);

/** Where Argon2id finds J1 and J2 without looking at secret data. One block of addresses serves 128 (3.4.1.2). */
function addressOf({ input, engine, lanes, columns }: Matrix, position: Position, index: number): number {
  if (index % 128 === 0) {
    const { pass, lane, slice } = position;
    const counters = [pass, lane, slice, lanes * columns, input.iterations, 2, index / 128 + 1];
    engine.memory.set(
      counters.flatMap((low) => [low, 0]),
      COUNTERS / 4,
    );
    engine.compress(ADDRESSES, ZERO, COUNTERS, ZERO);
    engine.compress(ADDRESSES, ZERO, ADDRESSES, ZERO);
  }
  return ADDRESSES + 8 * (index % 128);
}

/** The earlier block that this one takes in, as J1 and J2 at the offset `source` choose it (3.4.2). */
function referenceOf(matrix: Matrix, { pass, slice, lane }: Position, index: number, source: number): number {
  const { engine, lanes, segment, columns } = matrix;
  const j1 = engine.memory[source >> 2]! >>> 0;
  const j2 = engine.memory[(source >> 2) + 1]! >>> 0;
  const otherLane = pass === 0 && slice === 0 ? lane : j2 % lanes;
  const finished = (pass === 0 ? slice : 3) * segment;
  const choices = finished + (otherLane === lane || index === 0 ? index - 1 : 0);
  const start = pass === 0 ? 0 : (slice + 1) * segment;
  const column = (start + choices - 1 - multiplyHigh(choices, multiplyHigh(j1, j1))) % columns;
  return blockAt(matrix, otherLane, column);
}

/** The first two blocks of a lane come from the seed, and each later one from two before it (3.2). */
function fillBlock(matrix: Matrix, position: Position, index: number): void {
  const { input, engine, seed, segment, columns } = matrix;
  const { pass, slice, lane } = position;
  const column = slice * segment + index;
  const target = blockAt(matrix, lane, column);
  const previous = blockAt(matrix, lane, (column || columns) - 1);
  const isIndependent = input.type === "id" && pass === 0 && slice < 2;
  const source = isIndependent ? addressOf(matrix, position, index) : previous;
  if (pass === 0 && column < 2) {
    new Uint8Array(engine.memory.buffer).set(longHash(concat([seed, le32(index, lane)]), 1024), target);
    return;
  }
  const old = pass === 0 || input.version === 0x10 ? ZERO : target;
  engine.compress(target, previous, referenceOf(matrix, position, index, source), old);
}

/** The tag is the hash of all lanes' last blocks, added by XOR. */
function tagOf(matrix: Matrix): Bytes {
  const bytes = new Uint8Array(matrix.engine.memory.buffer);
  const sum = bytes.subarray(ZERO, ZERO + 1024);
  for (let lane = 0; lane < matrix.lanes; lane++) {
    const last = blockAt(matrix, lane, matrix.columns - 1);
    for (let at = 0; at < 1024; at++) sum[at]! ^= bytes[last + at]!;
  }
  return longHash(sum, matrix.input.length ?? 32);
}

/** Fills the lanes a slice at a time, with pauses for the page. */
async function derive(input: Argon2Input, engine: Engine, work: Work): Promise<Bytes> {
  const { iterations, parallelism: lanes } = input;
  const segment = Math.floor(input.memory / (4 * lanes));
  const matrix = { input, engine, seed: firstHash(input), lanes, segment, columns: 4 * segment };
  let done = 0;
  for (let slices = 0; slices < 4 * iterations; slices++) {
    for (let lane = 0; lane < lanes; lane++) {
      const position = { pass: slices >> 2, slice: slices % 4, lane };
      for (let index = 0; index < segment; index++, done++) {
        const isDue = done % engine.blocksPerPause === 0 || slices + index === 0;
        if (isDue) await breathe(work, done / (iterations * lanes * matrix.columns));
        fillBlock(matrix, position, index);
      }
    }
  }
  matrix.seed.fill(0);
  return tagOf(matrix);
}

/** Throws a Problem if a file's cost is damaged, or beyond what a browser tab should be asked for. */
export function checkArgon2Cost({ memory, iterations, parallelism, version = 0x13 }: Cost): void {
  const areCounts = [memory, iterations, parallelism].every((count) => Number.isInteger(count) && count > 0);
  if (!areCounts || memory < 8 * parallelism || (version !== 0x10 && version !== 0x13)) {
    throw new Problem("damaged", "This file's Argon2 settings are damaged. Try another copy.");
  }
  if (memory > 2 ** 20 || memory * iterations > 2 ** 25 || parallelism > 256) {
    throw new Problem(
      "limit",
      "This file asks Argon2 for over 1 GiB, 32 GiB in all passes, or 256 lanes. Lower that where it was made.",
    );
  }
}

const fastestEngine = (blocks: number): Promise<Engine> =>
  simdEngine(blocks).catch(() => plainEngine(blocks));

/** Derives the tag, and wipes the memory afterwards. `start` lets a test choose the engine. */
export async function argon2(input: Argon2Input, work: Work = {}, start = fastestEngine): Promise<Bytes> {
  checkArgon2Cost(input);
  const engine = await start(input.memory + LANES / 1024).catch(() => {
    throw new Problem(
      "memory",
      "Too little memory is free to work out the key. Close other tabs and apps, then try again.",
    );
  });
  return derive(input, engine, work).finally(() => engine.memory.fill(0));
}

const probe = (memory: number, iterations: number): Promise<Bytes> =>
  argon2({ type: "id", password: le32(1), salt: le32(2, 3), memory, iterations, parallelism: 1 });

/** Throws a Problem unless a known answer comes out. A key from a faulty engine could not be derived again. */
export async function checkArgon2(): Promise<void> {
  if (toHex(await probe(1024, 2)) !== "f514333122ed55b92692627126faa63709d8e4a7a97793d74b7a2de342bcaa5c") {
    throw new Problem(
      "refused",
      "This browser gets Argon2 wrong, so nothing was written. Use another browser.",
    );
  }
}

/** The passes over 64 MiB that take about half a second here, and at least 3. */
export async function calibratePasses(now: () => number): Promise<number> {
  await checkArgon2();
  const started = now();
  await probe(32 * 1024, 2);
  return Math.min(MAX_PASSES, Math.max(3, Math.round(500 / Math.max(1, now() - started))));
}
