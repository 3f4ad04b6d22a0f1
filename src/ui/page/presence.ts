import { app, refresh, send } from "./session.ts";

/** The second half of a double click must not press a button that the first has put in its place. */
function ignoreStrayClicks(): void {
  let first: WeakRef<Element> | null = null;
  function onClickAnywhere(event: MouseEvent): void {
    const control = (event.target as Element).closest?.("button");
    if (event.detail < 2) first = control && new WeakRef(control);
    else if (control && control !== first?.deref()) {
      event.stopPropagation();
      event.preventDefault();
    }
  }
  addEventListener("click", onClickAnywhere, true);
}

/** Tells the machine of the passing time and of the user's activity, and locks when the page is left. */
export function mountPresence(): void {
  ignoreStrayClicks();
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
