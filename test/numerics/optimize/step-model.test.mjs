import { describe, expect, test } from "vitest";
import { cutsFrom } from "../../../src/numerics/optimize/cuts.ts";
import { Hessian } from "../../../src/numerics/optimize/hessian.ts";
import { unitBox } from "../../../src/numerics/optimize/objective.ts";
import { pointsBeyondPlateau } from "../../../src/numerics/optimize/plateau.ts";
import { quadraticStep } from "../../../src/numerics/optimize/quadratic-step.ts";
import { counterpartOf, multipliersOf, sampleRows, smoothSampleOf } from "../../../src/numerics/optimize/sample.ts";
import { StepModel } from "../../../src/numerics/optimize/step-model.ts";
import { TrustRegion } from "../../../src/numerics/optimize/trust-region.ts";
import { seeded } from "../../support/seeded.mjs";

const near = (values, digits = 6) => [values].flat().map((value) => expect.closeTo(value, digits));
const row = (value, gradient, more) => ({ value, gradient: Float64Array.from([gradient].flat()), ...more });
const peak = (value, gradient, isFlank) => row(value, gradient, { family: 0, isFlank });
const limit = (value, gradient, more) => ({ ...row(value, gradient), exact: value, ...more });
const sampleAt = (x, pieces, constraints = []) => ({
  x: Float64Array.from([x].flat()),
  objective: pieces[0],
  pieces,
  constraints,
});

function modelOf(sample, changes) {
  const none = { x: sample.x, rows: [] };
  const kept = sample.constraints.map(({ exact }) => exact <= 0);
  const active = { optimizing: none, restoring: none, regaining: none };
  return new StepModel(sample, unitBox(sample.x.length), {
    pairs: [],
    cuts: [],
    fences: [],
    margin: 0,
    kept,
    usesFlanks: false,
    active,
    ...changes,
  });
}
const summary = ({ aim, move, gain, excessGain }) => [aim, ...move, gain, excessGain];

describe("a plan", () => {
  test("ends where two peaks tie, and heeds a flank only once it is told to", () => {
    const sample = sampleAt(0.5, [peak(1, -2), peak(0.4, 1), peak(0.8, 2, true)]);
    expect(summary(modelOf(sample).plan(0.4))).toEqual(["optimizing", ...near([0.2, 0.4, 0])]);
    expect(summary(modelOf(sample, { usesFlanks: true }).plan(0.4))).toEqual(["optimizing", ...near([0.05, 0.1, 0])]);
  });

  test("stops at a cut, whose weight goes to the row that it is like, and at a fence", () => {
    const sample = sampleAt(0.5, [peak(1, -2), peak(0, 0)]);
    const plan = modelOf(sample, { cuts: [[peak(0.6, 2), 1]] }).plan(0.4);
    expect([...plan.move, ...plan.weights]).toEqual(near([0.1, 0.50375, 0.49625]));
    const fenced = modelOf(sample, { fences: [row(-2.8, 4)] }).plan(0.4);
    expect([...fenced.move, ...fenced.fenceWeights]).toEqual(near([0.2, (2 - 0.03) / 4]));
  });

  test("keeps a limit that holds, however little the variables do to it", () => {
    expect([...modelOf(sampleAt(0.5, [row(0, -1)], [limit(-1e-6, 1e-5)])).plan(0.4).move]).toEqual(near(0.1, 4));
  });

  test("aims inside a broken limit by the margin, but by less for one that hardly changes", () => {
    const moveFor = (slope) =>
      modelOf(sampleAt(0.5, [row(0, -1)], [limit(0.1 * slope, slope)]), { margin: 1e-3 }).plan(0.4).move[0];
    expect([moveFor(1), moveFor(0.01)]).toEqual(near([-0.101, -0.102]));
  });

  test("restores a limit as far as those that have held allow, and first regains those", () => {
    const withKept = (value) =>
      modelOf(sampleAt(0.5, [row(0, 1)], [limit(2, -1), limit(value, 1)]), { kept: [false, true] });
    expect(summary(withKept(-0.1).plan(0.3))).toEqual(["restoring", ...near([0.1, -0.1, 0.1])]);
    expect(summary(withKept(0.1).plan(0.3))).toEqual(["restoring", ...near([-0.1, 0.1, 0])]);
    expect(summary(withKept(0.5).plan(0.3))).toEqual(["regaining", ...near([-0.3, 0.3, 0.3])]);
  });

  test("keeps a rule even where limits that have held are lost", () => {
    const sample = sampleAt(0.5, [row(0, 0)], [limit(2, -1), limit(-0.1, 1, { isRule: true })]);
    expect(summary(modelOf(sample, { kept: [true, true] }).plan(0.3))).toEqual(["regaining", ...near([0.1, 0, 0.1])]);
  });

  test("backs off from a limit by the bend that the last step has shown, and not from one that bends away", () => {
    const moveFor = (slopeBefore) => {
      const [from, to] = [
        sampleAt(0.3, [row(0, -1)], [limit(-0.3, slopeBefore)]),
        sampleAt(0.5, [row(0, -1)], [limit(-0.1, 1)]),
      ];
      const model = modelOf(to, { pairs: [[from, to]] });
      return model.backedOff(model.plan(0.4), 0.4).move[0];
    };
    // A curvature of 2 adds 0.01 over a step of 0.1.
    expect([moveFor(0.6), moveFor(1.4)]).toEqual(near([0.09, 0.1]));
  });

  test("takes its curvature from the peak that has the weight, in whatever order the peaks come", () => {
    const [from, to] = [sampleAt(0.3, [peak(0.5, 5), peak(1.16, -1.2)]), sampleAt(0.5, [peak(1, -0.4), peak(0, 5)])];
    const active = { optimizing: { x: to.x, rows: [[sampleRows(to)[0], 1]] } };
    expect([...modelOf(to, { pairs: [[from, to]], active }).plan(0.4).move]).toEqual(near(0.1));
  });

  test("tells a kink from peaks that slope alike", () => {
    const sharpness = (slope) =>
      modelOf(sampleAt(0.5, [peak(1, 1), peak(1, slope)])).sharpnessOfTie({ weights: [0.5, 0.5] });
    expect([1, 1.1, -1].map(sharpness)).toEqual(near([0, 0.5, 1]));
    expect(
      [
        [peak(1, 1), peak(0, 1)],
        [row(1, 1), row(0, 1)],
      ].map((pieces) => modelOf(sampleAt(0, pieces)).hasPeaks),
    ).toEqual([true, false]);
  });
});

describe("a step's gain", () => {
  const model = modelOf(sampleAt(0.5, [peak(1, -1)], [limit(-0.05, 0)]));
  const gainsAt = (pieces, excess, noise) =>
    model.gainsOf(model.plan(0.1), sampleAt(0.6, pieces, [limit(excess, 0)]), 10, noise);

  test("is taken from the gradients where the values stray by less than their noise", () => {
    expect(gainsAt([peak(0.92, -0.8)], -0.05, 0.005)).toEqual({
      foreseen: expect.closeTo(0.1, 6),
      achieved: expect.closeTo(0.08, 6),
    });
    expect(gainsAt([peak(0.92, -0.8)], -0.05, 0.02).achieved).toBeCloseTo(0.09, 6);
  });

  test("loses softly by a peak that has risen, and by a limit that is passed by more than the noise", () => {
    expect(gainsAt([peak(0.92, 7), peak(0.9, -1)], -0.05, 0).achieved).toBeCloseTo(0.1 - 0.01, 6);
    expect([0.05, 0.1].map((noise) => gainsAt([peak(0.9, -1)], 0.02, noise).achieved)).toEqual(near([0, 0.1]));
  });
});

describe("the cuts of a trial", () => {
  const sample = sampleAt(0.5, [peak(1, -1), peak(0.2, 1)], [limit(-0.5, 1)]);
  const cutsOf = (pieces, excess = -0.4, slope = 1) =>
    cutsFrom(sampleAt(0.6, pieces, [limit(excess, slope)]), sample, sampleRows(sample)).map(([cut, like]) => [
      cut.value,
      cut.gradient[0],
      like,
    ]);

  test("are the tangents of the rows that came as a surprise", () => {
    expect(cutsOf([peak(0.9, -1), peak(0.3, 1)])).toEqual([]);
    expect(cutsOf([peak(0.9, -1), peak(1.1, 8)])).toEqual([near([0.3, 8, 0])]);
  });

  test("leave room below the top, and still pass through the trial", () => {
    expect(cutsOf([peak(1.1, -1)])).toEqual([near([0.94, 1.6, 0])]);
  });

  test("include a limit only if it is passed", () => {
    expect([cutsOf([peak(0.9, -1)], -0.1, 6), cutsOf([peak(0.9, -1)], 0.1, 9)]).toEqual([[], [near([-0.8, 9, 2])]]);
    expect(cutsOf([peak(0.9, -1)], 0.1, 0)).toEqual([near([-0.15, 2.5, 2])]);
  });
});

test("a row is found again by its value and its gradient, within its family", () => {
  const others = [row(1.1, 1, { family: 1 }), peak(1.1, -3), peak(2, 1), peak(1.11, 1.2)];
  expect(counterpartOf(peak(1, 1), others, Float64Array.of(0.1))).toBe(others[3]);
});

test("a sample for other optimizers has no parts", () => {
  const sample = sampleAt(0.5, [row(1, -2), row(0, 0)], [limit(0, 3, { parts: [row(0, 3), row(-1, 0)] })]);
  expect(multipliersOf({ sample, weights: [1, 0, 2, 3] })).toEqual([5]);
  expect(sampleRows(smoothSampleOf(sample)).map(({ value }) => value)).toEqual([1, 0]);
});

test.each([
  ["doubles after a good step", (own) => own.taken(0.2, 0.5, false), 0.4],
  ["stays after a poor one", (own) => own.taken(0.2, 0.2, false), 0.3],
  ["stays after a good one that is short", (own) => own.taken(0.1, 1, false), 0.3],
  ["shrinks while the steps go round", (own) => own.taken(0.2, 1, true), 0.14],
  ["shrinks by how badly a step has gone", (own) => own.rejected(0.2, -0.6, false), 0.0625],
  ["shrinks less after a near miss with cuts", (own) => own.rejected(0.2, -0.6, true), 0.14],
  ["shrinks as usual after a far one", (own) => own.rejected(0.2, -4, true), 0.05],
  ["shrinks as usual after a second", (own) => [own.rejected(0.3, 0, true), own.rejected(0.2, 0, true)], 0.1],
  [
    "grows warily for two steps after that",
    (own) => [own.rejected(0.2, 0, false), ...[1, 2, 3].map(() => own.taken(own.radius, 1, false))],
    0.1 * 1.4 * 1.4 * 2,
  ],
])("the trust region %s", (_, act, radius) => {
  const region = new TrustRegion(0.3);
  act(region);
  expect(region.radius).toBeCloseTo(radius, 12);
});

describe("a plateau", () => {
  const pointsFor = (x, gradient, pairs = []) =>
    pointsBeyondPlateau(sampleAt(x, [row(0, gradient)]), [1], pairs, unitBox([x].flat().length)).map((point) => [
      ...point,
    ]);

  test("is tried downhill, and both ways if its slope may be rounding", () => {
    expect(pointsFor(0.6, 1e-4)).toEqual([[0], near(0.3), near(0.45)]);
    expect(pointsFor(0.6, -1e-9).flat()).toEqual(near([1, 0.8, 0.7, 0, 0.3, 0.45]));
    expect(pointsFor(0.01, 1e-4)).toEqual([]);
  });

  test("is none where a short step has shown curvature", () => {
    const pairs = (x, slope) => [[sampleAt(x, [row(0, slope)]), sampleAt(0.6, [row(0, 1e-4)])]];
    expect(
      [pairs(0.62, 0.02), pairs(0.62, 2e-4), pairs(0.9, 0.3)].map((own) => pointsFor(0.6, 1e-4, own).length),
    ).toEqual([0, 3, 3]);
  });

  test("of more than three variables is tried only if none matters", () => {
    expect([1e-3, 1].map((slope) => pointsFor([0, 0.5, 0.5, 0.5], [slope, 1e-3, 1e-3, 1e-3]).length)).toEqual([3, 0]);
  });
});

test.each([
  [4, 40],
  [40, 4],
])("a quadratic step in %d variables with %d rows of each kind meets its optimality conditions", (size, count) => {
  const random = seeded(size);
  const vector = () => new Float64Array(size).map(() => 2 * random() - 1);
  const rowsOf = () => Array.from({ length: count }, () => ({ value: -0.2 * random(), gradient: vector() }));
  const move = vector();
  const problem = {
    hessian: new Hessian(0.5, [{ move, turn: move.map((own, i) => own * (1 + i)) }]),
    pieces: rowsOf(),
    limits: rowsOf(),
    rules: rowsOf(),
  };
  const step = quadraticStep({ ...problem, price: 1e3, box: { lower: vector().fill(-9), upper: vector().fill(9) } });
  const rows = [...problem.pieces, ...problem.limits, ...problem.rules];
  const heights = rows.map(({ value, gradient }) =>
    gradient.reduce((sum, slope, i) => sum + slope * step.move[i], value),
  );
  const slacks = heights.map((height, j) => (j < count ? Math.max(...heights.slice(0, count)) : 0) - height);
  const balance = problem.hessian
    .times(step.move)
    .map((own, i) => rows.reduce((sum, { gradient }, j) => sum + step.weights[j] * gradient[i], own));
  expect([
    Math.max(...balance.map(Math.abs)),
    Math.min(0, ...slacks),
    Math.max(...slacks.map((slack, j) => slack * step.weights[j])),
  ]).toEqual(near([0, 0, 0]));
  expect(step.weights.slice(0, count).reduce((a, b) => a + b)).toBeCloseTo(1, 6);
});

describe("the curvature of a plan", () => {
  const secant = (x, from, to, size = 1) => {
    const along = (value) => new Array(size).fill(0).with(0, value);
    return [sampleAt(along(x - 0.1), [row(0, along(from))]), sampleAt(along(x), [row(0, along(to))])];
  };

  test("is 0.15 where none has been seen, and with 25 variables lies halfway to that of the last five steps", () => {
    const acrossFor = (size, curvatures) => {
      const sample = sampleAt(new Array(size).fill(0.5), [row(0, new Array(size).fill(0).with(1, -0.03))]);
      const active = { optimizing: { x: sample.x, rows: [[sampleRows(sample)[0], 1]] } };
      const pairs = curvatures.map((curvature) => secant(0.5, 0, 0.1 * curvature, size));
      return modelOf(sample, { pairs, active }).plan(0.4).move[1];
    };
    // The geometric mean of the last five that are positive is 15, and halfway to that is 1.5.
    expect([acrossFor(25, []), acrossFor(25, [900, 5, 45, 15, 15, -3, 15])]).toEqual(near([0.2, 0.02]));
  });

  test("moves a limit inside by 0.05 at most", () => {
    // A curvature of 16 would add 0.08 over a step of 0.1.
    const [from, to] = [
      sampleAt(0.3, [row(0, -1)], [limit(-0.3, -2.2)]),
      sampleAt(0.5, [row(0, -1)], [limit(-0.1, 1)]),
    ];
    const model = modelOf(to, { pairs: [[from, to]] });
    expect([...model.backedOff(model.plan(0.4), 0.4).move]).toEqual(near(0.05));
  });
});

test("a limit that holds within its margin is not pushed back, and neither is a design beyond a fence", () => {
  const moveOf = (limits, changes) => modelOf(sampleAt(0.5, [row(0, -1)], limits), changes).plan(0.4).move[0];
  const margin = { margin: 1e-3 };
  expect([
    moveOf([limit(-4e-4, 1)], margin),
    moveOf([limit(-0.1, 1)], margin),
    moveOf([], { fences: [row(-0.4, 1)] }),
  ]).toEqual(near([0, 0.099, 0]));
});

test("a limit is out of reach once its multiplier would be a thousand times the objective's slope", () => {
  const aimFor = (objective, slope) =>
    modelOf(sampleAt(0.5, [row(0, -objective)], [limit(0.1 * slope, slope)])).plan(0.4).aim;
  expect([aimFor(1, 2e-3), aimFor(1, 5e-4), aimFor(50, 2e-3)]).toEqual(["optimizing", "restoring", "optimizing"]);
});

test("a step gains by the slack that it leaves in a limit with weight, up to 0.1", () => {
  const model = modelOf(sampleAt(0.5, [row(1, -1)], [limit(0, 1)]));
  const plan = { aim: "optimizing", move: Float64Array.of(0), weights: [1, 2] };
  const gainAt = (excess) => model.gainsOf(plan, sampleAt(0.5, [row(1, -1)], [limit(excess, 1)]), 10, 0).achieved;
  expect([-0.05, -0.5].map(gainAt)).toEqual(near([0.1, 0.2]));
});

test("while restoring, a step gains by the excess alone", () => {
  const model = modelOf(sampleAt(0.5, [row(1, 1)], [limit(2, -1)]));
  const { foreseen, achieved } = model.gainsOf(model.plan(0.1), sampleAt(0.6, [row(9, 1)], [limit(1.95, -1)]), 1, 0);
  expect([foreseen, achieved]).toEqual(near([0.1, 0.05]));
});

test("a variable that a limit holds lies on no plateau, and a limit without weight does not count", () => {
  const sample = sampleAt([0.5, 0.5], [row(0, [-1, 1e-4])], [limit(0, [1, 0]), limit(-1, [0, 1])]);
  expect([...pointsBeyondPlateau(sample, [1, 1, 0], [], unitBox(2))[0]]).toEqual([0.5, 0]);
});
