// The walk through four devices on the code of format 3, to show that it can find faults. It needs the git history.

import { walk } from "../devices/walk.mjs";
import { assert, suite } from "../support/vault.mjs";
import { releasedDriver } from "./released-driver.mjs";

const test = suite("the walk on the released code");

/**
 * By the numbers of devices/stories.test.mjs: the seed, the rule that is broken, the step that breaks it, and
 * how. Any change to the walk's actions or weights changes what each seed does.
 */
const FOUND_IN_RELEASE = [
  { story: 1, seed: 12, rule: 1, at: /bring in/, how: /destroyed, which was asked only in another vault/ },
  { story: 3, seed: 19, rule: 4, at: /unlock/, how: /merged unasked, with a later key in sight/ },
  { story: 3, seed: 8, rule: 4, at: /the folder syncs/, how: /a thief's edit reached a vault under the new/ },
  { story: 4, seed: 13, rule: 3, at: /recover with paper/, how: /stopped working, though nobody removed it/ },
  { story: 5, seed: 53, rule: 2, at: /take the newer key/, how: /retired .* came back as if it were newer/ },
  { story: 7, seed: 22, rule: 4, at: /copy it, back up/, how: /under the old passphrase holds the new one/ },
  { story: 8, seed: 25, rule: 6, at: /recover with paper/, how: /tick shows while a file under another key/ },
];

let released;
for (const { story, seed, rule, at, how } of FOUND_IN_RELEASE)
  test(`on the released code, seed ${seed} finds story ${story} by rule ${rule}`, async () => {
    released ??= await releasedDriver();
    const { breaches, log } = await walk(released, seed);
    const isStory = (breach) =>
      breach.rule === rule && how.test(breach.text) && at.test(log[breach.step - 1]);
    assert.ok(breaches.some(isStory), `It found only: ${breaches.map(({ text }) => text).join("; ")}`);
  });

test.run();
