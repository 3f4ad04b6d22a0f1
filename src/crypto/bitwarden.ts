import { type Bytes, fromBase64, fromUtf8, toUtf8 } from "./bytes.ts";
import { hmac } from "./cipher.ts";
import { importKey } from "./keys.ts";

/** Gives a function that opens the strings of a password-protected Bitwarden export, or answers null. */
export async function bitwardenDecrypter(master: Bytes): Promise<(sealed: string) => Promise<string | null>> {
  // HKDF's expand step alone. Web Crypto's HKDF also extracts, which gives other keys.
  const expand = (label: string): Promise<Bytes> =>
    hmac("SHA-256", master, Uint8Array.of(...toUtf8(label), 1));
  const cipherKey = await importKey(await expand("enc"), "AES-CBC", ["decrypt"]);
  const macBytes = await expand("mac");
  const macKey = await crypto.subtle.importKey("raw", macBytes, { name: "HMAC", hash: "SHA-256" }, false, [
    "verify",
  ]);
  master.fill(0);
  macBytes.fill(0);
  return async (sealed) => {
    try {
      const [iv, data, mac] = sealed
        .replace(/^2\./, "")
        .split("|")
        .map((part) => fromBase64(part)) as [Bytes, Bytes, Bytes];
      if (!(await crypto.subtle.verify("HMAC", macKey, mac, await new Blob([iv, data]).arrayBuffer())))
        return null;
      return fromUtf8(new Uint8Array(await crypto.subtle.decrypt({ name: "AES-CBC", iv }, cipherKey, data)));
    } catch {
      return null;
    }
  };
}
