import fc from "fast-check";
import { Problem } from "../../src/base/problem.ts";
import { valuesOf } from "../../src/vault/entries/content.ts";
import { isValueOf } from "../../src/vault/entries/fields.ts";
import {
  BITWARDEN,
  KEEPASS,
  ONE_PASSWORD,
  PROTON,
  protectedBitwarden,
  read,
  zip,
} from "../support/exports.mjs";
import { assert, fixture, suite } from "../support/vault.mjs";

const test = suite("fuzzed files");
const JSON_SAMPLES = [
  BITWARDEN,
  ONE_PASSWORD,
  PROTON,
  JSON.stringify(protectedBitwarden(BITWARDEN, "pw")),
  fixture("v1/plain.backup.json"),
];
const CSV =
  'url,username,password,totp,extra,name,grouping,fav,fields\r\nhttp://sn,"a""b",c,,"NoteType:X\nA:b\nNotes:",n,g,1,a: b\r\n';
const SAMPLES = [
  ...JSON_SAMPLES,
  KEEPASS,
  CSV,
  zip({ "export.data": ONE_PASSWORD }),
  zip({ "a.csv": CSV }, { stored: true }),
];

async function givesEntriesOrRefusal(bytes) {
  const result = await read(bytes, { password: "pw" }).catch((error) => {
    if (!(error instanceof Problem)) throw error;
  });
  for (const { createdAt, versions } of result?.entries ?? []) {
    assert.ok([createdAt, ...versions.map(({ at }) => at)].every(Number.isSafeInteger));
    const values = versions.flatMap((version) => Object.entries(valuesOf(version)));
    assert.ok(values.every(([field, value]) => isValueOf(field, value)));
  }
}

const fuzz = (title, files, numRuns) =>
  test(title, () => fc.assert(fc.asyncProperty(files, givesEntriesOrRefusal), { seed: 5, numRuns }));

function splice([sample, edits]) {
  const bytes = [...Buffer.from(sample)];
  for (const [at, removed, added] of edits) bytes.splice(at % bytes.length, removed, ...Buffer.from(added));
  return Uint8Array.from(bytes);
}

function swapValue([sample, at, value]) {
  const root = JSON.parse(sample);
  const places = (node) =>
    node && typeof node === "object"
      ? Object.keys(node).flatMap((key) => [[node, key], ...places(node[key])])
      : [];
  const [parent, key] = places(root)[at % places(root).length];
  parent[key] = value;
  return JSON.stringify(root);
}

const noise = fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.constantFrom(...'",;\n<>&/{}[]\\'));
const oddValue = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(null, 1e300, -1, [[]], [null], { toString: 1 }, { a: { valueOf: 1, toString: 1 } }),
);

fuzz("any bytes", fc.uint8Array({ maxLength: 200 }), 500);
fuzz(
  "damaged samples",
  fc
    .tuple(fc.constantFrom(...SAMPLES), fc.array(fc.tuple(fc.nat(), fc.nat(3), noise), { maxLength: 3 }))
    .map(splice),
  3000,
);
fuzz(
  "JSON with any value anywhere",
  fc.tuple(fc.constantFrom(...JSON_SAMPLES), fc.nat(), oddValue).map(swapValue),
  3000,
);

test("long runs and deep nests end, with entries or a refusal", async () => {
  const long = (text) => text.repeat(900_000 / text.length);
  const cells = [",", ",a", "/", "\n", "a: b\n", "a@", "&", " "].flatMap((run) =>
    ["url", "fields", "tags", "totp", "x"].map((column) => `username,password,${column}\n,,"${long(run)}"`),
  );
  const markup = ["<a>", "<a ", "<!--", "<?", "<![CDATA[", "&#"].map((run) => `<KeePassFile>${long(run)}`);
  const deep = `{"folders":[],"items":[{"card":${'{"a":'.repeat(50_000)}1${"}".repeat(50_000)}}]}`;
  for (const file of [
    ...cells,
    ...markup,
    deep,
    long("<script "),
    long(","),
    long("a,"),
    long('"'),
    long("["),
    `name,password\n${long("a,")}`,
  ]) {
    await givesEntriesOrRefusal(file);
  }
});

test.run();
