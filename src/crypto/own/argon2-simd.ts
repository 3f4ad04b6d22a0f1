// The same G as WebAssembly, assembled here. Each helper gives an expression's code: operands, then opcode.
import { canCompile, compile, instantiate } from "../../doors/webassembly.ts";
import type { Engine } from "./argon2-plain.ts";

type Code = number | Code[];

const [LOOP, END, BRANCH_IF, GET, SET, VOID] = [0x03, 0x0b, 0x0d, 0x20, 0x21, 0x40];
const [I32, I32_CONST, I32_NOT_EQUAL, I32_ADD, V128] = [0x7f, 0x41, 0x47, 0x6a, 0x7b];
const [LOAD, STORE, SHUFFLE, XOR, SHIFT_RIGHT, ADD, MULTIPLY_LOW] = [0, 0x0b, 0x0d, 0x51, 0xcd, 0xce, 0xde];

/** The locals: four parameters, the offset of a row or column, a spare register, and a bank of eight more. */
const [TARGET, X, Y, OLD, AT, SPARE, A0, A1, B0, B1, C0, C1, D0, D1] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
];
const REGISTERS = [A0, A1, B0, B1, C0, C1, D0, D1];

/**
 * Each step waits for the last, so two rows or columns are worked on side by side, in two banks of registers.
 * `code` is given how far that bank's locals are from the first's.
 */
const inBothBanks = (code: (bank: number) => Code): Code => [code(0), code(REGISTERS.length)];

const leb128 = (value: number): Code => (value < 128 ? value : [(value & 127) | 128, leb128(value >> 7)]);
const simd = (opcode: number, ...operands: Code[]): Code => [operands, 0xfd, leb128(opcode)];
const get = (local: number): Code => [GET, local];
const set = (local: number, value: Code): Code => [value, SET, local];
const add = (a: Code, b: Code): Code => simd(ADD, a, b);
const xor = (a: Code, b: Code): Code => simd(XOR, a, b);
const within = (block: number): Code => [get(block), get(AT), I32_ADD];
const load = (base: Code, at: number): Code => [simd(LOAD, base), 4, leb128(at)];
const store = (base: Code, at: number, value: Code): Code => [simd(STORE, base, value), 4, leb128(at)];

/** Byte i of the result is byte `pick(i)` of the two locals, laid end to end. */
const shuffle = (a: number, b: number, pick: (i: number) => number): Code => [
  simd(SHUFFLE, get(a), get(b)),
  Array.from({ length: 16 }, (_, i) => pick(i)),
];
const lowHalves = (a: number): Code => shuffle(a, a, (i) => (i & 3) + 2 * (i & 4));

function rotateRight(a: number, bits: number): Code {
  if (bits === 63) return xor(add(get(a), get(a)), simd(SHIFT_RIGHT, get(a), I32_CONST, 63));
  return shuffle(a, a, (i) => (i & 8) + ((i + bits / 8) & 7));
}

const mixOne = (a: number, b: number, d: number, bits: number): Code => [
  set(SPARE, simd(MULTIPLY_LOW, lowHalves(a), lowHalves(b))),
  set(a, add(add(get(a), get(b)), add(get(SPARE), get(SPARE)))),
  set(d, xor(get(d), get(a))),
  set(d, rotateRight(d, bits)),
];
const mix = (a: number, b: number, d: number, bits: number): Code =>
  inBothBanks((bank) => mixOne(a + bank, b + bank, d + bank, bits));

/** Four quarters at once: two to a register, and two registers side by side. */
const halfRound = (c0: number, c1: number, first: number, second: number): Code => [
  [mix(A0, B0, D0, first), mix(A1, B1, D1, first)],
  [mix(c0, D0, B0, second), mix(c1, D1, B1, second)],
];
const round = (c0: number, c1: number): Code => [halfRound(c0, c1, 32, 24), halfRound(c0, c1, 16, 63)];

/** Moves four words along by one, which turns diagonals into columns, and back. */
const turnOne = (a: number, b: number, left: number, right: number): Code => [
  [shuffle(left, right, (i) => i + 8), shuffle(right, left, (i) => i + 8)],
  [SET, b, SET, a],
];
const turn = (a: number, b: number, left: number, right: number): Code =>
  inBothBanks((bank) => turnOne(a + bank, b + bank, left + bank, right + bank));

/** Goes through the eight rows or columns, which are `step` bytes apart, two at a time. */
const inPairs = (step: number, body: Code): Code => [
  [set(AT, [I32_CONST, 0]), LOOP, VOID, body],
  set(AT, [get(AT), I32_CONST, leb128(2 * step), I32_ADD]),
  [get(AT), I32_CONST, leb128(8 * step), I32_NOT_EQUAL, BRANCH_IF, 0, END],
];

/** A block is eight rows of eight cells, and a cell fills a register. */
const [CELL_BYTES, ROW_BYTES] = [16, 128];

function blockFunction(): Code {
  const each = (stride: number, step: number) => (code: (register: number, at: number) => Code) =>
    inBothBanks((bank) =>
      REGISTERS.map((register, i) => code(register + bank, i * stride + (bank ? step : 0))),
    );
  const [alongRows, downColumns] = [each(CELL_BYTES, ROW_BYTES), each(ROW_BYTES, CELL_BYTES)];
  const permute = [
    [round(C0, C1), turn(B0, B1, B0, B1), turn(D0, D1, D1, D0)],
    [round(C1, C0), turn(B0, B1, B1, B0), turn(D0, D1, D0, D1)],
  ];
  const row = [
    alongRows((r, at) => set(r, xor(load(within(X), at), load(within(Y), at)))),
    alongRows((r, at) => store(within(TARGET), at, xor(get(r), load(within(OLD), at)))),
    permute,
    alongRows((r, at) => store(get(AT), at, get(r))),
  ];
  const column = [
    downColumns((r, at) => set(r, load(get(AT), at))),
    permute,
    downColumns((r, at) => store(within(TARGET), at, xor(get(r), load(within(TARGET), at)))),
  ];
  return [inPairs(ROW_BYTES, row), inPairs(CELL_BYTES, column)];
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
      section(10, sized([2, 1, I32, 1 + 2 * REGISTERS.length, V128, body, END])),
    ]),
  );
}

/** Whether the browser has WebAssembly with SIMD. */
export const hasFastArgon2 = (): boolean => canCompile(assemble(turn(A0, A1, A0, A1)));

let compiled: WebAssembly.Module | undefined;

/** An engine with room for so many blocks. Rejects without WebAssembly, or if memory is short. */
export async function simdEngine(blocks: number): Promise<Engine> {
  compiled ??= await compile(assemble(blockFunction()));
  const { buffer, run } = await instantiate(compiled, Math.ceil(blocks / 64));
  return {
    memory: new Int32Array(buffer),
    compress: run as Engine["compress"],
    blocksPerPause: 2048,
  };
}
