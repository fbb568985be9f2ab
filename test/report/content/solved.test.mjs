import { describe, expect, test } from "vitest";
import { scratch } from "../../support/files.mjs";
import { curvesOf, reportOf, writeRun } from "../../support/reports.mjs";

const files = scratch();
const SOLVED = { design: {}, quantities: { E: 8e6, P: 0.02 }, peaks: {}, nodes: 100, steps: 10 };
const report = (command, changes, options) =>
  reportOf(writeRun(files.fresh(), command, { ...SOLVED, ...changes }, options));

describe("a solve", () => {
  test("says what it was solved on, and passes on its warnings", () => {
    expect(report("solve").headline).toEqual(["good", "Solved on 100 nodes and 10 steps."]);
    expect(report("solve", { steps: 0, warnings: ["Mind this."] })).toMatchObject({
      headline: ["good", "Solved on 100 nodes."],
      warnings: ["Mind this."],
    });
  });

  test.each([
    [0, {}, "DC"],
    [1.2345e-6, {}, "1.23 µs"],
    [-1e-3, { startsAt: -1e-3 }, "DC"],
    [0, { startsAt: -1e-3 }, "0 µs"],
    [0, { withoutDc: true }, "0 µs"],
  ])("with a peak at %d s and %j places it at %s", (time, changes, instant) => {
    const { table } = report("solve", { peaks: { E: { time, point: [0.05, 0.1215] } }, ...changes });
    expect(table("Where and when")[1]).toEqual(["E", "8 kV/mm", `(50, 121.5) mm, ${instant}`]);
  });

  test.each([
    ["max", 8e6, undefined, "holds"],
    ["max", 7e6, undefined, "VIOLATED"],
    ["min", 7e6, undefined, "holds"],
    ["min", 9e6, undefined, "VIOLATED"],
    ["max", 9e6, 10e6, "VIOLATED"],
  ])("of 8 kV/mm judges a %s of %d V/m, with %s on the finer mesh: %s", (bound, limit, E, verdict) => {
    const finer = E && { quantities: { E } };
    const { table } = report("solve", { finer }, { info: { limits: [{ name: "E", bound, limit }] } });
    expect(table("Limit").map((row) => row.at(-1))).toEqual(["Limit", `${bound} ${limit / 1e6} kV/mm: ${verdict}`, ""]);
  });

  test("draws a bar for each load case, of the quantities that have several", () => {
    const quantities = { E: 8e6, "E@dc": 3e6, "E@impulse": 8e6, P: 0.02, "P@dc": 0.02 };
    const labels = { quantities: { E: "Stress" }, variables: {} };
    const limits = [{ name: "E@dc", bound: "max", limit: 4e6 }];
    const { figures, table } = report("solve", { quantities }, { info: { labels, limits } });
    expect(table("Governing case")).toEqual([
      ["Quantity", "dc", "impulse", "Governing case"],
      ["Stress", "3 kV/mm", "8 kV/mm", "impulse"],
      ["P", "20 mW", "–", "dc"],
    ]);
    expect(table("Limit")[1].at(-1)).toBe("max 4 kV/mm: holds");
    expect(Object.values(figures)).toMatchObject([
      { title: "By load case: Stress", x: { label: "kV/mm" }, y: { categories: ["dc", "impulse"] } },
    ]);
    expect(curvesOf(figures["cases-1"])).toEqual([["design", [3, 8], [0, 1]]]);
  });

  test("can be repeated from what its report says", () => {
    const info = {
      arguments: ["solve", "a.yaml", "--check"],
      options: { check: true, maxVariables: 4, vary: ["a", "b"] },
    };
    const { sections } = report("solve", {}, { info, files: { "study.json": { title: "Mine" } } });
    expect(sections.at(-1).blocks.map(({ text }) => text)).toEqual([
      "Made by fieldgrade 1.2.3 on 2031-04-05, with this command:",
      "fieldgrade solve a.yaml --check",
      expect.stringContaining("repeats the run"),
      "fieldgrade solve study.json --check --max-variables 4 --vary a --vary b",
      "title: Mine\n",
    ]);
  });
});

describe("gradients", () => {
  const gradients = { E: { d: -2e9, s: 4e6 }, P: { d: 3, s: 0 } };
  const differentiated = (changes) => report("sensitivity", { method: "direct", gradients, ...changes });

  test("are in the units of their quantity and their variable", () => {
    const { headline, table, text } = differentiated();
    expect(headline).toEqual(["good", "Values and gradients (direct) on 100 nodes and 10 steps."]);
    expect(table("Derivative by")).toEqual([
      ["Derivative by", "E (kV/mm)", "P (mW)"],
      ["d (mm)", "-2.00", "3.00"],
      ["s (S/m)", "4.00", "0"],
    ]);
    expect(text).toContain("lists all digits");
    expect(text).not.toContain("Taylor");
  });

  test("are ranked as relative changes over each variable's range", () => {
    // d spans 4 mm. The four decades of s are ln 10⁴ times its value of 0.1 S/m.
    const [{ x }] = differentiated().figures["sensitivities-1"].series;
    expect(x).toEqual([expect.closeTo(-1, 9), expect.closeTo((4e6 * 0.1 * Math.log(1e4)) / 8e6, 9)]);
  });

  const taylor = [
    { quantity: "E", variable: "d", steps: [0.1, 0.01], remainders: [8e4, 800], order: 2.004, passed: true },
    { quantity: "P", variable: "d", steps: [0.1, 0.01], remainders: [0, 0], passed: true },
  ];

  test("that pass the Taylor test show their orders and their remainders", () => {
    const { text, figures } = differentiated({ taylor });
    expect(text).toContain("passed for all 2 derivatives.\nOrder of the remainder | E | P\nd | 2.00 | within noise\n");
    expect(curvesOf(figures["taylor-1"])).toEqual([["d", [0.1, 0.01], [0.01, 1e-4]]]);
    expect(figures).not.toHaveProperty("taylor-2");
  });

  test("that fail it are named, and the run is not called good", () => {
    const failed = { ...taylor[0], order: 1, passed: false };
    const { text, headline } = differentiated({ status: "taylor-test-failed", taylor: taylor.with(0, failed) });
    expect(text).toMatch(/FAILED for 1 of 2 derivatives.*\nd \| 1.00 FAILED \| within noise\n/s);
    expect(headline[0]).toBeUndefined();
  });
});

test("runaway takes the place of any answer, with the steady states up to where they are lost", () => {
  const curve = { voltages: [0, 3e5, 4e5], hottest: [293.15, 303.15, 333.15], given: 5e5 };
  const { headline, figures, warnings } = report("solve", {
    status: "runaway",
    message: "Hot.",
    curve,
    warnings: ["Mind this."],
  });
  expect([headline, warnings]).toEqual([["bad", "Hot."], ["Mind this."]]);
  expect(curvesOf(figures["steady-states"])).toEqual([
    ["design", [0, 300, 400], [20, 30, 60]],
    ["lost at 400 kV", [400], [60]],
    ["the study's voltage", [500, 500], [20, 60]],
  ]);
});
