import { expect, test } from "vitest";
import { dot, sumOf } from "../../../src/base/vectors.ts";
import { splitInFour } from "../../../src/device/geometry/refine.ts";
import { squaresOn } from "../../../src/device/meshing/metric.ts";
import { IndicatorSums } from "../../../src/physics/accuracy/indicators.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, obeying, problemOf, thermalMaterial } from "../small-problems.mjs";

const TURNS = [
  [0, 1, 2],
  [1, 2, 0],
  [2, 0, 1],
];
const MIDDLES = ["1.5,0", "2,1", "0.5,1"];

/** The triangle (0, 0), (3, 0), (1, 2) of area 3 after one that is no part of the device, and its split. */
function triangleOf(changes, { corners = TURNS[0], bulge = [0, 0] } = {}) {
  const coarse = {
    coordinates: Float64Array.of(0, 0, 3, 0, 1, 2, 4, 3),
    triangles: Int32Array.of(1, 3, 2, ...corners),
    regions: new Map([["body", Int32Array.of(1)]]),
    curves: new Map(),
  };
  const { mesh } = splitInFour({ mesh: coarse });
  const moved = mesh.coordinates.findIndex((x, k, xy) => k % 2 === 0 && x === 2 && xy[k + 1] === 1);
  for (const axis of [0, 1]) mesh.coordinates[moved + axis] += bulge[axis];
  const equations = equationsOf(problemOf({ mesh, electrodes: [], materials: { body: material(5, 7) }, ...changes }));
  const { system, potentialOf } = equations;
  const sums = new IndicatorSums(equations, 2);
  const read = () => {
    const { parts, tensors } = sums.indicatorOf(1, coarse);
    expect([parts[0], ...sums.indicatorOf(0, coarse).parts]).toEqual([0, 0, 0]);
    return {
      part: parts[1],
      tensor: tensors[1],
      size: sumOf(squaresOn(coarse.coordinates, coarse.triangles, 1, tensors[1])) / 3,
    };
  };
  const add = (state, multiplier, side = "conductivity", weights = undefined) => {
    system.updateAll(potentialOf(state));
    sums.add(side, [undefined, potentialOf(multiplier)], [undefined, weights]);
    return read();
  };
  /** The product of two fields by the tangent on the split mesh. */
  const paired = (first, second) => {
    const product = system.vector();
    system.applyTangent("conductivity", [potentialOf(first)], [product]);
    return dot(product, potentialOf(second));
  };
  return { ...equations, sums, read, add, paired };
}

/** A field that is zero at the corners, and has these values at the middles of the sides. */
const surplus =
  (...values) =>
  (x, y) =>
    values[MIDDLES.indexOf(`${x},${y}`)] ?? 0;
const tilted = (field, alongX, alongY) => (x, y) => field(x, y) + alongX * x + alongY * y;
const FLAT = surplus();
const [STATE, MULTIPLIER] = [surplus(1, -2, 4), surplus(3, 7, -5)];

test.each(TURNS)("a part pairs the two surpluses by the tangent, with the corners %i, %i, %i", (...corners) => {
  const { add, paired } = triangleOf({}, { corners });
  expect(add(tilted(STATE, 2, -1), tilted(MULTIPLIER, -3, 8)).part).toEqual(near(-paired(STATE, MULTIPLIER)));
});

test("under a law, that is the tangent at the field, which is stiffer along it", () => {
  const { add, paired } = triangleOf({
    materials: { body: material(obeying("power", { base: 1, field: 4e6, exponent: 3 })) },
  });
  expect(add(tilted(STATE, 3e6, -4e6), MULTIPLIER).part).toEqual(near(-paired(STATE, MULTIPLIER), 1e-4));
});

test("stages and sides add up with their signs", () => {
  const { add } = triangleOf();
  const { part } = add(STATE, MULTIPLIER);
  expect(add(STATE, surplus(-3, -7, 5), "permittivity").part).toEqual(near(part * (1 - 7 / 5)));
});

test("a weight on the losses counts as that much of the state in the multiplier", () => {
  const { add, paired, system } = triangleOf();
  const weights = new Map([[system.regions[0].conductivity, new Float64Array(4).fill(3)]]);
  expect(add(STATE, MULTIPLIER, "conductivity", weights).part).toEqual(
    near(-paired(STATE, MULTIPLIER) - 3 * paired(STATE, STATE)),
  );
});

test("the tensor has the state's curvatures without their signs, times the weights of all sides", () => {
  const { add, paired } = triangleOf();
  const { tensor } = add((x, y) => x * x - 6 * y * y, MULTIPLIER);
  const weight = sumOf([surplus(1), surplus(0, 1), surplus(0, 0, 1)].map((hat) => Math.abs(paired(hat, MULTIPLIER))));
  expect(tensor).toEqual(near([weight / 4, 0, (6 * weight) / 4]));
});

test.each(TURNS)("a kinked profile adds what its value at the centre misses, along it: %i, %i, %i", (...corners) => {
  const { add } = triangleOf({ materials: { body: material({ axis: 1, values: [1, 4, 19] }) } }, { corners });
  // The quarters have 2, 2, 9 and 3, and the whole has 3.
  const missed = (16 / 4 - 3) * 3 * (2 * -3 + -1 * 8);
  const { part, tensor, size } = add(tilted(FLAT, 2, -1), tilted(FLAT, -3, 8));
  expect([part, tensor[0], tensor[1], size]).toEqual(near([missed, 0, 0, -missed]));
});

test.each(TURNS)("a bulge adds flux along its side and takes from that across: %i, %i, %i", (...corners) => {
  // The side runs along (−1, 1), and bulges by an area of 0.02.
  const bulged = (state, multiplier) =>
    triangleOf({}, { corners, bulge: [0.01, 0.01] }).add(tilted(FLAT, ...state), tilted(FLAT, ...multiplier));
  const [along, across] = [bulged([1, -1], [3, -3]), bulged([2, 2], [1, 1])];
  expect([along.part, across.part]).toEqual(near([5 * 6 * 0.02, -5 * 4 * 0.02], 0.01));
  expect(across.tensor).toEqual(near([-across.part / 8, 0, -across.part / 8]));
});

test("heat that flows out counts against its multiplier, and stored heat by a quarter of the capacity", () => {
  const partOf = (flowing, stored) => {
    const heated = triangleOf({ thermalMaterials: { body: thermalMaterial(10, 8) }, heat: {} });
    const [own, ...multipliers] = [tilted(STATE, 2, 3), flowing, stored].map(heated.temperatureOf);
    heated.system.updateAll(heated.system.vector());
    heated.sums.addHeat(0, own, ...multipliers.map((multiplier) => [undefined, multiplier]));
    return heated.read().part;
  };
  expect(partOf(MULTIPLIER, FLAT)).toEqual(near(2 * triangleOf().paired(STATE, MULTIPLIER)));
  expect(partOf(FLAT, MULTIPLIER)).toEqual(near(-((8 * 3) / 4) * (3 - 14 - 20)));
});
