// A screen of the tests' own, and what another program on it sees.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { toolPath } from "./tools.mjs";

let starting;

async function start() {
  const server = spawn(
    toolPath("xvfb"),
    "-displayfd 1 -nolisten tcp -noreset -screen 0 1400x1100x24".split(" "),
    {
      stdio: ["ignore", "pipe", "ignore"],
    },
  );
  process.on("exit", () => server.kill());
  const [number] = await once(server.stdout, "data");
  const { WAYLAND_DISPLAY: _, ...inherited } = process.env;
  return { ...inherited, DISPLAY: `:${String(number).trim()}` };
}

/** The environment for a program on that screen. The first call starts it. */
export function onDisplay() {
  starting ??= start();
  return starting;
}

/** An empty clipboard makes xclip fail; one that does not answer is an error. */
export async function systemClipboard() {
  const options = { env: await onDisplay(), timeout: 30_000 };
  return new Promise((resolve, reject) => {
    execFile(toolPath("xclip"), ["-o", "-selection", "clipboard"], options, (error, text, complaint) =>
      error && !/not available/.test(complaint) ? reject(error) : resolve(text),
    );
  });
}
