import { describe, expect, test } from "vitest";
import { scratch } from "../../support/files.mjs";
import { curvesOf, near, reportOf, rounded, writeRun } from "../../support/reports.mjs";

const files = scratch();
const swept = (result, limits = []) => reportOf(writeRun(files.fresh(), "sweep", result, { info: { limits } }));
const D = { name: "d", values: [1e-3, 2e-3, 4e-3] };

describe("a sweep of one variable", () => {
  const points = [
    { design: { d: 1e-3 }, quantities: { E: 8e6, P: 2 } },
    { design: { d: 2e-3 }, quantities: { E: 2e6, P: 30 } },
    { design: { d: 4e-3 }, quantities: { E: 4e6, P: 400 } },
  ];
  const report = swept({ axes: [D], points, warnings: ["Mind this."] }, [{ name: "E", bound: "max", limit: 5e6 }]);

  test("says where each quantity is least and largest", () => {
    expect(report.headline).toEqual(["good", "3 of 3 points are solved. tables/sweep.csv lists them."]);
    expect(report.table("Least")).toEqual([
      ["Quantity", "Least", "At", "Largest", "At"],
      ["E", "2 kV/mm", "d = 2 mm", "8 kV/mm", "d = 1 mm"],
      ["P", "2 W", "d = 1 mm", "400 W", "d = 4 mm"],
    ]);
    expect(report.warnings).toEqual(["Mind this."]);
    expect(report.text).not.toContain("less than the error");
  });

  test("draws each quantity with its own limit, on a logarithmic axis if it spans over two decades", () => {
    const { "sweep-1": field, "sweep-2": power, ...others } = report.figures;
    expect(curvesOf(field)).toEqual([
      ["E", [1, 2, 4], [8, 2, 4]],
      ["limit", [1, 4], [5, 5]],
    ]);
    expect(field).toMatchObject({ x: { label: "d (mm)", log: false }, y: { label: "E (kV/mm)", log: false } });
    expect([curvesOf(power), power.y.log, others]).toEqual([[["P", [1, 2, 4], [2, 30, 400]]], true, {}]);
  });

  test.each([
    ["incomplete", /^Incomplete, for the reason below.* 2 of 3 points/],
    ["interrupted", /^Interrupted; --resume runs what is missing\. 2 of 3 points/],
  ])("that is %s says so, and leaves a gap", (status, words) => {
    const { headline, figures } = swept({ status, axes: [D], points: points.with(1, { design: {}, failure: "lost" }) });
    expect(headline).toEqual(["bad", expect.stringMatching(words)]);
    expect(figures["sweep-1"].series[0].y).toEqual([8, Number.NaN, 4]);
  });

  test("without any result has no table and no chart", () => {
    const failed = swept({ status: "incomplete", axes: [D], points: points.map(({ design }) => ({ design })) });
    expect([failed.table("Least"), failed.figures]).toEqual([[], {}]);
  });
});

describe("a map of two variables", () => {
  const axes = [D, { name: "s", values: [0.1, 10] }];
  // The last axis runs fastest in the result, and the first in the picture.
  const points = [1, 4, 2, 5, 3, 6].map((E, i) => ({
    design: { d: D.values[i >> 1], s: axes[1].values[i % 2] },
    quantities: { E: E * 1e6, P: 10 * (7 - E) },
  }));
  const mapOf = (limits, own = points) => swept({ axes, points: own }, limits).figures["sweep-1"];
  const dotsOf = ({ panels: [{ lines }] }) => lines.map(({ ends }) => [...new Set(ends)]);
  const ALL = [0, 1, 2, 3, 4, 5];

  test("has each value at its place", () => {
    const { panels, x, y, scale, caption } = mapOf([]);
    expect([x.label, y.label, y.log, scale]).toEqual([
      "d (mm)",
      "s (S/m)",
      true,
      { label: "E (kV/mm)", log: false, range: [1, 6] },
    ]);
    expect(panels[0].values).toEqual([1, 2, 3, 4, 5, 6]);
    expect([...panels[0].xy]).toEqual([1, -1, 2, -1, 4, -1, 1, 1, 2, 1, 4, 1]);
    expect([...panels[0].triangles]).toEqual([0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4]);
    expect(panels[0].view.flat()).toEqual([1, 4, -1, 1]);
    expect(rounded(panels[0].contours[0].levels)).toEqual([1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5]);
    expect(caption).not.toContain("Orange");
  });

  test.each([
    ["an upper limit", [{ name: "E", bound: "max", limit: 4e6 }], [4, 5]],
    ["a lower limit", [{ name: "E", bound: "min", limit: 2.5e6 }], [0, 1]],
    [
      "either of two limits",
      [
        { name: "E", bound: "max", limit: 5.5e6 },
        { name: "P", bound: "max", limit: 55 },
      ],
      [0, 5],
    ],
  ])("marks in orange the points that break %s", (_, limits, breaking) => {
    const map = mapOf(limits);
    expect(dotsOf(map)).toEqual([ALL, breaking]);
    expect(map.panels[0].lines.map(({ colour }) => colour)).toEqual(["#ffffff", "#d55e00"]);
    expect(map.caption).toContain("orange dots break one");
  });

  test("draws the limit of another quantity where that one reaches it", () => {
    const [limit] = mapOf([{ name: "P", bound: "min", limit: 25 }]).panels[0].contours;
    expect([limit.labels, limit.levels.map(Math.exp)]).toEqual([["P ≥ 25 W"], near([25])]);
    expect(limit.values.map(Math.exp)).toEqual(near([60, 50, 40, 30, 20, 10]));
  });

  test("of several decades has its contours at the logarithms of round values", () => {
    const steep = points.map(({ design }, i) => ({ design, quantities: { E: 1e6, P: 0.5 * 10 ** (i % 4) } }));
    const { scale, panels } = swept({ axes, points: steep }).figures["sweep-2"];
    const [{ labels, levels, values }] = panels[0].contours;
    expect([scale.log, labels.slice(0, 4)]).toEqual([true, ["1", "2", "5", "10"]]);
    expect([...levels, ...values].map(Math.exp)).toEqual(near([...labels.map(Number), ...panels[0].values]));
  });

  test("has no dot where there is no result", () => {
    const map = mapOf([{ name: "E", bound: "max", limit: 3.5e6 }], points.with(1, { design: {}, failure: "lost" }));
    expect(dotsOf(map)).toEqual([ALL.toSpliced(3, 1), [4, 5]]);
  });
});
