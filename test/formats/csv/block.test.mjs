import { expect, test } from "vitest";
import { numberBlockOf } from "../../../src/formats/csv/block.ts";

test.each([
  [8, [0, 1, 2]],
  [5, [0, 1]],
])("a column with numbers in %i of 10 rows leaves the block's columns %j", (count, columns) => {
  const rows = Array.from({ length: 10 }, (_, i) => ({ line: i + 1, cells: [`${i}`, "5", i < count ? "7" : ""] }));
  expect(numberBlockOf(rows).columns).toEqual(columns);
});
