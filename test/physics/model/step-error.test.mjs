import { expect, test } from "vitest";
import { crestsOf, errorsAgainst, stepErrors } from "../../../src/physics/model/step-error.ts";
import { nearlyCancels, roughTolerances, sizesOf } from "../../../src/physics/model/trace.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

function modelOf(kind, time = { scheme: "sdirk2" }, device = {}) {
  const quantities = { q: { kind: { dimension: "current", ...kind }, values: { at: 2 } } };
  return {
    times: [0, 1, 2, 3, 4],
    landmarks: { corners: [0] },
    instantNear: (instant) => instant,
    problem: { time, quantities, device, solver: { tolerance: 1e-9 } },
  };
}
const traceOf = (value, levels = [value]) => ({ readings: { q: { value } }, levels: { q: levels } });
test.each([
  ["sdirk2", false, 1.5, 12 ** 1.5],
  ["sdirk2", true, 2, 12],
  ["euler", false, 2, 12],
])("under %s, with isRate %s, the error is %d times what halving changes", (scheme, isRate, factor, gain) => {
  const [model, other] = [modelOf({ isRate }, { scheme }), traceOf(-8, [0, -1, -8, 0, 0])];
  expect(errorsAgainst(model, traceOf(-9).readings, other).q).toEqual({ error: factor, size: 8 });
  expect(stepErrors(model, [], traceOf(-9).readings, { trace: other }).q.error).toBeCloseTo(1.5 / (gain - 1), 12);
});

test("on chosen steps, a rate errs by at least half its change over its last step", () => {
  const model = modelOf({ isRate: true }, { scheme: "sdirk2", tolerance: 0.01 });
  expect(errorsAgainst(model, traceOf(-8).readings, traceOf(-8, [0, -1, -8, 0, 0])).q.error).toBe(3.5);
});

test("the crest between uneven steps is the top of their parabola", () => {
  const times = [0, 1, 3, 4, 7];
  const levels = times.map((time) => 50 - (time - 1.5) ** 2);
  expect(crestsOf({ times, landmarks: { corners: [] } }, levels)).toEqual(near([50, 47.75]));
});

test("a crest just inside a pair counts half, unless the voltage has a corner there", () => {
  // The parabola through 4, 10 and 8 has its top of 10.25 at t = 2.25.
  const crests = (corners) => crestsOf({ times: [0, 1, 2, 3, 4], landmarks: { corners } }, [0, 4, 10, 8, 7]);
  expect([crests([]), crests([2])]).toEqual([
    [10, 10.125],
    [10, 10],
  ]);
});

test("a maximum is compared with the crest, and at its own instant", () => {
  const errorOf = (value, time) =>
    errorsAgainst(modelOf({ maximum: true }), { q: { value, time } }, traceOf(9, [8, 9, 8, 5, 0])).q.error;
  expect([errorOf(8, 2), errorOf(9, 3)]).toEqual([1.5, 6]);
});

test("a potential or a signed field near zero is judged against the largest voltage", () => {
  const device = {
    electrodes: [
      { dc: 100, parts: [] },
      { dc: 0, parts: [{ voltage: (time) => -500 * time }] },
    ],
    shape: { mesh: { coordinates: reals(0, 0, 1, 4) } },
  };
  const kinds = [{ dimension: "voltage" }, { dimension: "field" }, { dimension: "field", positive: true }, {}];
  expect(kinds.map((kind) => sizesOf(modelOf(kind, {}, device), traceOf(0.01)).q)).toEqual(near([2, 0.5, 0.01, 0.01]));
});

test("a quantity that has died away is judged against what it was", () => {
  expect(sizesOf(modelOf({}), traceOf(0, [-3e12, 1e12, 0])).q).toBeCloseTo(3000, 6);
  expect(sizesOf(modelOf({ positive: true }), traceOf(0, [3e12, 0])).q).toBeCloseTo(3, 9);
});

test("a temperature is judged by its distance from the coolest boundary, and by 2 K at least", () => {
  const device = {
    temperature: { uniform: 250 },
    boundaries: { a: { temperature: 340 }, b: { ambient: 300 }, c: { flux: 5 }, unused: { ambient: 100 } },
  };
  const sizeOf = (value, heat) =>
    sizesOf(modelOf({ dimension: "temperature" }, {}, { ...device, heat }), traceOf(value)).q;
  const heat = { core: "a", skin: "b", end: "c" };
  expect([sizeOf(350, heat), sizeOf(301, heat), sizeOf(290, heat), sizeOf(350)]).toEqual([50, 2, 10, 100]);
});

test("only a quantity with a sign nearly cancels, below a fiftieth of its largest size", () => {
  const cancels = (value, kind = {}) => nearlyCancels(modelOf(kind), traceOf(value, [-100, 10]), "q");
  expect([cancels(1.9), cancels(-2.1), cancels(1, { positive: true })]).toEqual([true, false, false]);
});

test("a rough solve is never tighter than the study's, and never rough with a rate", () => {
  expect(roughTolerances(modelOf({}), 0.1)).toEqual({
    tolerance: expect.closeTo(1e-6, 15),
    startTolerance: expect.closeTo(2e-4, 15),
  });
  expect(roughTolerances(modelOf({}), 1e-6).tolerance).toBe(1e-9);
  expect(roughTolerances(modelOf({ isRate: true }), 0.1)).toEqual({ tolerance: 1e-9 });
});
