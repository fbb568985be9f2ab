import { describe, expect, test } from "vitest";
import { scratch } from "../../support/files.mjs";
import { curvesOf, reportOf, rounded, writeRun } from "../../support/reports.mjs";

const files = scratch();

describe("a front", () => {
  const front = [
    { study: "a.yaml", design: { d: 1e-3, s: 1 }, quantities: { E: 9e6, P: 10 } },
    { study: "b.yaml", design: { d: 4e-3, s: 10 }, quantities: { E: 5e6, P: 40 } },
  ];
  const result = { minimized: "E", against: "P", front, start: { E: 12e6, P: 20 }, dominated: 1, evaluations: 17 };
  const limits = [
    { name: "P", bound: "max", limit: 30 },
    { name: "E", bound: "max", limit: 8e6 },
  ];
  const traced = (changes) =>
    reportOf(writeRun(files.fresh(), "pareto", { ...result, ...changes }, { info: { limits } }));

  test("lists its points with what is traded first", () => {
    const { headline, table } = traced();
    expect(headline).toEqual([
      "good",
      "The front of E against P has 2 points, from 17 forward solves and without 1 dominated point.",
    ]);
    expect(table("Study")).toEqual([
      ["Study", "P", "E", "d", "s"],
      ["a.yaml", "10 W", "9 kV/mm", "1 mm", "1 S/m"],
      ["b.yaml", "40 W", "5 kV/mm", "4 mm", "10 S/m"],
    ]);
  });

  test("is drawn with the study's own design and its limit on what is traded", () => {
    const { figures } = traced();
    expect([figures.front.x.label, figures.front.y.label]).toEqual(["P (W)", "E (kV/mm)"]);
    expect(curvesOf(figures.front)).toEqual([
      ["front", [10, 40], [9, 5]],
      ["the study's design", [20], [12]],
      ["the study's limit", [30, 30], [5, 12]],
    ]);
    expect(curvesOf(figures["front-variables"])).toEqual([
      ["d", [10, 40], [0, 75]],
      ["s", [10, 40], [50, 75]],
    ]);
  });

  test("that is empty has its reason and no chart", () => {
    const { headline, figures, warnings } = traced({ status: "incomplete", front: [], warnings: ["No range."] });
    expect([headline[0], figures, warnings]).toEqual(["bad", {}, ["No range."]]);
  });
});

describe("tolerances", () => {
  const spreads = {
    E: {
      nominal: 8e6,
      causes: [
        { name: "s", effect: -2e6 },
        { name: "d", effect: 0.4e6 },
      ],
      linear: { deviation: 1.234e6, low: 5.6e6, high: 10.4e6 },
      sampled: { deviation: 1.57e6, low: 2e6, high: 18e6, values: [2e6, 7.2e6, 7.9e6, 18e6] },
    },
    P: { nominal: -10, causes: [{ name: "d", effect: 1 }], linear: { deviation: 2, low: -11, high: -9 } },
  };
  const limits = [
    { name: "E", bound: "max", limit: 9e6 },
    { name: "E", bound: "max", limit: 41e6 },
    { name: "P", bound: "min", limit: -20 },
  ];
  const { table, figures, headline } = reportOf(
    writeRun(files.fresh(), "tolerance", { samples: 4, spreads, yields: [0.75, 1, 0] }, { info: { limits } }),
  );

  test("set the gradient's estimate beside the samples, and give each limit its yield", () => {
    expect(headline).toEqual(["good", expect.stringContaining("from 4 samples")]);
    expect(table("Nominal").map((row) => row.join(" | "))).toEqual([
      "Quantity | Nominal | Deviation, gradient | Deviation, sampled | Range, gradient | Range, sampled | Main cause",
      "E | 8 kV/mm | 1.2 kV/mm | 1.6 kV/mm | 5.6 kV/mm … 10.4 kV/mm | 2 kV/mm … 18 kV/mm | s",
      "P | -10 W | 2.0 W | – | -11 W … -9 W | – … – | d",
    ]);
    expect(table("Limit").slice(1)).toEqual([
      ["E ≤ 9 kV/mm", "75%"],
      ["E ≤ 41 kV/mm", "100%"],
      ["P ≥ -20 W", "0%"],
    ]);
  });

  test("draw each cause as a share of the nominal value, with its own sign", () => {
    expect(figures["causes-1"].y.categories).toEqual(["s", "d"]);
    expect([1, 2].map((q) => rounded(figures[`causes-${q}`].series[0].x))).toEqual([[-25, 5], [10]]);
  });

  test("count every sample in the histogram, which shows a limit only if it is near", () => {
    const [[, edges, heights], ...lines] = curvesOf(figures["spread-1"]);
    // Sixteen bins of 1 kV/mm, each drawn as two corners.
    const bins = edges.flatMap((edge, k) => (k % 2 && heights[k] > 0 ? [[edge, edges[k + 1], heights[k]]] : []));
    expect(bins).toEqual([
      [2, 3, 1],
      [7, 8, 2],
      [17, 18, 1],
    ]);
    expect(lines).toEqual([
      ["nominal", [8, 8], [0, 2]],
      ["limit", [9, 9], [0, 2]],
    ]);
    expect(figures).not.toHaveProperty("spread-2");
  });
});
