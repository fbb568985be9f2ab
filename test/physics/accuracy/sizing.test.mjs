import { expect, test } from "vitest";
import { isotropic, meanSizeOf, principalOf, scaled, tensorOf } from "../../../src/device/meshing/metric.ts";
import { sizesFor } from "../../../src/physics/accuracy/sizing.ts";
import { near } from "../../support/reports.mjs";

/** Two triangles of the areas 1 and 3. The mean square of the first one's sides is 10/3, and of the other's 22/3. */
const mesh = { coordinates: Float64Array.of(0, 0, 2, 0, 0, 1, 2, 3), triangles: Int32Array.of(0, 1, 2, 1, 3, 2) };
const [UNIT, NONE] = [isotropic(1), [0, 0, 0]];
const goalOf = (tensors, excess, budget = 1e12) => ({ tensors, excess, budget });
/** An error of the same density on both triangles. */
const evenly = (tensor, excess) => goalOf([tensor, scaled(tensor, 3)], excess);
const sized = (goals, demands = [], most = 1e12) => sizesFor(mesh, goals, demands, most);

test("an even error gets even sides, whose squares fall by the excess, and costs the area over that square", () => {
  const { metrics, needs } = sized([evenly(UNIT, 5000)]);
  const square = (1 * (10 / 3) + 3 * (22 / 3)) / 4 / 5000;
  expect(metrics).toEqual(metrics.map(() => near([1 / square, 0, 1 / square], 1e-4)));
  expect(needs).toEqual([near(4 / square, 1e-4)]);
});

test("a density sixteen times as high gets sides half as long", () => {
  const { metrics } = sized([goalOf([scaled(UNIT, 16), scaled(UNIT, 3)], 5000)]);
  expect(meanSizeOf(metrics[3]) / meanSizeOf(metrics[0])).toEqual(near(2));
});

test("elements stretch by the root of the error's eigenvalues, along its axes, and 3000 times at most", () => {
  const shapeFor = (minor, excess) => {
    const [short, long, x, y] = principalOf(sized([evenly(tensorOf(1, minor, 0.6, 0.8), excess)]).metrics[1]);
    return [Math.sqrt(short / long), y / x];
  };
  expect([shapeFor(1 / 25, 1e4), shapeFor(0, 1e12)]).toEqual([near([5, 4 / 3]), near([3000, 4 / 3], 1e-4)]);
});

test("an error along a slanted axis is brought to its aim", () => {
  const tensor = tensorOf(1, 0.1, 0.6, 0.8);
  const [short, long] = principalOf(sized([evenly(tensor, 1e4)]).metrics[1]);
  const squares = [0, 0];
  const sides = [
    [2, 0, -2, 1, 0, -1],
    [0, 3, -2, -2, 2, -1],
  ];
  for (const [t, own] of sides.entries())
    for (let k = 0; k < 6; k += 2)
      squares[t] += ((0.6 * own[k] + 0.8 * own[k + 1]) ** 2 + 0.1 * (0.8 * own[k] - 0.6 * own[k + 1]) ** 2) / 3;
  expect((1 / short + 0.1 / long) / 2).toEqual(near((squares[0] + 3 * squares[1]) / 4 / 1e4, 1e-4));
});

test("a goal that another one meets costs nothing, and one without an error leaves the largest sides", () => {
  const alone = sized([evenly(UNIT, 5000)]);
  const { metrics, needs } = sized([goalOf([NONE, NONE], 9), evenly(UNIT, 2000), evenly(UNIT, 5000)]);
  expect([metrics[0], needs.map(Math.round)]).toEqual([
    near(alone.metrics[0], 1e-3),
    [0, 0, Math.round(alone.needs[0])],
  ]);
  expect(sized([goalOf([NONE, NONE], 9)]).metrics[0]).toEqual(near(isotropic(3 / 12)));
});

test("each goal has its own budget", () => {
  const goals = [goalOf([UNIT, NONE], 1e6, 1000), goalOf([NONE, UNIT], 1e6, 12_000)];
  const { metrics } = sized(goals);
  expect(meanSizeOf(metrics[0])).toBeGreaterThan(1.2 * meanSizeOf(metrics[3]));
  const swapped = sized(goals.map((goal, q) => ({ ...goal, budget: goals[1 - q].budget }))).metrics;
  expect(meanSizeOf(swapped[0])).toBeLessThan(meanSizeOf(swapped[3]) / 2);
});

test("one round lets sides grow two and a half times at most", () => {
  const height = Math.sqrt(3) / 2;
  const coordinates = Float64Array.of(0, 0, 1, 0, 0.5, height, 100, 0, 200, 0, 150, 100 * height);
  const { metrics } = sizesFor({ coordinates, triangles: Int32Array.of(0, 1, 2, 3, 4, 5) }, [], [], 1e6);
  expect([metrics[0], metrics[3]]).toEqual([near(isotropic(2.5)), near(isotropic(200 / 12))]);
});

test("a demand is averaged by area at each node, and each direction takes the strictest demand", () => {
  const triangles = Int32Array.of(1, 0);
  const demands = [
    { triangles, metrics: [500, 100].map((xx) => [xx, 0, 0]) },
    { triangles, metrics: [0, 1].map(() => [200, 0, 900]) },
  ];
  expect(sized([], demands).metrics).toEqual([200, 400, 400, 500].map((xx) => near([xx, 0, 900])));
});
