// Shows an entry's Wi-Fi network or its two-factor key as a QR code, for a phone to scan.
import { Problem } from "../../base/problem.ts";
import { parseTotp, totpLink } from "../../insight/totp.ts";
import { encode } from "../../qr/encode.ts";
import { wifiText } from "../../qr/wifi.ts";
import { type Content, displayTitle } from "../../vault/entries/content.ts";
import type { Entry } from "../../vault/entries/entry.ts";
import { kindOf, namedValue } from "../../vault/entries/kind-values.ts";
import { offerOnEntry } from "../entries/detail.ts";
import { ask, openDialog } from "../page/dialogs.ts";
import { byId, el, setText } from "../page/dom.ts";
import { button } from "../page/messages.ts";

/** The standard asks for this many light modules all round. */
const MARGIN = 4;
const PIXELS_PER_MODULE = 8;

/** A canvas, unlike an SVG, keeps the secret out of the markup. It is black on white in either theme. */
function drawCode(text: string): HTMLCanvasElement {
  const { size, modules } = encode(text);
  const side = (size + 2 * MARGIN) * PIXELS_PER_MODULE;
  const canvas = el("canvas", {
    id: "qr-code",
    width: side,
    height: side,
    role: "img",
    ariaLabel: "QR code",
  });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, side, side);
  pen.fillStyle = "black";
  pen.scale(PIXELS_PER_MODULE, PIXELS_PER_MODULE);
  for (const [place, isDark] of modules.entries()) {
    if (isDark) pen.fillRect(MARGIN + (place % size), MARGIN + Math.floor(place / size), 1, 1);
  }
  return canvas;
}

function showCode(text: string, name: string, advice: string): void {
  const canvas = drawCode(text);
  setText("qr-name", name);
  setText("qr-advice", advice);
  byId("qr-frame").replaceChildren(canvas);
  // Closing takes the canvas out of the page, and resizing drops its pixels at once.
  openDialog("qr-dialog", () => {
    canvas.width = 0;
  });
}

function showNetwork(content: Content): void {
  const name = namedValue(content, "Network name") || content.title;
  if (!name) throw new Problem("refused", "This entry has no network name. Edit it, and add one.");
  showCode(
    wifiText({ name, password: content.password, security: namedValue(content, "Security") }),
    name,
    "Point a phone's camera at this code. Anyone who sees it can join the network and read its password.",
  );
}

async function showKey(content: Content): Promise<void> {
  const isSure = await ask(
    "Show the two-factor key?",
    "Anyone who scans or photographs this QR code can make this account's codes from then on. Check that nobody can see your screen, and that it is not being shared.",
    "Show the QR code",
  );
  if (!isSure) return;
  const title = displayTitle(content);
  showCode(
    totpLink(content.totp, title, content.username),
    title,
    "Scan this code with your own authenticator app.",
  );
}

function networkButton({ content }: Entry): HTMLButtonElement | null {
  if (kindOf(content) !== "wifi") return null;
  return Object.assign(
    button("Show Wi-Fi QR code", () => showNetwork(content)),
    { id: "show-qr" },
  );
}

function keyButton({ content }: Entry): HTMLButtonElement | null {
  if (!parseTotp(content.totp)) return null;
  const id = kindOf(content) === "wifi" ? "show-key-qr" : "show-qr";
  return Object.assign(
    button("Show two-factor QR code", () => showKey(content)),
    { id },
  );
}

/** Offers the buttons on the entries that have something to show. */
export function mountShowing(): void {
  offerOnEntry(networkButton);
  offerOnEntry(keyButton);
}
