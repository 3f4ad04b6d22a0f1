export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Here and in fromBase64, the result is written into `room` if that is given and large enough. */
export const toUtf8 = (text: string, room?: Bytes): Bytes =>
  room && text.length * 3 <= room.length
    ? room.subarray(0, encoder.encodeInto(text, room).written)
    : encoder.encode(text);

export const fromUtf8 = (bytes: Bytes): string => decoder.decode(bytes);

export const toHex = (bytes: Bytes): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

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
export function fromBase64(text: string, room?: Bytes): Bytes {
  if (room?.setFromBase64 && text.length < room.length)
    return room.subarray(0, room.setFromBase64(text).written);
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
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
