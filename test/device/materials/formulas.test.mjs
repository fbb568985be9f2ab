import { expect, test } from "vitest";
import { laws } from "../../../src/device/materials/laws.ts";
import { thermalLaws } from "../../../src/device/materials/thermal.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

test.each([
  ["fgm", { a1: 3, a2: 2, a3: 6, a4: 4 }, 4, (3 * 5) / 1.25],
  ["exponential", { base: 3, field: 2 }, 4, 3 * Math.E ** 2],
  ["power", { base: 3, field: 2, exponent: 3 }, 4, 27],
  ["hopping", { base: 3, field: 2 }, 4, 1.5 * Math.sinh(2)],
  ["hopping", { base: 3, field: 2 }, 0.038, (3 * Math.sinh(0.019)) / 0.019],
])("the %s law with %j at %d is its formula", (name, parameters, field, value) => {
  expect(laws[name].at(field, parameters).value).toBeCloseTo(value, 12);
});

test("the hopping law's slope has no jump where its series ends, and no law is broken without a field", () => {
  const slopeAt = (field) => laws.hopping.at(field, { base: 1, field: 1 }).logSlope;
  expect(slopeAt(0.02 - 1e-15)).toBeCloseTo(slopeAt(0.02), 12);
  expect(laws.power.at(0, { base: 2, field: 1, exponent: 0.5 })).toMatchObject({
    value: 2,
    logSlope: 0,
    logPartials: { exponent: 0 },
  });
  expect([2, 2.1].map((a3) => laws.fgm.fault({ a2: 2, a3 })?.[0])).toEqual(["a3", undefined]);
});

test.each([
  ["arrhenius", { activationEnergy: 6000 * 1.380649e-23, reference: 300 }, 5],
  ["exponential", { coefficient: 0.03, reference: 300 }, 3],
])("the thermal %s law has its formula, and the derivatives of differences", (name, parameters, wanted) => {
  const at = (temperature, changes) => {
    const [logs, slopes] = [[0], [0]];
    thermalLaws[name].evaluate({ ...parameters, ...changes }, [temperature], logs, slopes);
    return [logs[0], slopes[0]];
  };
  expect(at(400)).toEqual(near([wanted, (at(400.001)[0] - at(399.999)[0]) / 0.002]));
  for (const [key, value] of Object.entries(parameters)) {
    const [above, below] = [1 + 1e-6, 1 - 1e-6].map((factor) => at(400, { [key]: factor * value })[0]);
    expect(value * thermalLaws[name].logPartials(parameters, 400)[key]).toBeCloseTo((above - below) / 2e-6, 6);
  }
});
