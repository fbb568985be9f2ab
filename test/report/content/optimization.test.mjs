import { describe, expect, test } from "vitest";
import { scratch } from "../../support/files.mjs";
import { curvesOf, reportOf, variable, writeRun } from "../../support/reports.mjs";

const files = scratch();
const P_MAX = { name: "P", bound: "max", limit: 20 };
const SIZE = { peaks: {}, nodes: 100, steps: 10 };
const START = { design: { d: 2e-3, s: 0.1 }, quantities: { E: 8e6, P: 10 } };
const END = { design: { d: 4e-3, s: 1 }, quantities: { E: 6e6, P: 19 } };
const ITERATIONS = [
  { iteration: 0, ...START, objective: 1, projectedGradient: 0.5, step: 0, evaluations: 1 },
  { iteration: 1, ...END, objective: 0.75, projectedGradient: 0.001, step: 0.25, evaluations: 4 },
];
const HELD = { ...P_MAX, value: 19, finerValue: 19.95, holds: true, active: false };
const OPTIMUM = {
  ...SIZE,
  ...END,
  status: "converged",
  iterations: 1,
  evaluations: 4,
  objective: 0.75,
  start: { ...SIZE, ...START },
  finer: { nodes: 400, steps: 20, quantities: { E: 6.06e6, P: 19.95 } },
  terms: [{ name: "E", weight: 1, value: 6e6 }],
  limits: [HELD],
  sensitivities: { E: { d: 0.2, s: -0.7 }, P: { d: 0.9, s: 0.3 } },
};
const optimized = (changes, info, iterations = ITERATIONS) =>
  reportOf(
    writeRun(files.fresh(), "optimize", { ...OPTIMUM, ...changes }, { info: { limits: [P_MAX], ...info }, iterations }),
  );
const FELL = "E: down from 8 kV/mm to 6 kV/mm (-25.0%)";

describe("the headline", () => {
  const confirmed = `${FELL}, and is 6.06 kV/mm on the finer mesh.`;
  test.each([
    ["an optimum", {}, "good", `${confirmed} All limits hold on both meshes.`],
    ["one without limits", { limits: [] }, "good", confirmed],
    ["a broken limit", { limits: [{ ...HELD, holds: false }] }, "warning", `${confirmed} Limits not met: P.`],
    [
      "an optimum that is not confirmed",
      { finer: undefined },
      "warning",
      `${FELL}. All limits hold on the search's own mesh. It is NOT confirmed on a finer mesh; see the warnings.`,
    ],
    ["a stopped search", { status: "interrupted", limits: [] }, "bad", `No optimum. ${confirmed}`],
    [
      "a start that broke a limit",
      { start: { ...START, quantities: { E: 4e6, P: 21 } }, limits: [] },
      "good",
      "E: up from 4 kV/mm to 6 kV/mm (+50.0%), and is 6.06 kV/mm on the finer mesh. The start broke the limit on P.",
    ],
  ])("of %s", (_, changes, ...headline) => expect(optimized(changes).headline).toEqual(headline));

  test.each([
    ["min", 11, true],
    ["min", 9, false],
    ["max", 9, true],
    ["max", 10, false],
  ])("knows whether a start of 10 W broke a %s of %d W", (bound, limit, broke) => {
    const { text } = optimized({}, { limits: [{ name: "P", bound, limit }] });
    expect(text.includes("The start broke the limit on P.")).toBe(broke);
  });

  test("allows for the error of a start that broke a limit, and names a limit's case with its label", () => {
    const start = { ...START, quantities: { E: 8e6, P: 21, "P@hot": 21 }, errors: { "P@hot": 2 } };
    const info = { limits: [{ ...P_MAX, name: "P@hot" }], labels: { quantities: { P: "Losses" }, variables: {} } };
    expect(optimized({ start }, info).text).toContain(
      "The start broke the limit on Losses (hot) (by less than the error).",
    );
  });

  test("gives the worst corner beside the design as drawn", () => {
    const { text } = optimized({ terms: [{ name: "E", weight: 1, value: 7e6, case: "hot", corner: { d: -1, s: 1 } }] });
    expect(text).toContain("as drawn. In its worst corner it is 7 kV/mm.");
    expect(text).toContain("The worst E, 7 kV/mm, is governed by: hot, d low, s high.");
    expect(optimized().text).not.toContain("governed");
  });
});

test.each([
  ["converged", "Optimum", /^Converged: .* It took 1 iteration and 4 forward solves\.$/m],
  ["infeasible", "Best", /^The limits cannot all be met near here/m],
  ["evaluation-limit", "Best", /^Not converged: optimizer.maxEvaluations was reached/m],
  ["interrupted", "Best", /^Interrupted\. This is the best design so far/m],
])("a search that ended as %s calls its design %s", (status, word, reason) => {
  const { table, text, figures } = optimized({ status, peaks: { E: { time: 2e-6, point: [0.01, 0.02] } } });
  expect(table("Change")).toEqual([
    ["Quantity", "Start", word, "Change", "On the finer mesh", "Peak at"],
    ["E", "8 kV/mm", "6 kV/mm", "-25.0%", "6.06 kV/mm (+1.0%)", "(10, 20) mm, 2 µs"],
    ["P", "10 W", "19 W", "+90.0%", "19.95 W (+5.0%)", ""],
  ]);
  expect(text).toMatch(reason);
  expect(text).toContain(
    "100 nodes and 10 steps, then again on 400 nodes and 20 steps. The quantities differ by at most 5%. That measures",
  );
  expect(figures.variables.series[1].label).toBe(status === "converged" ? "optimum" : "best so far");
});

test("each limit has its side, its values, its state and its gain", () => {
  const { table, text } = optimized({
    limits: [
      { ...HELD, active: true, gainIfRelaxed: 0.0314, case: "hot" },
      { name: "E", bound: "min", limit: 7e6, value: 6e6, holds: false, active: true },
      { name: "E", bound: "max", limit: 9e6, value: 6e6, holds: true, active: false },
    ],
  });
  expect(table("State").slice(1)).toEqual([
    ["P ≤ 20 W", "19 W", "19.95 W", "holds, active", "hot", "about 3.1%"],
    ["E ≥ 7 kV/mm", "6 kV/mm", "", "VIOLATED", "", ""],
    ["E ≤ 9 kV/mm", "6 kV/mm", "", "holds", "", ""],
  ]);
  expect(text).not.toContain("it is usual");
});

test("limits out of reach are named with the nearest values and the bounds in the way", () => {
  const limits = [
    { ...HELD, value: 30, finerValue: 31, holds: false },
    { name: "E", bound: "max", limit: 5e6, value: 6e6, holds: false },
  ];
  const said = (conflict) => optimized({ status: "infeasible", limits, conflict }).text;
  expect(said({ limits: ["P"], bounds: [{ variable: "d", bound: "min" }] })).toContain(
    "The limit on P is out of reach from this start. The nearest that was reached is P = 31 W. In the way, most of all first: the min of d.",
  );
  expect(said({ limits: ["P", "E"], bounds: [] })).toMatch(
    /The limits on P and E are in conflict .* is P = 31 W with E = 6 kV\/mm\. No bound is in the way\./,
  );
});

describe("the variables", () => {
  test("are listed with their ranges and bounds", () => {
    const { table, text } = optimized({ ranges: { d: [3.5e-3, 4.5e-3] } });
    expect(table("Variable").slice(1)).toEqual([
      ["d", "2 mm", "4 mm", "3.5 mm … 4.5 mm", "1 mm … 5 mm"],
      ["s", "0.1 S/m", "1 S/m", "", "0.01 S/m … 100 S/m"],
    ]);
    expect([text.includes("Within its range"), text.includes("A bound's gain")]).toEqual([true, false]);
  });

  test("say which bound they lie on, and whether that matters", () => {
    const design = { d: 1e-3, s: 100 };
    const notesOf = (report) => report.table("Variable").map((row) => row.at(-1));
    expect(notesOf(optimized({ design }))).toEqual(["Note", "on the lower bound", "on the upper bound"]);
    const bounds = [
      { variable: "d", bound: "min", gainIfMoved: 5e-5 },
      { variable: "s", bound: "max", gainIfMoved: 0.0123 },
    ];
    const report = optimized({ design, bounds });
    expect(notesOf(report).slice(1)).toEqual([
      "on the lower bound, which does not matter",
      "on the upper bound; moving it gains 1.2%",
    ]);
    expect([report.text.includes("Within its range"), report.text.includes("A bound's gain")]).toEqual([false, true]);
  });

  test("are drawn between their bounds, each on its own scale", () => {
    const { figures } = optimized({ optima: [{ ...END, objective: 0.75, starts: 3, study: "a.yaml" }] });
    expect(figures.variables.y.categories).toEqual(["d", "s"]);
    expect(curvesOf(figures.variables)).toEqual([
      ["start", [25, 25], [0, 1]],
      ["optimum", [75, 50], [0, 1]],
    ]);
    expect(curvesOf(figures["variables-by-iteration"])).toEqual([
      ["d", [0, 1], [25, 75]],
      ["s", [0, 1], [25, 50]],
    ]);
    expect(curvesOf(figures.optima)).toEqual([["1: objective 0.75", [75, 50], [0, 1]]]);
  });

  test("of a profile are one row, one bar and one chart", () => {
    const names = ["k[0]", "k[1]", "k[2]"];
    const valued = (...values) => Object.fromEntries(names.map((name, i) => [name, values[i]]));
    const { table, figures } = optimized(
      {
        design: valued(1e6, 3e6, 4e6),
        start: { ...START, design: valued(2e6, 2e6, 2e6) },
        sensitivities: { E: valued(1, 2, 4), P: valued(0, 0, 0) },
      },
      {
        variables: names.map((name) => variable(name, "field", [1e6, 2e6, 4e6], { group: "k" })),
        labels: { quantities: { E: "Stress" }, variables: { k: "Knee" } },
      },
    );
    expect(table("Variable")[1]).toEqual([
      "Knee (3 values)",
      "2 kV/mm",
      "1 kV/mm … 4 kV/mm",
      "1 kV/mm … 4 kV/mm",
      "2 of 3 on a bound",
    ]);
    expect(curvesOf(figures["profile-1"])).toEqual([
      ["start", [0, 50, 100], [2, 2, 2]],
      ["optimum", [0, 50, 100], [1, 3, 4]],
    ]);
    expect(curvesOf(figures["sensitivities-1"])).toEqual([["Stress", [7], [0]]]);
    expect(figures).not.toHaveProperty("variables");
  });

  test("are ranked by the size of their effect, and also with the limits held if one is active", () => {
    const effects = { d: -0.4, s: 0.01 };
    const { figures } = optimized({ effects, limits: [{ ...HELD, active: true }] });
    const barsOf = ({ y, series }) => [y.categories, ...series.map(({ x }) => x)];
    expect(barsOf(figures["sensitivities-1"]).flat()).toEqual(["s", "d", -0.7, 0.2]);
    expect(barsOf(figures["sensitivities-2"]).flat()).toEqual(["d", "s", 0.9, 0.3]);
    expect(barsOf(figures.effects).flat()).toEqual(["d", "s", -0.4, 0.01, 0.2, -0.7]);
    expect(figures.effects.title).toBe("What each variable does for E");
    expect(optimized({ effects }).figures).not.toHaveProperty("effects");
    const terms = [{ name: "E", weight: -1, value: 6e6 }];
    const raised = optimized({ effects, terms, limits: [{ ...HELD, active: true }] }).figures.effects;
    expect([raised.title, raised.series.length]).toEqual(["What each variable does for the objective", 1]);
  });
});

test("the course of the search is drawn with its limits, also before it has ended", () => {
  const unfinished = reportOf(
    writeRun(files.fresh(), "optimize", undefined, { info: { limits: [P_MAX] }, iterations: ITERATIONS }),
  );
  expect(unfinished.headline).toEqual(["bad", expect.stringMatching(/has not ended.*--resume/)]);
  for (const { figures } of [optimized(), unfinished]) {
    expect(["convergence-1", "convergence-2", "convergence"].flatMap((name) => curvesOf(figures[name]))).toEqual([
      ["E", [0, 1], [8, 6]],
      ["P", [0, 1], [10, 19]],
      ["limit", [0, 1], [20, 20]],
      ["projected gradient", [0, 1], [0.5, 0.001]],
      ["step", [0, 1], [0, 0.25]],
    ]);
  }
  expect(optimized({}, {}, ITERATIONS.slice(0, 1)).figures).not.toHaveProperty("convergence");
});

test("lost starts and failed trials are warned of", () => {
  const failures = ["first", "second"].map((failure) => ({ iteration: 1, failure, design: {} }));
  expect(optimized({ lostStarts: [] }).warnings).toEqual([]);
  expect(
    optimized({ warnings: ["Own."], lostStarts: ["start-2: stalled"] }, {}, [...ITERATIONS, ...failures]).warnings,
  ).toEqual([
    "Own.",
    "Starts without an optimum: start-2: stalled",
    expect.stringMatching(/^2 trial designs could not be solved.* The last: second$/),
  ]);
});

test.each([
  [1, 20.5, "VIOLATED"],
  [1, 19.5, "holds"],
  [2, 20.5, "holds"],
])("a run of format %d with %d W on the finer mesh: its limit %s", (format, P, state) => {
  const { table } = optimized({ finer: { ...OPTIMUM.finer, quantities: { E: 6e6, P } } }, { format });
  expect(table("State")[1].at(-1)).toBe(state);
});
