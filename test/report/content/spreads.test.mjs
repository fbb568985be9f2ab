import { expect, test } from "vitest";
import { toleranceAnswer, toleranceDetails } from "../../../src/report/content/design-studies.ts";
import { named, rowsUnder, runWith } from "../made-up.mjs";

const spread = {
  nominal: -10,
  causes: [
    { name: "s", effect: -2 },
    { name: "k", effect: 1 },
  ],
  linear: { deviation: 1.234, low: -13, high: -7 },
  sampled: { deviation: 6.78, low: -18, high: -2, values: [-18, -17, -16.5, -2] },
};
const limits = [
  { name: "U", bound: "min", limit: -16.8 },
  { name: "U", bound: "max", limit: 23 },
];
const run = runWith(
  { samples: 4, spreads: { U: spread }, errors: { U: 0.4 }, yields: [0.5, 1] },
  { quantities: { U: "voltage" }, limits },
);

test("the gradient's figures come before the samples', and each limit has its own close calls", () => {
  const blocks = toleranceAnswer(run);
  expect(rowsUnder(blocks, "Main cause")).toEqual([
    ["U", "-10.0 ± 0.4 V", "1.2 V", "6.8 V", "-13.0 V … -7.0 V", "-18.0 V … -2.0 V", "s"],
  ]);
  expect(rowsUnder(blocks, "Limit").map(String)).toEqual(["U ≥ -16.8 V,50%,50%", "U ≤ 23 V,100%,"]);
});

test("the causes of a negative quantity keep their sign", () => {
  expect(named(toleranceDetails(run)[0].blocks, "causes-1").series[0].x).toEqual([-20, 10]);
});

test("the histogram counts each sample once, and leaves out a far limit", () => {
  const [samples, ...guides] = named(toleranceDetails(run)[0].blocks, "spread-1").series;
  expect(samples.y.filter((_, k) => k % 2).join("")).toBe("12000000000000010");
  expect(guides.map(({ label, x, y }) => [label, x[0], y[1]])).toEqual([
    ["nominal", -10, 2],
    ["limit", -16.8, 2],
  ]);
});
