// Door: WebAssembly. It runs Argon2's block function, which is given its memory and no function to call.

/** Whether the browser accepts this code. */
export function canCompile(code: BufferSource): boolean {
  try {
    return Boolean(new WebAssembly.Module(code));
  } catch {
    return false;
  }
}

export const compile = (code: BufferSource): Promise<WebAssembly.Module> => WebAssembly.compile(code);

/** Starts a module on a fresh memory of so many 64 KiB pages. Its one import and one export are named "g". */
export async function instantiate(
  compiled: WebAssembly.Module,
  pages: number,
): Promise<{ buffer: ArrayBuffer; run: unknown }> {
  const memory = new WebAssembly.Memory({ initial: pages });
  const { exports } = await WebAssembly.instantiate(compiled, { g: { g: memory } });
  return { buffer: memory.buffer, run: exports.g };
}
