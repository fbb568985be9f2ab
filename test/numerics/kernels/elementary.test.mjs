import { expect, test } from "vitest";
import * as elementary from "../../../src/numerics/kernels/elementary.ts";
import { seeded } from "../../support/seeded.mjs";

test.each(Object.entries(elementary))("%s is that of Math to the last two bits, also at its edges", (name, ours) => {
  const random = seeded(7);
  const drawn = Array.from({ length: 200 }, () => [40 * random() - 10, 8 * random() - 4]);
  const edges = [0, 1, -1, 0.5, Infinity].flatMap((x) => [0, 2, -2].map((y) => [x, y]));
  const isOff = ([x, y]) => {
    const [own, wanted] = [ours(x, y), Math[name](x, y)];
    return !Object.is(own, wanted) && !(Math.abs(own / wanted - 1) <= 2 * Number.EPSILON);
  };
  expect([...drawn, ...edges].filter(isOff)).toEqual([]);
});

test.runIf(process.version.startsWith("v20."))("what places the nodes of an arc rounds exactly as Node 20 does", () => {
  const random = seeded(3);
  const angles = Array.from({ length: 20_000 }, (_, k) =>
    k % 4 ? 120 * random() - 60 : ((k / 4 - 2500) * Math.PI) / 16,
  );
  const { sin, cos, atan2 } = elementary;
  const isOff = (x) => sin(x) !== Math.sin(x) || cos(x) !== Math.cos(x) || atan2(x, 3) !== Math.atan2(x, 3);
  expect(angles.filter(isOff)).toEqual([]);
});
