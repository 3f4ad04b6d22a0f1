// Runs the uvu tests in the named folders of test/. A name may narrow to files: `browser/journey`.
import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { run } from "uvu/run";

const { values, positionals } = parseArgs({
  options: { firefox: { type: "boolean" } },
  allowPositionals: true,
});
if (values.firefox) process.env.SECUREPASS_BROWSER = "firefox";

// Puppeteer's own frames fill the default ten, and would hide which line of a test failed.
Error.stackTraceLimit = 40;

const suites = positionals.flatMap((given) => {
  const [folder, prefix = ""] = given.split("/");
  const files = readdirSync(`test/${folder}`).filter(
    (file) => file.startsWith(prefix) && file.endsWith(".test.mjs"),
  );
  if (files.length === 0) throw new Error(`No tests in test/${given}.`);
  return files.map((file) => ({
    name: `${folder}/${file}`,
    file: `${process.cwd()}/test/${folder}/${file}`,
  }));
});

// Node exits quietly when a test waits for something that can never happen.
let finished = false;
process.on("exit", () => {
  if (finished) return;
  console.error("The tests stopped before their end.");
  process.exitCode = 1;
});
await run(suites);
finished = true;
process.exit();
