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

/** Fills the lanes (3.2). Which earlier block each one takes in is settled by 3.4. */
async function derive(input: Argon2Input, engine: Engine, work: Work): Promise<Bytes> {
  const { iterations, parallelism: lanes } = input;
  const { memory, compress } = engine;
  const bytes = new Uint8Array(memory.buffer);
  const segment = Math.floor(input.memory / (4 * lanes));
  const columns = 4 * segment;
  const blockAt = (lane: number, column: number): number => LANES + 1024 * (lane * columns + column);
  const seed = firstHash(input);

  function fill(pass: number, slice: number, lane: number, index: number): void {
    const isFirst = pass === 0 && slice === 0;
    const isIndependent = input.type === "id" && pass === 0 && slice < 2;
    if (isIndependent && index % 128 === 0) {
      const counters = [pass, lane, slice, lanes * columns, iterations, 2, index / 128 + 1];
      memory.set(
        counters.flatMap((low) => [low, 0]),
        COUNTERS / 4,
      );
      compress(ADDRESSES, ZERO, COUNTERS, ZERO);
      compress(ADDRESSES, ZERO, ADDRESSES, ZERO);
    }
    const column = slice * segment + index;
    const target = blockAt(lane, column);
    if (isFirst && index < 2) {
      bytes.set(longHash(concat([seed, le32(index, lane)]), 1024), target);
      return;
    }
    const previous = blockAt(lane, (column || columns) - 1);
    const source = (isIndependent ? ADDRESSES + 8 * (index % 128) : previous) >> 2;
    const j1 = memory[source]! >>> 0;
    const otherLane = isFirst ? lane : (memory[source + 1]! >>> 0) % lanes;
    const finished = (pass === 0 ? slice : 3) * segment;
    const choices = finished + (otherLane === lane || index === 0 ? index - 1 : 0);
    const start = pass === 0 ? 0 : (slice + 1) * segment;
    const otherColumn = (start + choices - 1 - multiplyHigh(choices, multiplyHigh(j1, j1))) % columns;
    const old = pass === 0 || input.version === 0x10 ? ZERO : target;
    compress(target, previous, blockAt(otherLane, otherColumn), old);
  }

  let done = 0;
  for (let slice = 0; slice < 4 * iterations; slice++) {
    for (let lane = 0; lane < lanes; lane++) {
      for (let index = 0; index < segment; index++, done++) {
        const isDue = done % engine.blocksPerPause === 0 || slice + index === 0;
        if (isDue) await breathe(work, done / (iterations * lanes * columns));
        fill(slice >> 2, slice % 4, lane, index);
      }
    }
  }
  seed.fill(0);
  const last = bytes.subarray(ZERO, ZERO + 1024);
  for (let i = 0; i < 1024 * lanes; i++)
    last[i % 1024]! ^= bytes[blockAt(i >> 10, columns - 1) + (i % 1024)]!;
  return longHash(last, input.length ?? 32);
}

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

/** A key from a faulty engine could never be derived again elsewhere. */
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
