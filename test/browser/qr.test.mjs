// Scanning and showing QR codes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { parseTotp, totpCode } from "../../src/insight/totp.ts";
import { browserSuite, isFirefox, launch, scratch, serve } from "../support/browser.mjs";
import { vaultPage } from "../support/pages.mjs";
import { paint, paste, pictureOf, qrencode, toPng, zbarimg } from "../support/pictures.mjs";
import { Tab, until } from "../support/tab.mjs";

const test = browserSuite("QR codes");
const SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
const LINK = `otpauth://totp/Example:mira?secret=${SECRET}&issuer=Example`;
const pngOf = (text) => toPng(pictureOf(qrencode(text)));

/** Part `index` of a Google Authenticator export in two parts, with one account. */
function exportPart(index, name) {
  const field = (number, bytes) => [8 * number + 2, bytes.length, ...bytes];
  const account = [...field(1, Buffer.from(`${name} secret bytes`)), ...field(2, Buffer.from(name)), 48, 2];
  const data = Buffer.from([...field(1, account), 16, 1, 24, 2, 32, index, 40, 7]).toString("base64");
  return `otpauth-migration://offline?data=${encodeURIComponent(data)}`;
}

/** Pastes or drops a picture. */
const give = (tab, type, png) =>
  tab.run(
    (type, bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "image.png", { type: "image/png" }));
      const event = new Event(type, { bubbles: true, cancelable: true });
      document.activeElement.dispatchEvent(
        Object.assign(event, { clipboardData: transfer, dataTransfer: transfer }),
      );
    },
    type,
    [...png],
  );

/** Runs in the page. The camera sees the picture that `hold` was last given. */
function canvasCamera() {
  // Firefox also runs this in the blank page that a tab starts with.
  if (!navigator.mediaDevices) return;
  const pen = Object.assign(document.createElement("canvas"), { width: 400, height: 400 }).getContext("2d");
  let held;
  setInterval(() => (held ? pen.drawImage(held, 0, 0) : pen.fillRect(0, 0, 400, 400)), 50);
  window.hold = async (bytes) => (held = await createImageBitmap(new Blob([Uint8Array.from(bytes)])));
  window.tracks = [];
  navigator.mediaDevices.getUserMedia = async () => {
    if (window.isRefused) throw new DOMException("No", "NotAllowedError");
    const stream = pen.canvas.captureStream();
    tracks.push(...stream.getTracks());
    return stream;
  };
}

const cameraIs = (tab, states) =>
  until(
    () => `the camera's tracks to be ${states}`,
    async () => (await tab.run(() => tracks.map((track) => track.readyState).join())) === states,
  );

test("a picture fills the editor, shows its digits, and loses no earlier key", async (visit) => {
  const tab = await vaultPage(visit, [{ title: "Bank", totp: "MFRGGZDFMZTWQ2LK" }]);
  await tab.openEntry("Bank");
  await tab.click("#edit-entry");
  await tab.upload("#scan-file", pngOf("https://example.com/<b>"));
  await tab.says(/not for two-factor/);
  assert.is(await tab.text("#scan-result"), "https://example.com/<b>");
  assert.is(await tab.page.$("#scan a, #scan b"), null);

  const huge = pngOf("x");
  huge.writeUInt32BE(2_000_000, 16);
  const failures = [
    [toPng(paint(50, 50, () => 200)), /No QR code was found/],
    [huge, /50 million pixels/],
    [Buffer.from("not a picture"), /cannot open that file/],
    [pngOf(`otpauth://hotp/x?secret=${SECRET}&counter=1`), /counter-based/],
  ];
  for (const [file, message] of failures) {
    await tab.upload("#scan-file", file);
    await tab.says(message);
  }
  assert.is(await tab.value("#entry-totp"), "MFRGGZDFMZTWQ2LK");

  await give(tab, "drop", pngOf("otpauth://totp/First?secret=NNWG23TPOBYXE43U"));
  await tab.says(/Saving replaces this entry's two-factor key/);
  await give(tab, "paste", pngOf(LINK));
  await tab.says(/Earlier two-factor key/);
  assert.equal([await tab.value("#entry-totp"), await tab.value("#entry-title")], [LINK, "Bank"]);
  assert.match(await tab.value("#entry-fields textarea"), "NNWG23TPOBYXE43U");
  await until(
    () => "the digits",
    async () => (await tab.text("#editor")).includes(await totpCode(parseTotp(LINK), Date.now())),
  );
  await tab.save({});
  await tab.says(/History/);
});

test("an export's parts go to the import together, from pictures or from the camera", async (visit) => {
  const tab = await vaultPage(visit, [], { before: canvasCamera });
  await give(tab, "paste", pngOf(exportPart(1, "Mail")));
  await tab.says(/Still missing: code 1\./);
  await tab.run((bytes) => hold(bytes), [...pngOf(exportPart(0, "Bank"))]);
  await tab.click("#scan-again");
  await tab.confirmImport();
  await cameraIs(tab, "ended");
  assert.equal((await tab.titles()).sort(), ["Bank", "Mail"]);
});

test("the camera stops on a cancel, a hidden tab and a lock, and a refusal is explained", async (visit) => {
  const tab = await vaultPage(visit, [], { before: canvasCamera });
  await tab.click("#new-entry");
  await tab.click("#scan-camera");
  await cameraIs(tab, "live");
  await tab.press("Escape");
  await cameraIs(tab, "ended");

  await tab.click("#scan-camera");
  await cameraIs(tab, "ended,live");
  await tab.run(() => {
    Object.defineProperty(document, "hidden", { value: true, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
    delete document.hidden;
    window.isRefused = true;
  });
  await cameraIs(tab, "ended,ended");
  await tab.click("#scan-again");
  await tab.says(/The camera is not allowed/);

  await tab.run(() => (window.isRefused = false));
  await tab.click("#scan-again");
  await cameraIs(tab, "ended,ended,live");
  await tab.run(() => document.getElementById("lock").click());
  await cameraIs(tab, "ended,ended,ended");
  await tab.hides("#scan-dialog");
});

test("zbarimg reads the codes off the screen in both themes, and they go at a close and a lock", async (visit) => {
  const fields = [{ name: "Network name", value: "Home;net", hidden: false }];
  const tab = await vaultPage(visit, [
    { title: "Home", kind: "wifi", password: "pass:word", fields },
    { title: "Example", username: "mira", totp: SECRET },
  ]);
  async function expectCode(text) {
    await tab.shows("#qr-code");
    for (const theme of ["light", "dark"]) {
      await tab.run((name) => (document.documentElement.dataset.theme = name), theme);
      assert.is(zbarimg(await tab.page.screenshot()), text);
    }
    assert.not.match(await tab.everything(), /pass.?:word|GEZDGNBV/);
  }
  await tab.openEntry("Home");
  await tab.click("#show-qr");
  await expectCode(String.raw`WIFI:T:WPA;S:Home\;net;P:pass\:word;;`);
  await tab.choose("Close");
  assert.is(await tab.page.$("#qr-code"), null);

  await tab.openEntry("Example");
  await tab.click("#show-qr");
  await tab.says(/Anyone who scans/);
  assert.is(await tab.page.$("#qr-code"), null);
  await tab.click("#ask-confirm");
  await expectCode(LINK);
  await tab.run(() => document.getElementById("lock").click());
  await tab.state("locked");
  assert.is(await tab.page.$("#qr-code"), null);
});

// Only Chromium can play a file as its camera.
if (!isFirefox) {
  test("Chromium's own camera fills the editor on a served page", async () => {
    const frame = paste(
      paint(640, 480, () => 128),
      pictureOf(qrencode(LINK), { scale: 6 }),
      200,
      100,
    );
    const video = join(scratch(), "camera.y4m");
    const brightness = frame.data.filter((_, at) => at % 4 === 0);
    const header = Buffer.from("YUV4MPEG2 W640 H480 F10:1 Ip A1:1 C420jpeg\nFRAME\n");
    writeFileSync(video, Buffer.concat([header, Buffer.from(brightness), Buffer.alloc(640 * 240, 128)]));
    const args = [
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      "--use-fake-device-for-media-stream",
      "--use-fake-ui-for-media-stream",
      `--use-file-for-fake-video-capture=${video}`,
    ];
    const [browser, server] = await Promise.all([launch({ args }), serve()]);
    try {
      const tab = await vaultPage(() => Tab.open(browser, { url: server.url, downloads: scratch() }));
      await tab.click("#new-entry");
      await tab.click("#scan-camera");
      await tab.says(/The setup key is filled in/);
      const values = await Promise.all(["totp", "title", "username"].map((id) => tab.value(`#entry-${id}`)));
      assert.equal(values, [LINK, "Example", "mira"]);
      assert.is(await tab.run(() => document.getElementById("scan-video").srcObject), null);
      assert.equal(tab.faults, []);
    } finally {
      await browser.close();
      server.close();
    }
  });
}

test.run();
