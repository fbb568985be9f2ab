import { expect, test } from "vitest";
import { allKeys, checkRepeatable, errorsOf, quantitiesOf, solvedOf } from "../../../src/design/session/readings.ts";

const cases = ["a", "b"];
const study = { variables: [{ name: "d" }], quantities: { U: { cases }, M: { cases, isMargin: true } } };
const readings = {
  "U@a": { value: -7, time: 1, point: [1, 2] },
  "U@b": { value: -3, time: 2, point: [3, 4] },
  "M@a": { value: 2 },
  "M@b": { value: 5 },
};

test("a quantity's name stands for its highest case, and a margin's for its least", () => {
  expect(quantitiesOf(study, readings)).toEqual({ U: -3, M: 2, "U@a": -7, "U@b": -3, "M@a": 2, "M@b": 5 });
  expect(allKeys(study)).toEqual(Object.keys(readings));
});

test("its error allows for another case being the worst, and needs those of all cases", () => {
  const errors = { "U@a": 6, "U@b": 1, "M@a": 0.5, "M@b": 3.25 };
  expect(errorsOf(study, readings, errors)).toEqual({ ...errors, U: 2, M: 0.5 });
  expect(errorsOf(study, readings, { "U@b": 1 })).toEqual({ "U@b": 1 });
});

test("a design's summary counts the steps of all cases, and starts with the earliest", () => {
  const model = (times, start) => ({ times, problem: { time: { start } }, discretization: { dofOf: [0, 1, 2] } });
  const summary = (a, b) => solvedOf(study, { a, b }, [4], readings);
  const mixed = summary(model([0, 1, 2], "periodic"), model([-1, 0, 1, 2]));
  expect(mixed).toMatchObject({ design: { d: 4 }, nodes: 3, steps: 5, startsAt: -1, withoutDc: undefined });
  expect(Object.keys(mixed.peaks)).toEqual(["U", "U@a", "U@b"]);
  expect(mixed.peaks.U).toEqual({ time: 2, point: [3, 4] });
  expect(summary(model([0], "periodic"), model([0], "electrostatic"))).toMatchObject({
    startsAt: undefined,
    withoutDc: true,
  });
});

test.each([
  [1e-12, 1e-4],
  [1e-8, 1e-3],
  [1e-4, 0.01],
])("with a solver's tolerance of %d, two solutions may differ by %d", (tolerance, allowed) => {
  const kind = { dimension: "number" };
  const own = { data: { solver: { tolerance } }, quantities: { Q: kind } };
  const models = { b: { problem: { device: {}, quantities: { Q: { kind } } } } };
  const check = (value) => () => checkRepeatable(own, models, { "Q@b": { value } }, { "Q@b": { value: -10 } });
  expect(check(-10 - 9 * allowed)).not.toThrow();
  expect(check(-10 + 11 * allowed)).toThrow("The same design gave Q@b as -9.");
  expect(check(-10 - 11 * allowed)).toThrow("and then as -10, so there is no result");
});
