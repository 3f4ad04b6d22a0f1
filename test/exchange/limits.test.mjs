import { read, zip } from "../support/exports.mjs";
import { refuses, suite } from "../support/vault.mjs";

const test = suite("limits of files");
const HEADER = "name,password\n";

test("depth, values, cells and XML nodes are limited", async () => {
  const many = (text) => text.repeat(5_000_001);
  const cases = [
    [zip({ "a.json": many("[") }), /100 levels/],
    [`<KeePassFile>${"<a>".repeat(101)}`, /100 levels/],
    [`${HEADER.replace("\n", ",fields\n")}a,b,${"[".repeat(101)}`, /100 levels/],
    [`[${many("{},")}{}]`, /5,000,000 values/],
    [many(","), /5,000,000 cells/],
    [HEADER + many("\n"), /5,000,000 cells/],
    [zip({ "a.csv": HEADER + "\n".repeat(3e6), "b.csv": HEADER + "\n".repeat(3e6) }), /5,000,000 cells/],
    [`<KeePassFile>${many("\r")}`, /5,000,000 XML nodes/],
    [`<KeePassFile>${many("<a/>")}`, /5,000,000 XML nodes/],
  ];
  for (const [file, message] of cases) await refuses(read(file), "limit", message);
});

test("an oversized field names its row", async () => {
  const long = "x".repeat(1_000_001);
  await refuses(read(`${HEADER}a,b\n\nc,${long}`), "limit", /^Line 4: .*1 MB/);
  const items = ["a", long].map((password) => ({ type: 1, login: { password } }));
  await refuses(read(JSON.stringify({ items })), "limit", /^Entry 2: .*1 MB/);
});

test.run();
