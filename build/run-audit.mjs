// `npm run audit [-- FILE…]`: audits the built pages, or the files given. Exits with 1 on any fault.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { DOORS, EXCEPTIONS } from "./allowed.mjs";
import { audit } from "./audit.mjs";
import { importsOf, lineCount, rowOf } from "./outline.mjs";

function printDoors({ modules, doors }) {
  console.log(`\nDoors, ${lineCount(doors)} of ${lineCount(modules)} lines of our code:`);
  for (const door of doors) {
    const users = modules.filter((module) => importsOf(module).includes(door.path));
    console.log(rowOf(door, door.path));
    if (door.path in DOORS) for (const { path } of users) console.log(`${" ".repeat(19)}used by ${path}`);
  }
}

function printExceptions({ modules }) {
  console.log("\nExceptions:");
  for (const module of modules.filter(({ path }) => path in EXCEPTIONS)) {
    const { names, why } = EXCEPTIONS[module.path];
    console.log(rowOf(module, `${module.path} may name ${names}: ${why}`));
  }
}

/** Prints the audit of one file, and gives its faults. */
function report(path) {
  if (!existsSync(path)) return ["there is no such file. Run `npm run build`, or check the path"];
  let result;
  try {
    result = audit(readFileSync(path, "utf8"));
  } catch (error) {
    return [`it cannot be read as a page of this build (${error.message})`];
  }
  printDoors(result);
  printExceptions(result);
  console.log("\nBorrowed parts, by SHA-256:");
  for (const block of result.borrowed) console.log(rowOf(block, `${block.hash}  ${block.id}`));
  return result.faults;
}

// npm runs scripts in the project's folder, and says in INIT_CWD where the user was.
const given = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
for (const path of given.length > 0 ? given : ["out/index.html", "out/generator.html"]) {
  console.log(`== ${path}`);
  const faults = report(path);
  for (const fault of faults) console.error(`FAULT in ${path}: ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
  else console.log("\nNo other module names a way out.\n");
}
