import { expect, test } from "vitest";
import { heatCorners, holdsTemperature } from "../../../src/physics/heat/body.ts";
import { Exchange, HOLDING } from "../../../src/physics/heat/exchange.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

/** A triangle with its base from r = 1 to r = 4. Its vertices are numbered against its nodes. */
function exchangeOn(name, boundary, symmetry = { radial: 0, factor: 2 }) {
  const [coordinates, corners] = [reals(1, 0, 4, 0, 1, 2), integers(0, 1, 2)];
  const mesh = { triangles: corners, curves: new Map([["base", integers(0, 1)]]) };
  const layout = {
    vertexOf: integers(2, 1, 0),
    conductances: [1, 2, 3],
    regions: [{ name: "body", corners, vertices: integers(2, 1, 0) }],
  };
  return new Exchange(name, boundary, { shape: { mesh }, symmetry }, layout, coordinates);
}
function added(add) {
  const nodal = new Float64Array(3);
  add(reals(300, 310, 330), nodal);
  return [...nodal];
}
test("a curve brings heat in by the area about each end, which grows with the radius", () => {
  const exchange = exchangeOn("base", {
    transfer: 2,
    ambient: {
      points: [
        [0, 300],
        [2, 340],
      ],
    },
    flux: -5,
  });
  expect(added((...state) => exchange.addInflow(1, ...state))).toEqual(near([0, 9 * 15, 6 * -25]));
  expect(added((_, nodal) => exchange.addConductances(nodal))).toEqual(near([0, 18, 12]));
  expect(added((...state) => exchange.addRateBy("transfer", 1, ...state))).toEqual(near([0, 90, -60]));
});

test("a power is shared out in full, and a region's flux counts by its volume", () => {
  const inflow = (...given) => added((...state) => exchangeOn(...given).addInflow(0, ...state));
  expect(inflow("base", { power: -30 })).toEqual(near([0, -18, -12]));
  expect(inflow("body", { flux: 1 })).toEqual(near([4, 4, 4]));
  expect(inflow("base", { temperature: 320 }).map((heat) => heat / HOLDING)).toEqual(near([0, 20, -30]));
});

test("stretching a curve raises what a flux brings in, and not what a power does", () => {
  const rates = (boundary) =>
    added((...state) => exchangeOn("base", boundary, { factor: 2 }).addRateAlong(reals(0, 0, 1, 0, 0, 0), 0, ...state));
  expect([rates({ flux: 5 }), rates({ power: 5 })]).toEqual([near([0, 5, 5], 5), near([0, 0, 0], 5)]);
});

test("only this load's boundaries give corners, and only some hold a temperature", () => {
  const boundaries = {
    used: {
      transfer: 3,
      ambient: {
        points: [
          [1, 0],
          [4, 1],
        ],
      },
    },
    other: {
      flux: {
        points: [
          [2, 0],
          [3, 1],
        ],
      },
    },
  };
  expect(heatCorners({ heat: { skin: "used" }, boundaries }, 9)).toEqual([1, 4]);
  expect([boundaries.used, boundaries.other, { temperature: 300 }].map(holdsTemperature)).toEqual([true, false, true]);
});
