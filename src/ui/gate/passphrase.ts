import { Problem } from "../../base/problem.ts";
import { passphraseObjection } from "../../insight/strength.ts";
import { input } from "../page/dom.ts";
import { estimate } from "../page/words.ts";

/** Gives the new passphrase in a field. It throws a Problem if that is weak, or differs from its repetition. */
export function readNewPassphrase(id: string, confirmId: string): string {
  const passphrase = input(id).value;
  const objection = passphraseObjection(passphrase, estimate);
  if (!objection && passphrase.normalize("NFC") === input(confirmId).value.normalize("NFC"))
    return passphrase;
  input(objection ? id : confirmId).focus();
  throw new Problem("refused", objection || "The two passphrases do not match. Type them again.");
}
