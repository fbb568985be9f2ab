import { expect, test } from "vitest";
import { isotropic, meanSizeOf } from "../../../src/device/meshing/metric.ts";
import { excessOf, profileDemands } from "../../../src/physics/accuracy/resolution.ts";
import { sizesFor } from "../../../src/physics/accuracy/sizing.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const mesh = {
  coordinates: reals(0, 1, 2, 1, 0, 5, 2, 5),
  triangles: integers(0, 1, 2, 1, 3, 2),
  regions: new Map([["layer", integers(0, 1)]]),
};
const demandsOf = (values, least, axis = 1) =>
  profileDemands(
    {
      materials: { layer: { conductivity: { parameters: { value: { axis, values }, other: 1 } } } },
      thermalMaterials: {},
      shape: { mesh },
    },
    least,
  );

test("a profile asks for sides over which its logarithm changes by 0.35, rising or falling", () => {
  for (const values of [
    [1, 20],
    [20, 1],
  ])
    for (const axis of [0, 1]) {
      const [demand] = demandsOf(values, 0, axis);
      expect(demand.cause).toBe('the profile in "layer"');
      expect(demand.metrics[0][2 - 2 * axis]).toBe(0);
      expect(excessOf(mesh, demand)).toBeCloseTo(Math.log(20) / 0.35, 9);
    }
});

test("a gentle profile asks for two elements a span only beside a kink", () => {
  const excess = (values, least) => excessOf(mesh, demandsOf(values, least)[0]);
  expect([excess([10, 11, 10], 1), excess([10, 11, 12], 1), excess([10, 11, 12], 0)]).toEqual(
    near([4, 2, Math.log(1.2) / 0.35]),
  );
  expect(demandsOf([3], 1)).toEqual([]);
});

test("a demand sizes the nodes of its triangles alone", () => {
  const { metrics } = sizesFor(mesh, [], [{ triangles: integers(1), metrics: [isotropic(0.01)] }], 1e6);
  expect(metrics.map(meanSizeOf)).toEqual(near([4 / 12, 0.01, 0.01, 0.01]));
});

test("sizes go with the root of the error, and a budget holds them back without hiding the need", () => {
  const sized = (excess, budget = 1e9, most = 1e9) => {
    const { metrics, needs } = sizesFor(mesh, [{ tensors: [isotropic(1), isotropic(1)], excess, budget }], [], most);
    return { size: meanSizeOf(metrics[0]), need: needs[0] };
  };
  const [free, finer] = [sized(1e3), sized(4e3)];
  expect([free.size / finer.size, finer.need / free.need]).toEqual(near([2, 4], 3));
  for (const held of [sized(4e3, free.need), sized(4e3, 1e9, free.need)])
    expect([held.size / free.size, held.need / finer.need]).toEqual(near([1, 1], 3));
});
