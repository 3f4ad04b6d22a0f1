// The page's line to the machine: requests go in, and regions are drawn from each new snapshot.
import type { Actor } from "xstate";
import { type createVaultMachine, visibleVault } from "../../machine/machine.ts";
import type { Change, Context, Event, Request, Services } from "../../machine/types.ts";
import type { PageStore } from "../../storage/page-store.ts";
import type { Settings } from "../../vault/entries/contents.ts";
import type { OpenVault } from "../../vault/format/sealing.ts";
import { byId, el, wipe } from "./dom.ts";

type VaultActor = Actor<ReturnType<typeof createVaultMachine>>;
type Listener = () => void;

let actor: VaultActor | null = null;
export let services: Services & { store: PageStore };

const listeners = { lock: [] as Listener[], draw: [] as Listener[], unlock: [] as Listener[] };

export const onLock = (listener: Listener): unknown => listeners.lock.push(listener);
export const onDraw = (listener: Listener): unknown => listeners.draw.push(listener);
export const onUnlock = (listener: Listener): unknown => listeners.unlock.push(listener);

export const context = (): Context => (actor as VaultActor).getSnapshot().context;

export const shownVault = (): OpenVault | null => actor && visibleVault(context());

export const send = (event: Event): void => actor?.send(event);

/** Resolves once the request is done and durable; rejects with a Problem. */
export const request = (asked: Request): Promise<void> =>
  new Promise((resolve, reject) => {
    send({ type: "REQUEST", job: { ...asked, reply: (problem) => (problem ? reject(problem) : resolve()) } });
  });

export const edit = (change: Change): Promise<void> => request({ kind: "edit", change });

/** With no vault to keep them in, settings last until the page closes. */
export async function saveSettings(changed: Partial<Settings>): Promise<void> {
  if (!shownVault() || context().found.readOnly) return;
  await edit((contents) => ({ ...contents, settings: { ...contents.settings, ...changed } }));
}

export function refresh(): void {
  const isWaiting =
    actor &&
    context()
      .queue.slice(1)
      .some((job) => job.kind === "refresh");
  if (!isWaiting) send({ type: "REQUEST", job: { kind: "refresh" } });
}

/** An error stops the machine where it stands, perhaps unlocked. So the key and the page go from outside it. */
function crash(): void {
  actor?.stop();
  actor = null;
  try {
    for (const listener of listeners.lock) listener();
  } finally {
    wipe(document);
    document.body.dataset.state = "locked";
    const message =
      "SecurePass met an unexpected error and locked itself. What was saved is safe. Reload the page.";
    for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
    byId("vault").replaceChildren(el("p", { className: "error", role: "alert" }, message));
  }
}

export function connect(started: VaultActor, given: typeof services): void {
  actor = started;
  services = given;
  let wasOpen = false;
  function draw(): void {
    const isOpen = shownVault() !== null;
    const [locked, unlocked] = [wasOpen && !isOpen, isOpen && !wasOpen];
    wasOpen = isOpen;
    document.body.dataset.state = String(actor?.getSnapshot().value);
    try {
      for (const listener of [
        ...(locked ? listeners.lock : []),
        ...listeners.draw,
        ...(unlocked ? listeners.unlock : []),
      ])
        listener();
    } catch {
      crash();
    }
  }
  actor.subscribe({ next: draw, error: crash });
  actor.start();
}
