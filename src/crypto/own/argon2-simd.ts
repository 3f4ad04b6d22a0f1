// The same G as WebAssembly, assembled here. Each helper gives an expression's code: operands, then opcode.
import { type Engine, LINES } from "./argon2-plain.ts";

type Code = number | Code[];

const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;
const I32_CONST = 0x41;
const END = 0x0b;
const I32 = 0x7f;
const V128 = 0x7b;
const SIMD = {
  load: 0x00,
  store: 0x0b,
  shuffle: 0x0d,
  xor: 0x51,
  shiftRight: 0xcd,
  add: 0xce,
  multiplyLow: 0xde,
};

/** Locals 0 to 3 are the parameters, and 4 to 11 a line's registers. */
const [TARGET, X, Y, OLD, A0, A1, B0, B1, C0, C1, D0, D1, SPARE] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

const leb128 = (value: number): Code => (value < 128 ? value : [(value & 127) | 128, leb128(value >> 7)]);
const simd = (opcode: number, ...operands: Code[]): Code => [operands, 0xfd, leb128(opcode)];
const get = (local: number): Code => [LOCAL_GET, local];
const set = (local: number, value: Code): Code => [value, LOCAL_SET, local];
const add = (a: Code, b: Code): Code => simd(SIMD.add, a, b);
const xor = (a: Code, b: Code): Code => simd(SIMD.xor, a, b);
const load = (block: Code, register: number): Code => [simd(SIMD.load, block), 4, leb128(16 * register)];
const store = (block: Code, register: number, value: Code): Code => [
  simd(SIMD.store, block, value),
  4,
  leb128(16 * register),
];

/** Byte i of the result is byte `pick(i)` of the two locals, laid end to end. */
const shuffle = (a: number, b: number, pick: (i: number) => number): Code => [
  simd(SIMD.shuffle, get(a), get(b)),
  Array.from({ length: 16 }, (_, i) => pick(i)),
];
const lowHalves = (a: number): Code => shuffle(a, a, (i) => (i & 3) + 2 * (i & 4));
const straddle = (a: number, b: number): Code => shuffle(a, b, (i) => i + 8);

function rotateRight(a: number, bits: number): Code {
  if (bits === 63) return xor(add(get(a), get(a)), simd(SIMD.shiftRight, get(a), I32_CONST, 63));
  return shuffle(a, a, (i) => (i & 8) + ((i + bits / 8) & 7));
}

const mix = (a: number, b: number, d: number, bits: number): Code => [
  set(SPARE, simd(SIMD.multiplyLow, lowHalves(a), lowHalves(b))),
  set(a, add(add(get(a), get(b)), add(get(SPARE), get(SPARE)))),
  set(d, xor(get(d), get(a))),
  set(d, rotateRight(d, bits)),
];

/** Four quarters at once: two to a register, and two registers side by side. */
const halfRound = (c0: number, c1: number, first: number, second: number): Code => [
  [mix(A0, B0, D0, first), mix(A1, B1, D1, first)],
  [mix(c0, D0, B0, second), mix(c1, D1, B1, second)],
];
const round = (c0: number, c1: number): Code => [halfRound(c0, c1, 32, 24), halfRound(c0, c1, 16, 63)];

/** Moves four words along by one, which turns diagonals into columns, and back. */
const turn = (a: number, b: number, left: number, right: number): Code => [
  [straddle(left, right), straddle(right, left)],
  [LOCAL_SET, b, LOCAL_SET, a],
];

function blockFunction(): Code {
  const scratch = [I32_CONST, 0];
  const input = (at: number): Code => xor(load(get(X), at), load(get(Y), at));
  const permute = [
    [round(C0, C1), turn(B0, B1, B0, B1), turn(D0, D1, D1, D0)],
    [round(C1, C0), turn(B0, B1, B1, B0), turn(D0, D1, D0, D1)],
  ];
  const rows = LINES.slice(0, 8).map((row) => [
    row.map((at, i) => set(A0 + i, input(at))),
    row.map((at, i) => store(get(TARGET), at, xor(get(A0 + i), load(get(OLD), at)))),
    permute,
    row.map((at, i) => store(scratch, at, get(A0 + i))),
  ]);
  const columns = LINES.slice(8).map((column) => [
    column.map((at, i) => set(A0 + i, load(scratch, at))),
    permute,
    column.map((at, i) => store(get(TARGET), at, xor(get(A0 + i), load(get(TARGET), at)))),
  ]);
  return [rows, columns];
}

/** After the magic and version come the function's type, the memory g.g, the function, its export and its code. */
function assemble(body: Code): Uint8Array<ArrayBuffer> {
  const flatten = (code: Code): number[] => ([code] as number[]).flat(Infinity);
  const sized = (code: Code): Code => [leb128(flatten(code).length), code];
  const section = (id: number, item: Code): Code => [id, sized([1, item])];
  const name = [1, "g".charCodeAt(0)];
  return Uint8Array.from(
    flatten([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [0x60, 4, I32, I32, I32, I32, 0]),
      section(2, [name, name, 2, 0, 0]),
      section(3, 0),
      section(7, [name, 0, 0]),
      section(10, sized([1, 9, V128, body, END])),
    ]),
  );
}

/** Whether WebAssembly is there, is allowed, and has SIMD. */
export function hasFastArgon2(): boolean {
  try {
    return Boolean(new WebAssembly.Module(assemble(turn(A0, A1, A0, A1))));
  } catch {
    return false;
  }
}

let compiled: WebAssembly.Module | undefined;

export async function simdEngine(blocks: number): Promise<Engine> {
  compiled ??= await WebAssembly.compile(assemble(blockFunction()));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(blocks / 64) });
  const { exports } = await WebAssembly.instantiate(compiled, { g: { g: memory } });
  return {
    memory: new Int32Array(memory.buffer),
    compress: exports.g as Engine["compress"],
    blocksPerPause: 2048,
  };
}
