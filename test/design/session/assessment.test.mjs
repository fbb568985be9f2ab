import { describe, expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { times } from "../../../src/base/vectors.ts";
import { Assessor } from "../../../src/design/session/assessment.ts";
import { errorLeft } from "../../../src/design/session/notes.ts";
import { MOST_NODES } from "../../../src/device/geometry/mesh.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { drifting, formulaModel } from "../../physics/small-problems.mjs";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const { device } = layersWith().cases[""];
const estimate = (error, more) => ({ error, size: 100, ...more });

/** Assesses a quantity Q of size 100 in the cases a and b, whose errors have been measured. */
function assess({ mesh = [0, 0], steps = [0, 0], dimension = "power", tolerance, shortfalls, start, ...rest }) {
  const study = {
    data: { solver: { estimate: rest.estimate }, geometry: { template: "" } },
    adaptivity: tolerance && { tolerance },
    quantities: { Q: { dimension, cases: ["a", "b"] } },
  };
  const problem = { device, time: { tolerance: 0.01, start }, solver: { tolerance: 1e-8 }, quantities: { Q: {} } };
  const model = { problem, times: [0, 1, 2, 3], discretization: { dofOf: { length: 15 } } };
  const byCase = (of) => ({ a: of(0), b: of(1) });
  const measured = {
    mesh: byCase((k) => ({ estimates: { Q: estimate(mesh[k], rest.more) }, unresolved: rest.unresolved?.[k] ?? [] })),
    steps: byCase((k) => ({ Q: estimate(steps[k]) })),
  };
  const models = byCase(() => model);
  return new Assessor(study, models, [], measured).assess({ "Q@a": { value: 100 }, "Q@b": { value: 50 } }, shortfalls);
}

test("the errors of mesh, steps and solver add up, in each case", () => {
  expect(assess({ mesh: [1, 0], steps: [0.5, 0] })).toEqual({
    errors: { Q: near(1.50005), "Q@a": near(1.50005), "Q@b": near(5e-5) },
    warnings: [],
  });
  expect(assess({ start: "periodic" }).errors.Q).toEqual(near(0.05));
});

test("a fixed mesh earns a warning beyond 2%, in the case with the largest error", () => {
  expect(assess({ mesh: [1.9, 1] }).warnings).toEqual([]);
  expect(assess({ mesh: [2.1, 3.14] }).warnings).toEqual([
    "The mesh of 15 nodes is too coarse: Q@b may be off by about 3.1%. Raise geometry.refinement.",
  ]);
});

test("an adapted mesh earns one beyond one and a half times its tolerance", () => {
  expect(assess({ tolerance: 0.002, mesh: [0.29, 0] }).warnings).toEqual([]);
  expect(assess({ tolerance: 0.002, mesh: [0.31, 0] }).warnings).toEqual([
    expect.stringContaining("Q@a may be off by about 0.31%. It was adapted to another design"),
  ]);
});

test.each([
  ["cancels", "It nearly cancels"],
  [{ nodes: 412_345 }, "It would take about 400000 nodes, and a mesh that adapts has at most 250000."],
  [{ singularAt: [1e-3, 2e-3] }, "The field at (1, 2) mm grows without bound"],
])("the shortfall %j is explained only beyond the tolerance", (shortfall, words) => {
  const warningsAt = (error) =>
    assess({ tolerance: 0.01, mesh: [0, error], shortfalls: { "Q@b": shortfall } }).warnings;
  expect(warningsAt(0.9)).toEqual([]);
  expect(warningsAt(1.1)).toEqual([expect.stringContaining(`1.1%, which is beyond geometry.tolerance. ${words}`)]);
});

test.each([
  [{ dimension: "temperature", mesh: [4.26, 0] }, "4.3 K"],
  [{ mesh: [123, 0] }, "120 W"],
  [{ mesh: [5, 0], more: { cancels: true } }, "5 W"],
])("where a share would say little, the error has a unit: %j", (options, amount) => {
  expect(assess(options).warnings).toEqual([expect.stringContaining(`Q@a may be off by about ${amount}.`)]);
});

test("chosen steps are held to their own tolerance, even if no errors are wanted", () => {
  expect(assess({ estimate: false, mesh: [9, 9], steps: [0.9, 1.2] })).toEqual({
    warnings: [expect.stringContaining('The 3 time steps of the case "b" are too long: Q may be off by about 1.2%.')],
  });
});

test("what the mesh does not follow is listed once for all cases", () => {
  expect(assess({ unresolved: [["this"], ["this", "that"]] }).warnings).toEqual([
    expect.stringContaining("does not follow this, or that, so"),
  ]);
});

test("a note gives the error that is left to two digits, between 0.01% and 100%", () => {
  expect([1.01, 0.987, 1.23e-4, 9e-5].map(errorLeft)).toEqual(
    ["over 100%", "about 99%", "about 0.012%", "under 0.01%"].map((words) => `leave ${words}`),
  );
});

describe("steps that have not been measured", () => {
  const throwing = (error) => () => {
    throw error;
  };

  /** Assesses a quantity that was read as `value`, and is 100 on any other steps. Its mesh errs by 1. */
  function assessOn(
    steps,
    value,
    { levelsOn = drifting(() => 0), mesh, nodes = 15, estimate: isWanted, ...options } = {},
  ) {
    const model = formulaModel(
      times(steps + 1, (k) => k),
      { Q: { levelsOn } },
      options,
    );
    model.problem.device.shape = { mesh: { coordinates: { length: 2 * nodes } } };
    model.discretization = { dofOf: { length: nodes } };
    const study = {
      data: { solver: { estimate: isWanted }, geometry: { template: "" } },
      quantities: { Q: { dimension: "power", cases: [""] }, hidden: { internal: true, cases: [""] } },
    };
    const assessor = new Assessor(study, { "": model }, [], {
      mesh: { "": { estimates: { Q: estimate(1) }, unresolved: [] } },
    });
    if (mesh) assessor.meshErrors = mesh;
    const { errors, warnings } = assessor.assess({ Q: { value }, hidden: { value: 0 } });
    return { error: errors?.Q, warnings, solved: model.solved.map((own) => own.times.length - 1) };
  }

  test("earn a warning beyond 2% if they are fixed, and beyond their tolerance if they were chosen", () => {
    expect(assessOn(3, 100.9)).toEqual({ error: near(1 + 1.8), warnings: [], solved: [6] });
    expect(
      [assessOn(1, 101.1), assessOn(3, 100.3, { time: { tolerance: 0.005 } })].flatMap((own) => own.warnings),
    ).toEqual([
      "The one time step is too long: Q may be off by about 2.2%. Give time its end alone, without steps and firstStep, to have them chosen.",
      "The 3 time steps are too long: Q may be off by about 0.6%. They were chosen for another design; solve this one by itself.",
    ]);
  });

  test("are thinned if they are many and fixed, and are not solved if there are none or no errors are wanted", () => {
    const runs = [
      assessOn(24, 100),
      assessOn(24, 100, { time: { tolerance: 0.01 } }),
      assessOn(0, 100),
      assessOn(3, 150, { estimate: false }),
    ];
    expect(runs.map(({ solved, error }) => [solved, error])).toEqual([
      [[2], 1],
      [[48], 1],
      [[], 1],
      [[], undefined],
    ]);
  });

  test("leave no error stated if they miss the voltage, or cannot be halved", () => {
    const electrodes = [{ parts: [{ outline: () => times(300, (k) => k / 100) }] }];
    expect([
      assessOn(3, 100, { electrodes }),
      assessOn(3, 100, { levelsOn: throwing(new SolveError("Stuck.")) }),
    ]).toMatchObject([
      { error: undefined, warnings: [expect.stringContaining("The 3 time steps are too long to follow the voltage")] },
      { error: undefined, warnings: ["The 3 time steps could not be checked. Stuck."] },
    ]);
    expect(() => assessOn(3, 100, { levelsOn: throwing(new TypeError("A slip.")) })).toThrow(TypeError);
  });

  test("nor if the mesh cannot be checked, unless its split runs away", () => {
    const unchecked = (words) => ({
      error: undefined,
      warnings: [expect.stringContaining(`could not be checked, so no errors are stated. ${words}`)],
    });
    expect(assessOn(3, 100, { nodes: MOST_NODES })).toMatchObject(unchecked("It is too large to be split."));
    expect(assessOn(3, 100, { mesh: throwing(new SolveError("Stuck.")) })).toMatchObject(unchecked("Stuck."));
    expect(() => assessOn(3, 100, { mesh: throwing(new Runaway("Lost.")) })).toThrow(
      new Runaway("Lost. The mesh of 15 nodes is too coarse to show this, but a finer one does."),
    );
    expect(() => assessOn(3, 100, { mesh: throwing(new TypeError("A slip.")) })).toThrow(TypeError);
  });
});
