// Each diagram in the architecture page, held to its chart.
import { readFileSync } from "node:fs";
import { startApp } from "../support/machine.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("diagrams");
const docs = readFileSync("docs/architecture.md", "utf8");
const diagrams = new Map([...docs.matchAll(/^ *%% (\w+)\n([^`]+)/gm)].map(([, name, text]) => [name, text]));
const { actors } = startApp();

/** The states that run the vault's requests are drawn as the activity that holds them. */
const nameOf = ({ path }) => path.slice(0, 2).join("_") || "any";

const statesIn = (state) => [state, ...Object.values(state.states).flatMap(statesIn)];

/** A transition on the chart's root is drawn from "any". */
function arrowsOf({ root, config }) {
  const arrows = statesIn(root).flatMap((state) =>
    [...[...state.transitions.values()].flat(), ...(state.always ?? [])].flatMap(({ target = [] }) =>
      target.map((next) => `${nameOf(state)} --> ${nameOf(next)}`),
    ),
  );
  return [...new Set([`[*] --> ${config.initial}`, ...arrows])];
}

for (const [name, { logic }] of Object.entries(actors)) {
  test(`the diagram of ${name} has exactly its transitions`, () => {
    const drawn = diagrams.get(name)?.match(/(\w+|\[\*\]) --> \w+/g) ?? [];
    assert.equal(drawn.sort(), arrowsOf(logic).sort());
  });
}

test.run();
