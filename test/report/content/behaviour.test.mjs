import { expect, test } from "vitest";
import { behaviourBlocks, envelopeChart, lawCharts } from "../../../src/report/content/behaviour.ts";
import { curvesOf, near } from "../../support/reports.mjs";
import { fieldsWith, named, profileWith } from "../made-up.mjs";

const ROWS = [
  [1, -7],
  [-4, 2],
  [3, 5],
];
const history = (loadCase, power, start) => ({
  case: loadCase,
  times: [0, 1, 2],
  voltages: { ground: [0, 0, 0], hv: [0, -2e3, -3e3] },
  power,
  start,
});
const design = (rows, power, profile) =>
  fieldsWith({
    case: "b",
    time: 1,
    profile: profileWith(rows, profile),
    histories: [history("a", [1, 1, 1], "periodic"), history("b", power)],
  });
const blocks = behaviourBlocks(
  Object.entries({
    start: design(ROWS.with(0, [9, 0]), [4, 5, 6], { envelopes: { a: [1, 1], b: [9, 5] } }),
    optimum: design(ROWS, [1, 2, 3], { envelopes: { a: [6e6, 1e6], b: [4e6, 7e6] }, charge: [-2e-6, 0] }),
  }),
);

test("an envelope is the largest size over time, and warns of the cases that it leaves out", () => {
  const [chart] = envelopeChart([["design", design(ROWS, [])]]);
  expect(curvesOf(chart)).toEqual([["design, b", [1, 2], [4, 7]]]);
  expect(chart.caption).toBe("Averaged over 1 mm. Another load case than the named one may be higher.");
});

test("with envelopes of all cases, each place takes its own worst, and the last design is shown by case", () => {
  expect(curvesOf(named(blocks, "tangential-field"))[1]).toEqual(["optimum, all load cases", [1, 2], [6, 7]]);
  expect(named(blocks, "tangential-field").caption).toBe("Averaged over 1 mm.");
  expect(curvesOf(named(blocks, "tangential-field-by-case"))).toEqual([
    ["a", [1, 2], [6, 1]],
    ["b", [1, 2], [4, 7]],
  ]);
});

test("the slider opens at the last design's pictured instant, between its signed extremes", () => {
  const chart = named(blocks, "interface-profile");
  expect(curvesOf(chart)).toEqual([
    ["optimum, b, 1 s", [1, 2], [-4, 2]],
    ["", [1, 2], [-4, -7]],
    ["range over time", [1, 2], [3, 5]],
  ]);
  expect([chart.frame, chart.frames[0]]).toEqual([1, { label: "optimum, b, DC", y: [1, -7] }]);
  expect(named(blocks, "tangential-map").scale.range).toEqual([-7, 9]);
});

test("a negative charge and a negative voltage are charted, and each case has its own powers", () => {
  expect(curvesOf(named(blocks, "interface-charge"))).toEqual([["optimum, b", [1, 2], [-2, 0]]]);
  expect(curvesOf(named(blocks, "voltage-2"))).toEqual([["hv", [0, 1e3, 2e3], [0, -2, -3]]]);
  expect(named(blocks, "power-2").series.map(({ y }) => y)).toEqual([near([4, 5, 6]), near([1, 2, 3])]);
});

test("a law's range in use spans DC and the peak, in each region", () => {
  const law = (region, dcRange, peakRange) => ({
    region,
    fields: [0, 1, 2, 3, 4, 5, 6],
    conductivity: [10, 11, 12, 13, 14, 15, 16],
    dcRange,
    peakRange,
  });
  const charts = lawCharts([["design", { laws: [law("a", [2.2, 3], [3, 4.6]), law("b", [3, 4.4], [1.5, 2])] }]]);
  expect(charts.map(({ series }) => series[1].y)).toEqual([
    [12, 13, 14, 15],
    [11, 12, 13, 14],
  ]);
});
