// On a narrow screen, one part of the page shows at a time.
import { popStep, pushStep } from "../../doors/history.ts";
import { all, byId } from "./dom.ts";

export type View = "vault" | "generator" | "safety";

const isPhone = (): boolean => matchMedia("(width < 46rem)").matches;

/** On a phone the chosen entry shows only in the list's place; on wider screens it stands beside it. */
export const isEntryOnScreen = (): boolean => !isPhone() || document.body.classList.contains("reading");

/** Chooses the part that a narrow screen shows. */
export function showView(view: View): void {
  if (document.body.dataset.view === view) return;
  document.body.dataset.view = view;
  for (const part of all("[data-in]")) part.classList.toggle("current", part.dataset.in === view);
  for (const tab of all<HTMLButtonElement>("#views button")) tab.ariaCurrent = String(tab.value === view);
}

/** The browser's history holds one bare step while an entry fills the screen, so that Back leaves the entry. */
let historyStep: "none" | "pushed" | "popping" = "none";

function matchHistory(): void {
  const isDeep = document.body.classList.contains("reading") && isPhone();
  if (isDeep && historyStep === "none") {
    historyStep = "pushed";
    pushStep();
  } else if (!isDeep && historyStep === "pushed") {
    historyStep = "popping";
    popStep();
  }
}

/** On a phone, puts the entry's pane in the list's place, or the list back. */
export function setReading(isReading: boolean): void {
  if (document.body.classList.contains("reading") === isReading) return;
  document.body.classList.toggle("reading", isReading);
  matchHistory();
}

/** Connects the views' buttons. `onBack` is called when the browser's Back leaves an entry. */
export function mountViews(onBack: () => void): void {
  showView("vault");
  for (const tab of all<HTMLButtonElement>("#views button")) {
    tab.onclick = () => {
      showView(tab.value as View);
      byId("vault").parentElement?.scrollTo(0, 0);
    };
  }
  addEventListener("popstate", () => {
    const isUsers = historyStep === "pushed";
    historyStep = "none";
    if (isUsers) onBack();
    matchHistory();
  });
}
