import fc from "fast-check";
import { expect, test } from "vitest";
import { kernelsOf } from "../../../scripts/law-kernels.mjs";
import { linearSpace, logSpace } from "../../../src/base/vectors.ts";
import { laws, sampleLaw } from "../../../src/device/materials/laws.ts";
import { bindLaw, columnsOfLaw } from "../../../src/physics/terms/bound-law.ts";
import { Elements } from "../../../src/physics/terms/elements.ts";
import { relativeError } from "../../support/files.mjs";

const POINTS = { x: [2e5, 5e5, 9e5, 1e6, 2e6], y: [1e-10, 1.1e-10, 3e-8, 3e-8, 1e-4] };
const EXAMPLES = {
  constant: { value: 3 },
  fgm: { a1: 1e-10, a2: 7e5, a3: 2.4e6, a4: 1864 },
  exponential: { base: 1e-12, field: 2e5 },
  hopping: { base: 1e-12, field: 3e5 },
  power: { base: 1e-12, field: 6e5, exponent: 7.5 },
  table: { scale: 2, fieldScale: 1.1 },
};

/** A law as the solver evaluates it, on one element per field strength. */
function onElements(name, parameters, fields) {
  const corners = Int32Array.from({ length: 3 * fields.length }, (_, k) => k % 3);
  const elements = new Elements(
    corners,
    corners,
    Float64Array.of(0, 0, 1, 0, 0, 1),
    { factor: 1 },
    undefined,
    columnsOfLaw(name) + 2,
  );
  const law = bindLaw(name, parameters, POINTS, elements);
  const [values, logSlopes] = [elements.column(), elements.column()];
  elements.field.set(fields);
  law.evaluate(elements.field, values, logSlopes);
  return { values, logSlopes, logPartials: law.logPartials(elements.field) };
}

test.each(Object.keys(laws))("the derivatives of the %s law agree with differences", (name) => {
  const parameters = EXAMPLES[name];
  const log = (field, changes) =>
    Math.log(sampleLaw(laws[name], { ...parameters, ...changes }, [field], POINTS).values[0]);
  for (const field of [1e5, 6.3e5, 1.4e6, 2.5e6, 2e7]) {
    const { logSlopes, logPartials } = onElements(name, parameters, [field]);
    expect(logSlopes[0] * field).toBeCloseTo((log(field * (1 + 1e-6)) - log(field * (1 - 1e-6))) / 2e-6, 5);
    for (const [key, value] of Object.entries(parameters)) {
      const difference = (log(field, { [key]: value * (1 + 1e-6) }) - log(field, { [key]: value * (1 - 1e-6) })) / 2e-6;
      expect(logPartials[key][0] * value).toBeCloseTo(difference, 5);
    }
  }
});

test("the paper's law saturates where its powers would overflow", () => {
  const { a1, a2, a3, a4 } = EXAMPLES.fgm;
  for (const value of sampleLaw(laws.fgm, EXAMPLES.fgm, [1e7, 1e8, 1e11]).values) {
    expect(relativeError(value, a1 * a4 ** ((a3 - a2) / a2))).toBeLessThan(1e-9);
  }
});

test.each(Object.keys(laws).filter((name) => laws[name].at))("the kernels of the %s law equal its formula", (name) => {
  const fields = [0, ...logSpace(1e-3, 1e8, 998)];
  const { values, logSlopes, logPartials } = onElements(name, EXAMPLES[name], fields);
  const agrees = (field, e) => {
    const point = laws[name].at(field, EXAMPLES[name]);
    const misses = [
      (logSlopes[e] - point.logSlope) * field,
      ...Object.entries(EXAMPLES[name]).map(([key, value]) => (logPartials[key][e] - point.logPartials[key]) * value),
    ];
    return relativeError(values[e], point.value) < 1e-12 && misses.every((miss) => Math.abs(miss) < 5e-11);
  };
  expect(fields.filter((field, e) => !agrees(field, e))).toEqual([]);
});

test("the kernels' exponential is exact to rounding, and overflows and underflows", () => {
  const at = (fields) => onElements("exponential", { base: 1, field: 1 }, fields).values;
  const fields = linearSpace(-708, 709, 9973);
  expect(Math.max(...at(fields).map((value, e) => relativeError(value, Math.exp(fields[e]))))).toBeLessThan(1e-15);
  expect([...at([-1e9, -720, 720, 1e9, Number.NaN])]).toEqual([0, 0, Infinity, Infinity, Number.NaN]);
});

test("a formula that the kernels cannot hold is refused by name", () => {
  const at = (field, { base }) => ({ value: Math.cosh(field), logSlope: 0, logPartials: { base } });
  expect(() => kernelsOf("new", ["base"], at)).toThrow(/cannot hold "Math.cosh\(field\)"/);
});

test("a rising table is met at its points and never falls between them", () => {
  const steps = fc.array(
    fc.tuple(fc.double({ min: 0.01, max: 5, noNaN: true }), fc.double({ min: 0, max: 6, noNaN: true })),
    { minLength: 2, maxLength: 10 },
  );
  const property = fc.property(steps, (rises) => {
    const sum = (i, part) => rises.slice(0, i + 1).reduce((total, rise) => total + rise[part], 0);
    const points = { x: rises.map((_, i) => sum(i, 0)), y: rises.map((_, i) => Math.exp(sum(i, 1))) };
    const at = (fields) => sampleLaw(laws.table, { scale: 1, fieldScale: 1 }, fields, points).values;
    expect(Math.max(...at(points.x).map((value, i) => relativeError(value, points.y[i])))).toBeLessThan(1e-12);
    expect(
      at(linearSpace(0, points.x.at(-1) + 0.1, 400)).every(
        (value, i, all) => i === 0 || value >= all[i - 1] * (1 - 1e-12),
      ),
    ).toBe(true);
  });
  fc.assert(property, { seed: 4 });
});
