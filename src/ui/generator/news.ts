import type { Generated } from "../../generator/generate.ts";
import { rate } from "../../generator/rating.ts";
import { byId, el } from "../page/dom.ts";

export const KIND_NAMES = { password: "Password", passphrase: "Passphrase", pin: "PIN" };

/** Tells a screen reader that there is a new secret and how strong it is, but never the secret. */
export function announceNew({ secret, bits, reason, recipe }: Generated): void {
  const news = secret ? `New ${KIND_NAMES[recipe.mode]} made. ${rate(bits)}.` : reason;
  // A new element is announced even if its text is the same as the last one's.
  byId("generator-news").replaceChildren(el("span", {}, news));
}
