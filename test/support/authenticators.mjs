// Virtual authenticators: Chromium's through DevTools, and Firefox's through Marionette.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { scratch, serve } from "./browser.mjs";
import { until } from "./tab.mjs";
import { toolPath } from "./tools.mjs";

/** Passkeys need a host name, so the page is served at localhost and not at its IP address. */
export const serveAtLocalhost = async () => (await serve()).url.replace("127.0.0.1", "localhost");

const VERIFYING = { hasResidentKey: true, hasUserVerification: true, isUserVerified: true };

export const BUILT_IN = { transport: "internal", hasPrf: true };
export const SECURITY_KEY = { transport: "usb", hasHmacSecret: true };
export const WITHOUT_PRF = { transport: "internal" };

/** Gives a tab of Chromium an authenticator, and gives a function that sends it a WebAuthn command. */
export async function addAuthenticator({ page }, kind) {
  const devtools = await page.createCDPSession();
  await devtools.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2",
    ctap2Version: "ctap2_1",
    automaticPresenceSimulation: true,
    ...VERIFYING,
    ...kind,
  };
  const { authenticatorId } = await devtools.send("WebAuthn.addVirtualAuthenticator", { options });
  return (command, more) => devtools.send(`WebAuthn.${command}`, { authenticatorId, ...more });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

/** Marionette's messages are JSON after their length and a colon. The first is a greeting. */
async function marionette(port) {
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  await once(socket, "connect");
  async function next() {
    for (let text = ""; ; ) {
      text += (await once(socket, "data"))[0];
      const colon = text.indexOf(":");
      if (Buffer.byteLength(text) > colon + Number(text.slice(0, colon)))
        return JSON.parse(text.slice(colon + 1));
    }
  }
  await next();
  async function send(command, parameters = {}) {
    const json = JSON.stringify([0, 1, command, parameters]);
    socket.write(`${json.length}:${json}`);
    const [, , error, result] = await next();
    if (error) throw new Error(`${command}: ${error.message}`);
    return result;
  }
  return send;
}

/** Runs `work` with a function that sends Marionette commands to a new Firefox, which has an authenticator. */
export async function inFirefoxWithAuthenticator(work) {
  const [profile, port] = [scratch(), await freePort()];
  const prefs = {
    "marionette.port": port,
    "security.webauth.webauthn_enable_softtoken": true,
    "security.webauth.webauthn_enable_usbtoken": false,
  };
  const lines = Object.entries(prefs).map(([name, value]) => `user_pref("${name}", ${value});`);
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const flags = ["--headless", "--marionette", "--no-remote", "--profile", profile];
  const firefox = spawn(toolPath("firefox"), flags, { stdio: "ignore" });
  try {
    const send = await until(
      () => "Marionette",
      () => marionette(port).catch(() => null),
    );
    await send("WebDriver:NewSession");
    const authenticator = {
      protocol: "ctap2_1",
      transport: "internal",
      isUserConsenting: true,
      ...VERIFYING,
    };
    await send("WebAuthn:AddVirtualAuthenticator", { ...authenticator, extensions: ["prf"] });
    await work(send);
  } finally {
    firefox.kill();
    await once(firefox, "exit");
  }
}
