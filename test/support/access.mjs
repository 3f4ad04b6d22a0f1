// Looks at a view with axe-core, in both themes, and for sideways scrolling.
import axe from "axe-core";

/** Runs in the page. axe cannot judge text over a gradient, so the gradient gives way to a flat colour. */
async function findFaults() {
  const sheet = new CSSStyleSheet();
  // Brighter, in the dark theme, and darker, in the light one, than any point of the gradient.
  sheet.replaceSync(
    "body::before, .strength::before { display: none } :root { background: light-dark(#dad5ff, #30247d) }",
  );
  document.adoptedStyleSheets = [sheet];
  const faults = [];
  for (const theme of ["light", "dark"]) {
    document.documentElement.dataset.theme = theme;
    const { violations } = await window.axe.run({
      preload: false,
      rules: { "target-size": { enabled: true } },
    });
    faults.push(
      ...violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${theme} ${id}: ${target}`)),
    );
  }
  for (const box of [
    document.documentElement,
    document.querySelector("main"),
    ...document.querySelectorAll("dialog[open], #entry-pane, #scroller"),
  ]) {
    if (box.scrollWidth > box.clientWidth) faults.push(`sideways scrolling in ${box.id || "the page"}`);
  }
  return faults;
}

/** Takes steps, each a function, an id to click or the words on a control, and gives the faults of the view then. */
export async function faultsAfter(tab, view, steps) {
  for (const step of steps)
    await (typeof step !== "string" ? step() : step.startsWith("#") ? tab.click(step) : tab.choose(step));
  if (!(await tab.run(() => "axe" in window))) await tab.run(`${axe.source}; null`);
  return (await tab.run(findFaults)).map((fault) => `${view}: ${fault}`);
}
