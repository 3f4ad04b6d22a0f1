// Runs npm scripts side by side, and prints what each said once it has ended.
import { spawn } from "node:child_process";
import { once } from "node:events";

async function run(script) {
  const child = spawn(`npm run --silent ${script}`, { shell: true, stdio: ["ignore", "pipe", "inherit"] });
  const output = [];
  child.stdout.on("data", (chunk) => output.push(chunk));
  const [code] = await once(child, "close");
  process.stdout.write(Buffer.concat(output));
  if (code !== 0) process.exitCode = 1;
}

await Promise.all(process.argv.slice(2).map(run));
