import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { clamp, dot, times } from "../../../src/base/vectors.ts";
import { fminConjugateGradient, fminNelderMead } from "../../../src/numerics/optimize/comparison.ts";
import { lbfgsb } from "../../../src/numerics/optimize/lbfgsb.ts";
import { unitBox } from "../../../src/numerics/optimize/objective.ts";
import { latinHypercube } from "../../../src/numerics/optimize/sampling.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

const quadratic = (hessian, centre) => (x) => {
  const offset = x.map((at, i) => at - centre[i]);
  const gradient = reals(hessian.map((row) => dot(row, offset)));
  return { x, value: dot(offset, gradient) / 2, gradient };
};
const BOWL = quadratic(
  [
    [2, 0],
    [0, 1],
  ],
  [15, -40],
);

async function firstTrial(at, start, box, options) {
  const stop = (x) => Promise.reject([...x]);
  return lbfgsb(stop, at(start), box, { tolerance: 1e-9, ...options }).catch((x) => x);
}

test.each([
  ["as long as it is told", 99, { firstMove: 2 }, [1.5, -2]],
  ["of length 1 without bounds", Infinity, {}, [0.6, -0.8]],
  ["the whole gradient within bounds", 99, {}, [30, -40]],
  ["bent at each bound", 35, {}, [30, -35]],
  ["no further than a bound", 1, { firstMove: 2 }, [1, -1]],
])("the first move is %s", async (_, reach, options, wanted) => {
  expect(
    await firstTrial(BOWL, reals(0, 0), { lower: reals(-reach, -reach), upper: reals(reach, reach) }, options),
  ).toEqual(near(wanted));
});

test("with a history that fixes the curvature, it minimizes over the variables that the gradient's path leaves free", async () => {
  const hessian = [
    [4, 1.5, -1],
    [1.5, 2, 0.5],
    [-1, 0.5, 1.5],
  ];
  const image = (move) => hessian.map((row) => dot(row, move));
  // BFGS keeps all the secants of conjugate moves.
  const moves = [];
  for (const axis of Matrix.eye(3).to2DArray())
    moves.push(
      moves.reduce(
        (move, old) => move.map((part, i) => part - (old[i] * dot(axis, image(old))) / dot(old, image(old))),
        axis,
      ),
    );
  const path = times(4, (count) =>
    reals(times(3, (i) => moves.slice(0, count).reduce((sum, move) => sum + move[i], 0))),
  );
  const counts = new Set();
  for (const shares of latinHypercube(40, 6, 1)) {
    const centre = shares.slice(3).map((share) => 3 * share - 1);
    const at = quadratic(hessian, centre);
    const start = at(reals(shares.slice(0, 3)));
    const along = (t) => at(start.x.map((x, i) => clamp(x - t * start.gradient[i], 0, 1)));
    let t = 0;
    for (const step of [2e-3, 1e-4, 5e-6]) {
      t = Math.max(0, t - 20 * step);
      while (along(t + step).value < along(t).value) t += step;
    }
    const { x, gradient } = along(t + 5e-6);
    const free = [0, 1, 2].filter((i) => x[i] > 0 && x[i] < 1);
    const back =
      free.length > 0
        ? solve(
            new Matrix(hessian).selection(free, free),
            Matrix.columnVector(free.map((i) => gradient[i])),
          ).to1DArray()
        : [];
    const wanted = [...x].map((own, i) => clamp(own - (back[free.indexOf(i)] ?? 0), 0, 1));
    expect(await firstTrial(at, start.x, unitBox(3), { history: path.map(at), firstMove: 1e-3 })).toEqual(near(wanted));
    counts.add(free.length);
  }
  expect(counts.size).toBe(4);
});

test("a step that would climb once it is projected is cut short at its first bound instead", async () => {
  const [start, centre] = [
    [0.05, 0.5],
    [-0.45, 0.99],
  ];
  const hessian = [
    [1, 0.99],
    [0.99, 1],
  ];
  const at = quadratic(hessian, centre);
  const { gradient } = at(reals(start));
  const length =
    dot(gradient, gradient) /
    dot(
      gradient,
      hessian.map((row) => dot(row, gradient)),
    );
  const [x, y] = start.map((own, i) => own - length * gradient[i]);
  const history = [reals(0, 0), reals(1, 1), reals(2, 0)].map(at);
  expect(await firstTrial(at, reals(start), unitBox(2), { history })).toEqual(
    near([0, y + ((centre[1] - y) * x) / (x - centre[0])]),
  );
});

test("a history that leads to no solvable design is forgotten, and a broken start is refused", async () => {
  const history = [reals(0, 0), reals(1, 0)].map(
    quadratic(
      [
        [1e-30, 0],
        [0, 1e-30],
      ],
      [0, 0],
    ),
  );
  const box = { lower: reals(-1e99, -1e99), upper: reals(1e99, 1e99) };
  const objective = async (x) => (Math.hypot(...x) < 99 ? BOWL(x) : { ...BOWL(x), value: Number.NaN });
  const { converged, iterate } = await lbfgsb(objective, BOWL(reals(0, 0)), box, { tolerance: 1e-8, history });
  expect([converged, ...iterate.x]).toEqual([true, ...near([15, -40], 6)]);
  await expect(lbfgsb(objective, await objective(reals(99, 0)), box, {})).rejects.toThrow(
    "not finite at the starting design",
  );
});

test.each([
  ["L-BFGS-B", lbfgsb],
  ["conjugate gradients", fminConjugateGradient],
  ["Nelder–Mead", fminNelderMead],
])("%s leaves a bound of an uneven box, and reports each fall with its largest move", async (_, minimizer) => {
  const at = quadratic(
    [
      [2, 0],
      [0, 1],
    ],
    [3, -4],
  );
  const [seen, steps] = [[at(reals(2, -3))], []];
  const onIteration = (iterate, step) => seen.push(iterate) && steps.push(step);
  const box = { lower: reals(2, -7), upper: reals(5, -1) };
  const { converged, iterate } = await minimizer(async (x) => at(x), seen[0], box, { tolerance: 0.02, onIteration });
  expect([converged, ...iterate.x, iterate]).toEqual([true, ...near([3, -4], 1), seen.at(-1)]);
  expect(steps).toEqual(
    near(steps.map((_, k) => Math.max(...seen[k].x.map((x, i) => Math.abs(x - seen[k + 1].x[i]))))),
  );
  expect(steps.filter((_, k) => !(seen[k + 1].value < seen[k].value))).toEqual([]);
});
