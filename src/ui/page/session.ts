// The page's line to the machine: events go in, and regions are drawn from each new snapshot.
import type { App, FlowEvent } from "../../machine/app.ts";
import type { Context } from "../../machine/vault/queue.ts";
import type { Ask } from "../../machine/vault/requests.ts";
import type { Settings, VaultData } from "../../vault/entries/vault-data.ts";
import { byId, el, wipe } from "./dom.ts";

type Listener = () => void;

/** Null after a crash, so that nothing is left that holds the key. */
let running: App | null = null;
let wasOpen = false;

const listeners = { lock: new Set<Listener>(), draw: new Set<Listener>(), unlock: new Set<Listener>() };

export const onLock = (listener: Listener): unknown => listeners.lock.add(listener);
export const onDraw = (listener: Listener): unknown => listeners.draw.add(listener);
export const onUnlock = (listener: Listener): unknown => listeners.unlock.add(listener);

export const app = (): App => running as App;

export const vaultContext = (): Context => app().machine.getSnapshot().context;

export const shownData = (): VaultData | undefined => running?.vault()?.data;

export const isWritable = (): boolean => Boolean(shownData()) && !vaultContext().status.readOnly;

export const send = (event: FlowEvent): void => running?.send(event);

export const request: Ask = (asked) => app().request(asked);

export function drawnWhen(check: () => boolean): Promise<void> {
  return new Promise((resolve) => {
    function listener(): void {
      if (!check()) return;
      listeners.draw.delete(listener);
      resolve();
    }
    onDraw(listener);
    listener();
  });
}

/** With no vault to keep them in, settings last until the page closes. */
export async function saveSettings(changed: Partial<Settings>): Promise<void> {
  if (!isWritable()) return;
  await request({
    kind: "edit",
    change: (data) => ({ ...data, settings: { ...data.settings, ...changed } }),
  });
}

export function refresh(): void {
  if (!running || vaultContext().queue.findLastIndex(({ kind }) => kind === "refresh") > 0) return;
  request({ kind: "refresh" }).catch(() => {});
}

/** Has every region forget the vault. One that fails must not keep the others from it. */
function forgetEverywhere(): void {
  for (const listener of listeners.lock) {
    try {
      listener();
    } catch {
      // The page is wiped next, and says that there was an error.
    }
  }
}

/** An error stops the machine where it stands, perhaps unlocked. So the key and the page go from outside it. */
export function crash(): void {
  const crashed = running;
  running = null;
  try {
    crashed?.stop();
  } finally {
    forgetEverywhere();
    wipe(document);
    document.body.dataset.state = "locked";
    const message =
      "SecurePass met an unexpected error and locked itself. What was saved is safe. Reload the page.";
    for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
    for (const region of document.querySelectorAll("main > *, nav")) region.toggleAttribute("hidden", true);
    byId("messages").before(el("p", { className: "error", role: "alert" }, message));
  }
}

export function draw(): void {
  if (!running) return;
  const isOpen = shownData() !== undefined;
  const before = wasOpen && !isOpen ? listeners.lock : [];
  const after = isOpen && !wasOpen ? listeners.unlock : [];
  wasOpen = isOpen;
  document.body.dataset.state = running.pageState();
  try {
    for (const listener of [...before, ...listeners.draw, ...after]) listener();
  } catch {
    crash();
  }
}

export function connect(made: App): void {
  running = made;
}
