import { expect, test } from "vitest";
import { comparisonSections } from "../../../src/report/content/several.ts";
import { curvesOf } from "../../support/reports.mjs";
import { fieldsWith, named, profileWith, runWith } from "../made-up.mjs";

const chartOf = (name, runs) => named(comparisonSections(Object.entries(runs))[1].blocks, name);

test("each run is charted by its last design", () => {
  const design = (label, row) => [label, fieldsWith({ profile: profileWith([row]) })];
  const runs = {
    search: runWith({}, {}, [design("start", [9, 8]), design("optimum", [3, 4])]),
    solved: runWith({}, {}, [design("design", [5, 6])]),
    swept: runWith({}),
  };
  expect(curvesOf(chartOf("tangential-field", runs))).toEqual([
    ["search", [1, 2], [3, 4]],
    ["solved", [1, 2], [5, 6]],
  ]);
});

test("the table has the quantities and variables of any run, and a dash where another lacks them", () => {
  const first = runWith(
    { quantities: { P: 2, U: -3 }, design: { k: 4, s: 5 }, evaluations: 0 },
    { options: { method: "fd" } },
  );
  const second = runWith({ status: "incomplete" }, { command: "sweep", quantities: { W: "energy" }, variables: [] });
  const [{ head, rows }] = comparisonSections(Object.entries({ second, first }))[0].blocks;
  expect([head, ...rows.slice(1)].map(String)).toEqual([
    ",second,first",
    "command,sweep,solve fd",
    "status,incomplete,done",
    "forward solves,–,0",
    "W,–,–",
    "P,–,2 W",
    "U,–,-3 V",
    "k,–,4",
    "s,–,5",
  ]);
});

test("the objective is charted against forward solves, for runs that took a step", () => {
  const iterations = [
    { iteration: 0, evaluations: 2, solves: 20, objective: 1 },
    { iteration: 1, evaluations: 5, solves: 50, objective: 0.5 },
  ];
  const runs = { brief: { ...runWith({}), iterations: iterations.slice(1) }, long: { ...runWith({}), iterations } };
  expect(curvesOf(chartOf("convergence", runs))).toEqual([["long", [2, 5], [1, 0.5]]]);
});

test("fronts share a chart only if both of their axes are those of the first", () => {
  const front = (minimized, against) =>
    runWith({ minimized, against, front: [{ quantities: { P: 2, U: 3 } }] }, { command: "pareto" });
  const runs = { a: front("U", "P"), b: front("U", "P@x"), c: front("U", "P"), d: front("U@x", "P") };
  expect(curvesOf(chartOf("front", runs))).toEqual([
    ["a", [2], [3]],
    ["c", [2], [3]],
  ]);
});
