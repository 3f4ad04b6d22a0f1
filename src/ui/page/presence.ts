import { app, refresh, send } from "./session.ts";

export function mountPresence(): void {
  const tick = (): void => send({ type: "TICK" });
  setInterval(tick, 1000);
  // Captured, so that an overdue lock comes before the click or key that would have used the vault.
  for (const name of ["pointerdown", "keydown", "input", "wheel"]) {
    addEventListener(name, () => send({ type: "ACTIVITY" }), { capture: true, passive: true });
  }
  document.addEventListener("visibilitychange", tick);
  addEventListener("focus", tick);
  addEventListener("focus", refresh);
  // By pagehide it is too late for a draft to reach storage.
  addEventListener("beforeunload", tick);
  addEventListener("pagehide", () => app()?.lock());
}
