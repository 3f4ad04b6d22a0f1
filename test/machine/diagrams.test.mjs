// Each diagram in the architecture page, held to its chart.
import { readFileSync } from "node:fs";
import { startApp } from "../support/machine.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("diagrams");
const docs = readFileSync("docs/architecture.md", "utf8");
const diagrams = new Map([...docs.matchAll(/^ *%% (\w+)\n([^`]+)/gm)].map(([, name, text]) => [name, text]));
const { actors } = startApp();

/** A transition on the chart's root is drawn from "any". */
function arrowsOf({ root, config }) {
  const arrows = [root, ...Object.values(root.states)].flatMap((state) =>
    [...[...state.transitions.values()].flat(), ...(state.always ?? [])].flatMap(({ target = [] }) =>
      target.map(({ key }) => `${state === root ? "any" : state.key} --> ${key}`),
    ),
  );
  return config.initial ? [...new Set([`[*] --> ${config.initial}`, ...arrows])] : [];
}

for (const [name, { logic }] of Object.entries(actors)) {
  test(`the diagram of ${name} has exactly its transitions`, () => {
    const drawn = diagrams.get(name)?.match(/(\w+|\[\*\]) --> \w+/g) ?? [];
    assert.equal(drawn.sort(), arrowsOf(logic).sort());
  });
}

test.run();
