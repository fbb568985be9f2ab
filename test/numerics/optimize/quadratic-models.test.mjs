import { expect, test } from "vitest";
import { Curvature } from "../../../src/numerics/optimize/curvature.ts";
import { Hessian } from "../../../src/numerics/optimize/hessian.ts";
import { isFiniteEvaluation, projectedGradient, unitBox } from "../../../src/numerics/optimize/objective.ts";
import { quadraticStep } from "../../../src/numerics/optimize/quadratic-step.ts";
import { lagrangianGradient, violationOf } from "../../../src/numerics/optimize/sample.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

const row = (value, ...gradient) => ({ value, gradient: reals(gradient) });

test("the BFGS matrix meets its last secant, and keeps a fifth of its curvature against a negative one", () => {
  const secants = [
    { move: reals(1, 0), turn: reals(4, 1) },
    { move: reals(1, -2), turn: reals(2, -5) },
  ];
  expect([...new Hessian(2, secants).times(reals(1, -2))]).toEqual(near([2, -5]));
  expect([
    ...new Hessian(5, [
      { move: reals(1, 0), turn: reals(-3, 0) },
      { move: reals(0, 0), turn: reals(1, 1) },
    ]).times(reals(1, 1)),
  ]).toEqual(near([1, 5]));
});

test("the compact form meets its newest secant, and skips one without curvature", () => {
  const curvature = new Curvature(2);
  for (const [x, gradient] of [
    [
      [0, 1],
      [1, 3],
    ],
    [
      [1, 0],
      [4, 1],
    ],
    [
      [1, -2],
      [2, -5],
    ],
    [
      [1, 0],
      [-1, 0],
    ],
  ])
    curvature.learn({ x: reals(0, 0), gradient: reals(0, 0) }, { x: reals(x), gradient: reals(gradient) });
  const { theta, w, timesM } = curvature.compactForm(2);
  const mixed = timesM(w[0].map((entry, k) => entry - 2 * w[1][k]));
  expect([theta, mixed.length]).toEqual(near([29 / 12, 4]));
  expect([1, -2].map((move, i) => mixed.reduce((sum, entry, k) => sum - w[i][k] * entry, theta * move))).toEqual(
    near([2, -5]),
  );
});

const stepOf = (pieces, limits, price = 100) => {
  const { move, weights } = quadraticStep({
    hessian: new Hessian(1, []),
    pieces,
    limits,
    price,
    box: { lower: reals(-3, -0.5), upper: reals(2, 4) },
  });
  return { move: [...move], weights: [...weights] };
};

test("a step lands exactly on the bounds that hold it, and an idle limit has no weight", () => {
  expect(stepOf([row(0, -5, 1)], [row(-9, 1, 0)])).toEqual({ move: [2, -0.5], weights: [expect.closeTo(1, 6), 0] });
});

test("pieces share the weight at their kink, and a limit costs its price at most", () => {
  expect(stepOf([row(0, 1, 0), row(-2, -3, 0)], [])).toEqual({
    move: near([-0.5, 0], 6),
    weights: near([0.875, 0.125], 6),
  });
  expect(stepOf([row(0, 0, -3)], [row(-2, 0, 2)])).toEqual({ move: near([0, 1], 6), weights: near([1, 1], 6) });
  expect(stepOf([row(0, 0, -3)], [row(-2, 0, 2)], 0.25)).toEqual({
    move: near([0, 2.5], 6),
    weights: near([1, 0.25], 6),
  });
});

test("a violation is the worst exact one, and the Lagrangian weighs pieces and then limits", () => {
  const sample = {
    x: reals(0),
    objective: row(0, 99),
    pieces: [row(0, 1), row(0, 10)],
    constraints: [
      { ...row(7, 100), exact: 0.5 },
      { ...row(7, Number.NaN), exact: -3 },
    ],
  };
  expect([violationOf(sample), violationOf({ constraints: [{ exact: -1 }] })]).toEqual([0.5, 0]);
  expect([...lagrangianGradient(sample, reals(0.25, 0.75, 2, 0))]).toEqual([207.75]);
});

test("a projected gradient goes as far as the bound that it heads for", () => {
  expect([5, -5, 0.125, Infinity].map((slope) => projectedGradient(reals(0.25), reals(slope), unitBox(1)))).toEqual([
    0.25,
    0.75,
    0.125,
    Number.NaN,
  ]);
  expect(isFiniteEvaluation(row(1, 0, Number.NaN))).toBe(false);
});
