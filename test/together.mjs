// Runs lanes of npm scripts side by side, and prints what each script said once it has ended.
// Each argument is a lane: the names of its scripts, joined by commas.
import { spawn } from "node:child_process";
import { once } from "node:events";

async function run(script) {
  const child = spawn(`npm run --silent ${script}`, { shell: true, stdio: ["ignore", "pipe", "inherit"] });
  const output = [];
  child.stdout.on("data", (chunk) => output.push(chunk));
  const [code] = await once(child, "close");
  process.stdout.write(Buffer.concat(output));
  console.log(`${script} ${code === 0 ? "passed" : "FAILED"}.`);
  if (code !== 0) process.exitCode = 1;
}

async function runLane(lane) {
  for (const script of lane.split(",")) await run(script);
}

await Promise.all(process.argv.slice(2).map(runLane));
