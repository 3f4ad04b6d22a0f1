// Works out the lines that the guide at the top of a page sends its reader to.
import { DOORS, isDoor, PLAIN_WAYS } from "./allowed.mjs";
import { borrowedParts } from "./borrowed.mjs";
import { sha256 } from "./markup.mjs";
import { FRAMES } from "./modules.mjs";
import { elementsOf, importsOf, lineCount, modulesOf, rowOf } from "./outline.mjs";

const RANDOMNESS = /^src\/(crypto\/random\.ts|generator\/|vault\/keys\/recovery\.ts)/;
const ENCRYPTION =
  /^src\/(base\/sealed\.ts|crypto\/(?!own\/|kdbx|bitwarden|random)|crypto\/own\/(argon2|blake2b|words)|vault\/(format|keys)\/|storage\/|machine\/vault\/(writing|unsaved|opening|leaving)\.ts)/;

const rows = (modules) => modules.map((module) => rowOf(module, module.path)).join("\n");

/** A door of src/doors says in its first line what may pass. */
function doorRow(door) {
  if (!(door.path in DOORS)) return rowOf(door, door.path);
  const [, passes] = /^\/\/ Door: (.+(?:\n\/\/ (?=[a-z]).+)*)/m.exec(door.text) ?? [];
  if (!passes) throw new Error(`${door.path} must start with "// Door: NAME. What may pass."`);
  return `${rowOf(door, door.path)}\n${passes.replace(/^(\/\/ )?/gm, " ".repeat(17))}`;
}

function borrowedRows(block, { text, credit, command }) {
  return `  ${block.attributes.id}: ${credit}.
    ${sha256(text)}
    sed -n '${block.first},${block.last}p' THIS-FILE | sha256sum
    ${command} | sha256sum`;
}

/** The values of a page's guide. They fill as many lines whatever the page's line numbers are. */
export function guideValues(page) {
  const elements = elementsOf(page);
  const blocks = elements.filter(({ tag }) => tag === "script" || tag === "style");
  const own = blocks.filter(({ attributes }) => attributes.id in FRAMES);
  const modules = own.flatMap((script) => modulesOf(script).modules);
  const doors = modules.filter(({ path }) => path in DOORS);
  const webCrypto = modules.filter(({ path }) => isDoor(path) && !(path in DOORS));
  const callers = modules.filter(
    (module) =>
      module.path === "src/ui/page/dom.ts" || importsOf(module).some((path) => PLAIN_WAYS.includes(path)),
  );
  const randomness = modules.filter(({ path }) => RANDOMNESS.test(path));
  const encryption = modules.filter(({ path }) => ENCRYPTION.test(path));
  const leaving = [...doors, ...webCrypto, ...callers];
  const sources = borrowedParts();
  return {
    "policy-line": elements.find(({ attributes }) => attributes["http-equiv"]).line,
    blocks: blocks
      .filter(({ text }) => text)
      .map((block) => rowOf(block, block.attributes.id ?? "style"))
      .join("\n"),
    modules: rows(modules),
    doors: doors.map(doorRow).join("\n"),
    "web-crypto": rows(webCrypto),
    callers: rows(callers),
    randomness: rows(randomness),
    encryption: rows(encryption),
    borrowed: blocks
      .filter(({ attributes }) => attributes.id in sources)
      .map((block) => borrowedRows(block, sources[block.attributes.id]))
      .join("\n\n"),
    "leaving-lines": lineCount(leaving),
    "randomness-lines": lineCount(randomness),
    "encryption-lines": lineCount(encryption),
    "guide-lines": lineCount([...new Set([...leaving, ...randomness, ...encryption])]),
    "code-lines": lineCount(modules),
  };
}
