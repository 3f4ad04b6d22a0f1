// biome-ignore-all lint/style/noNonNullAssertion: every index is in range by construction
// Argon2d and Argon2id (RFC 9106). An engine supplies the memory and the block function.
import { breathe, type Work } from "../../base/batches.ts";
import { Problem } from "../../base/problem.ts";
import { type Bytes, toHex } from "../bytes.ts";
import { type Engine, plainEngine } from "./argon2-plain.ts";
import { hasFastArgon2, simdEngine } from "./argon2-simd.ts";
import { blake2b } from "./blake2b.ts";
import { concat, le32, multiplyHigh } from "./words.ts";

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

type Settled = Required<Argon2Input>;

/** Offsets of the blocks between the engine's own and the lanes. */
const [ZERO, COUNTER, HALFWAY, ADDRESSES, LANES] = [1024, 2048, 3072, 4096, 5120];

/** H′ (3.3) */
function longHash(input: Bytes, length: number): Bytes {
  const output = new Uint8Array(length);
  let hash = blake2b(concat(le32(length), input), Math.min(length, 64));
  let at = 0;
  for (; length - at > 64; at += 32) {
    output.set(hash, at);
    hash = blake2b(hash, Math.min(length - at - 32, 64));
  }
  output.set(hash, at);
  return output;
}

/** H0 (3.2) */
function firstHash(input: Settled): Bytes {
  const { parallelism, length, memory, iterations, version, type } = input;
  const texts = [input.password, input.salt, input.secret, input.data];
  const whole = concat(
    le32(parallelism, length, memory, iterations, version, type === "d" ? 0 : 2),
    ...texts.flatMap((text) => [le32(text.length), text]),
  );
  const hash = blake2b(whole, 64);
  whole.fill(0);
  return hash;
}

/** Fills the lanes (3.2). Which earlier block each one takes in is settled by 3.4. */
async function derive(input: Settled, engine: Engine, work: Work): Promise<Bytes> {
  const { iterations, parallelism: lanes } = input;
  const { memory, compress, blocksPerPause } = engine;
  const bytes = new Uint8Array(memory.buffer);
  const segment = Math.floor(input.memory / (4 * lanes));
  const columns = 4 * segment;
  const blockAt = (lane: number, column: number): number => LANES + 1024 * (lane * columns + column);

  const fill = (pass: number, slice: number, lane: number, from: number, to: number): void => {
    const isFirst = pass === 0 && slice === 0;
    const isIndependent = input.type === "id" && pass === 0 && slice < 2;
    for (let index = from; index < to; index++) {
      if (isIndependent && index % 128 === 0) {
        memory.set(
          [pass, 0, lane, 0, slice, 0, lanes * columns, 0, iterations, 0, 2, 0, index / 128 + 1],
          COUNTER / 4,
        );
        compress(HALFWAY, ZERO, COUNTER, ZERO);
        compress(ADDRESSES, ZERO, HALFWAY, ZERO);
      }
      const column = slice * segment + index;
      const target = blockAt(lane, column);
      if (isFirst && index < 2) continue;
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
  };

  const seed = firstHash(input);
  for (let lane = 0; lane < lanes; lane++) {
    await breathe(work, 0);
    for (const column of [0, 1])
      bytes.set(longHash(concat(seed, le32(column, lane)), 1024), blockAt(lane, column));
  }
  seed.fill(0);
  const steps = 4 * iterations * lanes;
  for (let step = 0; step < steps; step++) {
    const slice = Math.floor(step / lanes);
    for (let from = 0; from < segment; from += blocksPerPause) {
      await breathe(work, (step + from / segment) / steps);
      fill(slice >> 2, slice % 4, step % lanes, from, Math.min(segment, from + blocksPerPause));
    }
  }
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < 1024; i++) bytes[ZERO + i]! ^= bytes[blockAt(lane, columns - 1) + i]!;
  }
  return longHash(bytes.subarray(ZERO, ZERO + 1024), input.length);
}

async function startEngine(blocks: number): Promise<Engine> {
  return simdEngine(blocks).catch(() => plainEngine(blocks));
}

export async function argon2(
  input: Argon2Input,
  work: Work = {},
  start: (blocks: number) => Promise<Engine> = startEngine,
): Promise<Bytes> {
  const { memory, iterations, parallelism, version = 0x13, length = 32 } = input;
  const isValid =
    iterations >= 1 && parallelism >= 1 && memory >= 8 * parallelism && [0x10, 0x13].includes(version);
  if (!isValid || ![memory, iterations, parallelism].every(Number.isInteger)) {
    throw new Problem("damaged", "This file's Argon2 settings are damaged. Try another copy.");
  }
  const engine = await start(memory + LANES / 1024).catch(() => {
    const needed = `The key needs ${Math.ceil(memory / 1024)} MiB of memory`;
    throw new Problem("memory", `${needed}, which is not free. Close other tabs and apps, then try again.`);
  });
  try {
    const { secret = le32(), data = le32() } = input;
    return await derive({ ...input, version, length, secret, data }, engine, work);
  } finally {
    engine.memory.fill(0);
  }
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

/** The passes over 64 MiB that take about half a second here, kept between 3 and 12. */
export async function calibratePasses(now: () => number): Promise<number> {
  await checkArgon2();
  const started = now();
  await probe(32 * 1024, 2);
  return Math.min(12, Math.max(3, Math.round(500 / Math.max(1, now() - started))));
}
