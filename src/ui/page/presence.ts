import { refresh, send, shownVault } from "./session.ts";

/** Tells the machine of time passing and of the user's comings and goings. The machine decides when to lock. */
export function mountPresence(): void {
  const whileOpen = (type: "TICK" | "ACTIVITY") => () => shownVault() && send({ type });
  setInterval(whileOpen("TICK"), 1000);
  // Captured, so that an overdue lock comes before the click or key that would have used the vault.
  for (const name of ["pointerdown", "keydown", "input", "wheel"]) {
    addEventListener(name, whileOpen("ACTIVITY"), { capture: true, passive: true });
  }
  document.addEventListener("visibilitychange", whileOpen("TICK"));
  addEventListener("focus", whileOpen("TICK"));
  addEventListener("focus", refresh);
  // By pagehide it is too late for a draft to reach storage.
  addEventListener("beforeunload", whileOpen("TICK"));
  addEventListener("pagehide", () => send({ type: "REQUEST", job: { kind: "lock" } }));
}
