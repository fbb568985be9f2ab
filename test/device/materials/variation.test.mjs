import { expect, test } from "vitest";
import { Distribution } from "../../../src/device/materials/distribution.ts";
import { isUniform, meanOf } from "../../../src/device/materials/material.ts";
import { relaxationRates } from "../../../src/device/materials/relaxation.ts";
import { temperatureAt } from "../../../src/device/materials/thermal.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const fixed = (value, more) => ({ law: "constant", parameters: { value }, factor: 1, ...more });
const DOUBLING = { law: "exponential", parameters: { coefficient: Math.LN2 / 10, reference: 300 } };
/** Two triangles, with their centres a third and two thirds of the way along each axis. */
const site = {
  region: "layer",
  corners: integers(0, 1, 2, 1, 3, 2),
  coordinates: reals(1, 2, 4, 2, 1, 8, 4, 8),
  radial: 0,
  temperature: { uniform: 320, regions: {} },
};

test("a profile is read at each element's centre, and each control value acts through its hat", () => {
  const distribution = new Distribution(fixed({ axis: 1, values: [3, 6, 15] }), site);
  expect([...distribution.parameters.value]).toEqual(near([5, 9]));
  expect(distribution.byParameter("value", 2)).toMatchObject({ elements: [1], rates: near([1 / 3]) });
  expect(distribution.byParameter("value", 1)).toMatchObject({ elements: [0, 1], rates: near([2 / 3, 2 / 3]) });
  expect([...distribution.byMotion(site.coordinates)[0].rates]).toEqual(near([0, 0]));
});

test("a law's fault is found on any element of a graded region", () => {
  const parameters = { a1: 1, a2: { axis: 0, values: [1, 10] }, a3: 6, a4: 2 };
  expect(() => new Distribution({ law: "fgm", parameters }, site)).toThrow("In layer, a3 must be greater than a2.");
});

test("solved temperatures take the place of the prescribed ones, and do not change as nodes move", () => {
  const distribution = new Distribution(fixed(1, { thermal: DOUBLING }), site);
  expect([...distribution.logFactors].map(Math.exp)).toEqual(near([4, 4]));
  const { column } = distribution.byThermalParameter("coefficient");
  distribution.warm(reals(290, 330));
  expect([...distribution.logFactors].map(Math.exp)).toEqual(near([0.5, 8]));
  expect([...distribution.thermalColumns[column]]).toEqual([-10, 30]);
  expect(distribution.byMotion(site.coordinates)).toEqual([]);
});

test("relaxation rates span the profiles, the fields and the temperatures", () => {
  const graded = {
    conductivity: fixed({ axis: 1, values: [4, 12, 2] }, { thermal: DOUBLING }),
    permittivity: fixed({ axis: 0, values: [1, 2] }, { factor: 2 }),
  };
  expect(relaxationRates(graded, [320, 290, 300], 1)).toEqual(near([0.25, 24]));
  const conductivity = { law: "power", parameters: { base: 3, field: 2, exponent: 2 }, factor: 1 };
  expect(relaxationRates({ conductivity, permittivity: fixed(3) }, [300], 6)).toEqual(near([1, 10]));
});

test("a radial temperature is logarithmic between its radii, level outside, and yields to a region's own", () => {
  const field = {
    uniform: 1,
    regions: { own: 400 },
    radial: { innerRadius: 1, inner: 360, outerRadius: 4, outer: 300 },
  };
  expect([0.5, 2, 9].map((radius) => temperatureAt(field, "other", radius))).toEqual([
    [360, 0],
    near([330, -15 / Math.LN2]),
    [300, 0],
  ]);
  expect(temperatureAt(field, "own", 2)).toEqual([400, 0]);
});

test("a material is uniform only if both its properties are", () => {
  const others = [fixed(2), fixed(0), fixed({ axis: 0, values: [1, 2] }), fixed(2, { thermal: DOUBLING })];
  expect(others.map((conductivity) => isUniform({ conductivity, permittivity: fixed(1) }))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect(meanOf({ values: [1, 2, 9] })).toBe(4);
});
