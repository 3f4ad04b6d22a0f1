export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Gives the start of some memory that is used again and again; all of it if no length is named. */
export type ScratchBuffer = (length?: number) => Bytes;

const SCRATCH_SIZE = 8192;
const SHORT_TEXT = 128;
const MOST_BYTES_FOR_A_CHARACTER = 3;

/** Views are kept too: a browser takes longer over each new one than over decrypting an entry. */
export function newScratchBuffer(): ScratchBuffer {
  const whole = new Uint8Array(SCRATCH_SIZE);
  const views: Bytes[] = [];
  return (length = SCRATCH_SIZE) => {
    views[length] ??= whole.subarray(0, length);
    return views[length];
  };
}

/** Here and in fromBase64, the result may be written into `scratch`. Short ASCII is copied, which is quicker. */
export function toUtf8(text: string, scratch?: ScratchBuffer): Bytes {
  if (text.length > SHORT_TEXT) {
    const isSureToFit = scratch && text.length * MOST_BYTES_FOR_A_CHARACTER <= SCRATCH_SIZE;
    return isSureToFit ? scratch(encoder.encodeInto(text, scratch()).written) : encoder.encode(text);
  }
  const bytes = scratch?.(text.length) ?? new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) {
      bytes.fill(0);
      return encoder.encode(text);
    }
    bytes[at] = code;
  }
  return bytes;
}

/** How many bytes `toUtf8` would give. */
export const utf8Length = (text: string): number =>
  /[^ -~]/.test(text) ? encoder.encode(text).fill(0).length : text.length;

export const fromUtf8 = (bytes: Bytes): string => decoder.decode(bytes);

export function toHex(bytes: Bytes): string {
  let hex = "";
  for (const byte of bytes) hex += byte.toString(16).padStart(2, "0");
  return hex;
}

/** Throws on a pair that is not hex. */
export const fromHex = (text: string): Bytes =>
  Uint8Array.from(text.match(/../g) ?? [], (pair) => Number(BigInt(`0x${pair}`)));

export function toBase64(bytes: Bytes): string {
  if (bytes.toBase64) return bytes.toBase64();
  let binary = "";
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return btoa(binary);
}

/** Throws if the text is not base64. */
export function fromBase64(text: string, scratch?: ScratchBuffer): Bytes {
  if (Uint8Array.fromBase64)
    return scratch && text.length < SCRATCH_SIZE
      ? scratch(scratch().setFromBase64(text).written)
      : Uint8Array.fromBase64(text);
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}

export function concat(parts: Bytes[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
