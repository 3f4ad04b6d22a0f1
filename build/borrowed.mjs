// The parts of the page that others wrote, each exactly as its source has it.
import { readFileSync } from "node:fs";

const COMMON_PASSWORDS = 2500;

const read = (path) => readFileSync(path, "utf8");

/** The commonest passwords, commonest first. */
export const commonPasswords = () =>
  JSON.parse(read("node_modules/@zxcvbn-ts/language-common/src/passwords.json")).slice(0, COMMON_PASSWORDS);
