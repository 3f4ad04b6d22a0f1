// The stores themselves are tested in real browsers.
import { joinRows, splitRecord } from "../../src/storage/pages.ts";
import { assert, suite } from "../support/vault.mjs";

const test = suite("rows");

test("any record survives being cut into rows", () => {
  const records = [0, 1, 64, 65, 200].map((length) => ({
    version: 2,
    entries: Array.from({ length }, (_, id) => ({ id })),
  }));
  for (const record of [...records, "not JSON", null, { entries: 7 }])
    assert.equal(joinRows(splitRecord(record)), record);
  assert.equal(
    records.map((record) => splitRecord(record).size),
    [1, 2, 2, 3, 5],
  );
});

test("rows without a header are a damaged record, not an absent one", () => {
  assert.equal(joinRows(new Map([[1, [{ id: "a" }]]])), [{ id: "a" }]);
  assert.equal(
    joinRows(
      new Map([
        [0, "junk"],
        [1, ["page"]],
      ]),
    ),
    ["junk", ["page"]],
  );
  assert.is(joinRows(new Map()), undefined);
});

test.run();
