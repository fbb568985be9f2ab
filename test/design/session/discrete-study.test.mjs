import { afterEach, describe, expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Assessor } from "../../../src/design/session/assessment.ts";
import { DiscreteStudy, readingsOf } from "../../../src/design/session/discrete-study.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

afterEach(() => vi.restoreAllMocks());

const discreteOf = (study, layout) =>
  DiscreteStudy.of(
    study,
    study.variables.map(({ parameter }) => parameter),
    layout,
  );
const grids = { "": [0, 7] };
const ramp = (from) => ({ top: { reversal: { from, duration: 1e-11 } } });
const layers = (changes) => discreteOf(layersWith(changes));

/** Plates of 1 m², which are 1 m apart at first. */
const platesWith = (geometry = "") =>
  studyFromText(
    "plates.yaml",
    `
geometry:
  unit: m
  symmetry: planar
  dimensions: { gap: 1 m }
  curves: { hv: [[0, gap], [1, gap]], ground: [[0, 0], [1, 0]], sides: [[[0, 0], [0, gap]], [[1, 0], [1, gap]]] }
  regions: { oil: [0.5, 0.01] }
  ${geometry}
materials: { oil: { conductivity: 1, relativePermittivity: 2 } }
electrodes: { hv: { dc: 1 V }, ground: { dc: 0 } }
quantities: { power: { type: joulePower } }
variables: { gap: { path: geometry.dimensions.gap, min: 0.05 m, max: 20 m } }
`,
  );

describe("an answer", () => {
  test("has a gradient for the keys that are asked for, in their own case", () => {
    const readings = layers({ cases: { a: {}, b: { electrodes: { top: { dc: 4 } } } } }).evaluate({
      values: [1],
      gradientsOf: ["power@b"],
    });
    expect(Object.entries(readings).map(([key, { value, gradient }]) => [key, value, gradient])).toEqual([
      ["power@a", near(96), undefined],
      ["middle@a", near(2), undefined],
      ["power@b", near(24), [near(18)]],
      ["middle@b", near(1), undefined],
    ]);
  });

  test("is never tighter than the study says, and keeps its states only for a gradient or a later solve", () => {
    const [discrete, solve] = [layers({ solver: { tolerance: 1e-8 } }), vi.spyOn(Model.prototype, "solve")];
    for (const request of [{ rough: 1e-12, sharpness: 30 }, { rough: 1e-4, warm: "a" }, { gradientsOf: ["power"] }])
      discrete.answer("", { values: [1], ...request });
    expect(solve.mock.calls.map(([, { tolerance, memory, sharpness }]) => [tolerance, memory, sharpness])).toEqual([
      [1e-8, 0, 30],
      [1e-4, undefined, undefined],
      [1e-8, undefined, undefined],
    ]);
  });

  test("starts from the last one of its label and its case, until the streak changes", () => {
    const discrete = layers({ cases: { a: {}, b: { electrodes: { top: { dc: 4 } } } } });
    const solve = vi.spyOn(Model.prototype, "solve");
    const guideOf = (loadCase, request) => {
      discrete.answer(loadCase, { values: [1], ...request });
      const { guide } = solve.mock.lastCall[1];
      return guide && solve.mock.results.findIndex(({ value }) => value.trajectory.guide === guide);
    };
    const first = { warm: "x", streak: 1 };
    expect([
      guideOf("a", first),
      guideOf("b", first),
      guideOf("a", { ...first, warm: "y" }),
      guideOf("a", {}),
      guideOf("a", { ...first, marginsOnly: true }),
      guideOf("a", first),
      guideOf("a", first),
      guideOf("a", { ...first, streak: 2 }),
    ]).toEqual([undefined, undefined, undefined, undefined, 0, 0, 5, undefined]);
  });

  test("that fails says why and counts as a solve, and a slip in the code is no answer", () => {
    const discrete = layers();
    const failing = (error) => {
      vi.spyOn(Model.prototype, "solve").mockImplementation(() => {
        throw error;
      });
      return discrete.answer("", { values: [1] });
    };
    const [lost, stuck] = [new Runaway("Lost."), new SolveError("Stuck.")].map(failing);
    expect([lost, stuck]).toMatchObject([
      { failure: "Lost.", isRunaway: true, work: { forwardSolves: 1 } },
      { failure: "Stuck.", isRunaway: false },
    ]);
    expect(() => failing(new TypeError("A slip."))).toThrow(TypeError);
    expect(() => readingsOf([{ readings: {} }, lost, stuck])).toThrow(new Runaway("Lost."));
    expect(() => readingsOf([stuck, lost])).toThrow(new SolveError("Stuck."));
  });
});

describe("a start", () => {
  const time = { end: 1e-11, steps: 2 };

  test.each([
    ["the same voltages at first", { electrodes: ramp(8), time }, true],
    ["a start that is named dc", { start: "dc" }, true],
    ["another voltage", { electrodes: ramp(7), time }, false],
    ["another temperature", { temperature: 350 }, false],
    ["an electrostatic start", { start: "electrostatic" }, false],
  ])("is shared or not with a case that has %s", (_, other, isShared) => {
    expect(layers({ cases: { a: {}, other } }).sharedStart("a", { values: [1] }) !== undefined).toBe(isShared);
  });

  test("is not shared between cases that are cooled differently, nor between periodic ones", () => {
    const conducting = { conductivity: 1, relativePermittivity: 2, thermalConductivity: 9 };
    const cooled = (side) => ({ heat: { boundaries: { [side]: { temperature: 300 } } } });
    for (const changes of [
      { materials: { upper: conducting, lower: conducting }, cases: { a: cooled("top"), b: cooled("bottom") } },
      {
        start: "periodic",
        time,
        electrodes: { top: { sine: { amplitude: 1, frequency: 1e11 } }, bottom: { dc: 0 } },
        cases: { a: {}, b: {} },
      },
    ])
      expect(layers(changes).sharedStart("a", { values: [1] })).toBeUndefined();
  });

  test("is solved once for each design by the first case, from the last only under a label in one streak", () => {
    const discrete = layers({ cases: { a: {}, b: { electrodes: ramp(8), time } } });
    const [solveStart, solve] = ["solveStart", "solve"].map((method) => vi.spyOn(Model.prototype, method));
    const warm = { warm: "x", streak: 1 };
    for (const [sigma, request] of [[1], [1], [2], [2, warm], [3, warm], [3, { ...warm, streak: 2 }]])
      discrete.answer("b", { values: [sigma], ...request });
    discrete.answer("b", { values: [9], marginsOnly: true });
    const starts = solveStart.mock.results.map(({ value }) => value);
    expect(solveStart.mock.calls.map(([[sigma], guess]) => [sigma, starts.indexOf(guess)]).join(" ")).toBe(
      "1,-1 2,-1 2,-1 3,2 3,-1",
    );
    expect(solve.mock.calls.map(([, { start }]) => starts.indexOf(start))).toEqual([0, 0, 1, 2, 3, 4, -1]);
    expect(solveStart.mock.contexts.every((model) => model === discrete.models.a)).toBe(true);
  });
});

describe("steps", () => {
  const middle = { type: "potential", point: [0.5, 0.5], at: 1e-11 };
  const stepped = (time) => layers({ electrodes: { ...ramp(8), bottom: { dc: 0 } }, time, quantities: { middle } });

  test("that are fixed stay, are no part of the stamp, and are halved on the finer mesh", () => {
    const discrete = stepped({ end: 1e-11, steps: 2 });
    const finer = discrete.finer([1]);
    expect(discrete.steppedFor([1])).toBe(discrete);
    expect([discrete.stamp.steps, finer.layout.grids[""]]).toEqual([
      undefined,
      near([0, 2.5e-12, 5e-12, 7.5e-12, 1e-11]),
    ]);
    expect(finer.models[""].discretization.dofOf).toHaveLength(45);
  });

  test("that are chosen are stamped and laid out again, and their errors are known for that design alone", () => {
    const [first, notes] = [stepped({ end: 1e-11, tolerance: 1e-3 }), []];
    const chosen = first.steppedFor([1], (note) => notes.push(note));
    const { length } = chosen.layout.grids[""];
    expect([length > first.stamp.steps[0], chosen.stamp.steps]).toEqual([true, [length]]);
    expect(notes.at(-1)).toContain(`Choosing the time steps: ${length - 1} steps leave`);
    expect(chosen.steppedFor([1])).toBe(chosen);
    expect(first.laidOut(chosen.layout).layout).toEqual(chosen.layout);
    expect(chosen.laidOut().models).toBe(chosen.models);

    const [readings, other] = [1, 30].map((sigma) => chosen.evaluate({ values: [sigma] }));
    const solve = vi.spyOn(Model.prototype, "solve");
    expect([chosen.assess([1, 99], readings), solve.mock.calls.length]).toEqual([{ warnings: [] }, 0]);
    other.middle.value *= 1.01;
    expect(chosen.assess([30], other).warnings).toEqual([expect.stringContaining("chosen for another design")]);
  });
});

describe("a fixed mesh of a drawing", () => {
  const discrete = discreteOf(platesWith("refinement: 0.3"), { grids });

  test("is kept while it can follow, and is made anew at the design when it cannot", () => {
    expect([discrete.follows([1.1]), discrete.follows([1.1], 1e-3), discrete.follows([15])]).toEqual([
      true,
      false,
      false,
    ]);
    expect(discrete.meshedFor([1.1])).toBe(discrete);
    expect(discrete.suitedTo([1.1])).toBe(discrete);
    expect([discrete.meshedFor([1.1], 1e-3), discrete.suitedTo([15])].map(({ stamp }) => stamp.meshedAt)).toEqual([
      { gap: 1.1 },
      { gap: 15 },
    ]);
    expect(discrete.meshedFor([1.1], 1e-3).layout.grids).toEqual(grids);
    expect([discrete.finer([1.1]).layout.meshedAt, discrete.meshSuits([15])]).toEqual([{ gap: 1.1 }, true]);
  });

  test("says so if there is no such device", () => {
    expect(() => discrete.meshedFor([0])).toThrow(/^This design cannot be meshed: .*[^.]\.$/);
  });
});

describe("a mesh that adapts", () => {
  const study = platesWith();
  const first = discreteOf(study);
  const adapted = first.suitedTo([1]);
  const withAdapted = (changes) =>
    discreteOf(study, { ...adapted.layout, adapted: { ...adapted.layout.adapted, ...changes } });

  test("is adapted once for a design, whose errors it then knows", () => {
    const readings = adapted.evaluate({ values: [1] });
    const solve = vi.spyOn(Model.prototype, "solve");
    for (const own of [first, adapted]) expect(own.suitedTo([1])).toBe(adapted);
    expect([adapted.meshSuits([1]), adapted.steppedFor([1]).assess([1], readings).warnings]).toEqual([true, []]);
    expect(solve).not.toHaveBeenCalled();
    const nodes = adapted.models[""].discretization.dofOf.length;
    expect(adapted.stamp).toEqual({ meshedAt: { gap: 1 }, adaptedTo: [1], nodes });
    expect(adapted.finer([1.1]).layout).toMatchObject({ meshedAt: { gap: 1 }, adapted: { values: [1] }, finer: true });
  });

  test("is carried to another design without a solve, five times at most", () => {
    const solve = vi.spyOn(Model.prototype, "solve");
    const from = withAdapted({ carries: 4, shortfalls: { power: "cancels" } });
    const carried = from.meshedFor([1.2], 1e-3);
    expect([carried.layout.meshedAt, carried.layout.adapted]).toEqual([
      { gap: 1.2 },
      { values: [1.2], shortfalls: { power: "cancels" }, isProvisional: true, carries: 5 },
    ]);
    expect(from.meshedFor([1.2], 1e-3)).toBe(carried);
    expect(solve).not.toHaveBeenCalled();
    expect(carried.meshedFor([1], 1e-3).layout.adapted).toEqual({ values: [1], shortfalls: {}, isProvisional: true });
  });

  test("that is provisional is adapted in full when it has to suit, and keeps its steps", () => {
    const provisional = discreteOf(study, { ...withAdapted({ isProvisional: true }).layout, grids });
    expect(provisional.suitedTo([1]).layout).toEqual({ ...adapted.layout, grids });
  });

  test("is adapted anew if there is no device on the way", () => {
    vi.spyOn(study.adaptivity, "carried").mockImplementation(() => {
      throw new SolveError("No device.");
    });
    expect(adapted.meshedFor([1.2], 1e-3).layout.adapted).toEqual({
      values: [1.2],
      shortfalls: {},
      isProvisional: true,
    });
  });

  test("suits another design if each error is within the tolerance or was given up", () => {
    const meshErrors = vi.spyOn(Assessor.prototype, "meshErrors");
    const suits = (discrete, share) => {
      const power = { error: share * study.adaptivity.tolerance, size: 1 };
      meshErrors.mockReturnValue({ "": { estimates: { exact: { error: 0, size: 1 }, power }, unresolved: [] } });
      return discrete.meshSuits([1.1]);
    };
    const resigned = withAdapted({ shortfalls: { power: "cancels" } });
    expect([suits(adapted, 0.99), suits(adapted, 1.01), suits(resigned, 9)]).toEqual([true, false, true]);
    expect(resigned.assess([1.1], { power: { value: 1 } }).warnings).toEqual([
      expect.stringContaining("nearly cancels"),
    ]);
    meshErrors.mockImplementation(() => {
      throw new Runaway("Lost.");
    });
    expect(adapted.meshSuits([1.1])).toBe(false);
  });
});
