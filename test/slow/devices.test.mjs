// Many walks through four devices.
import { driver } from "../devices/driver.mjs";
import { ACTION_NAMES, report, shorten, walk } from "../devices/walk.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("walks through four devices");

/** Set this to `<first>-<last>` to walk other seeds. */
const [FIRST, LAST] = (process.env.SECUREPASS_SEEDS ?? "6-65").split("-").map(Number);

test(`seeds ${FIRST} to ${LAST} break no rule`, async () => {
  const taken = new Set();
  let count = 0;
  for (let seed = FIRST; seed <= LAST; seed++) {
    const walked = await walk(driver, seed);
    const [breach] = walked.breaches;
    if (breach) {
      const isAlike = ({ rule }) => rule === breach.rule;
      const short = await shorten(driver, walked, isAlike);
      assert.unreachable(report(short, short.breaches.find(isAlike)));
    }
    for (const { action } of walked.steps) taken.add(action);
    count += walked.log.length;
  }
  console.log(`\n  ${count} steps were checked.`);
  if (!process.env.SECUREPASS_SEEDS) assert.equal([...taken].sort(), ACTION_NAMES.toSorted());
});

test.run();
