import { assert, suite } from "../support/vault.mjs";
import { driver } from "./driver.mjs";
import { report, walk } from "./walk.mjs";

const test = suite("a walk through four devices");

// One seed for each kind of start. test/slow/devices.test.mjs walks many more.
for (const seed of [0, 1, 3, 5])
  test(`seed ${seed} breaks no rule`, async () => {
    const walked = await walk(driver, seed);
    assert.is(walked.breaches.map((breach) => report(walked, breach))[0], undefined);
  });

test.run();
