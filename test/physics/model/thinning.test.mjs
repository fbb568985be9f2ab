import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { farThinned, stepErrors, thinned } from "../../../src/physics/model/step-error.ts";
import { near } from "../../support/reports.mjs";
import { drifting, formulaModel } from "../small-problems.mjs";

const seconds = (count) => times(count + 1, (k) => k);
const [RIGHT, steady] = [{ q: { value: 100 } }, { levelsOn: drifting(() => 0) }];
const modelOf = (steps, options) => formulaModel(seconds(steps), { q: steady }, options);
/** A voltage that needs so many steps in each second. */
const wavering = (count) => [{ parts: [{ outline: (_, end) => times(count * end, (k) => k / count) }] }];

test("thinning keeps every third step and all landmarks, unless there are only a few", () => {
  expect(thinned(modelOf(18, { marks: [1, 8] }), [], RIGHT).model.times).toEqual([0, 1, 5, 8, 11, 15, 18]);
  expect(thinned(modelOf(11), [], RIGHT)).toBeUndefined();
});

test("a thinned run stands for its own only if every quantity is within 5%", () => {
  const model = formulaModel(seconds(24), { q: steady, other: steady });
  for (const thin of [thinned, farThinned]) {
    const stands = (value) => thin(model, [], { ...RIGHT, other: { value } }) !== undefined;
    expect([94.9, 95.1, 104.9, 105.1].map(stands)).toEqual([false, true, true, false]);
  }
});

test("every twelfth step will do if two are left between all landmarks, and they follow the device", () => {
  const gridOf = (options) => farThinned(modelOf(60, options), [], RIGHT)?.model.times;
  expect(gridOf({ marks: [24] })).toEqual([0, 12, 24, 36, 48, 60]);
  for (const options of [{ marks: [23] }, { relaxation: 3 }, { electrodes: wavering(1) }])
    expect(gridOf(options)).toBeUndefined();
});

test("fixed steps are compared with halved ones that follow the voltage, and chosen ones with their own", () => {
  const compared = (tolerance) => {
    const model = modelOf(4, { electrodes: wavering(3), time: { tolerance } });
    expect(stepErrors(model, [], { q: { value: 103 } })).toEqual({ q: { error: 6, size: 100 } });
    return model.solved.map((own) => [own.times.length - 1, own.tolerance]);
  };
  expect([compared(undefined), compared(0.002)]).toEqual([[[24, near(1e-6)]], [[8, near(2e-8)]]]);
});

test("steps are not measured if following the voltage takes over four times as many, and 200 more", () => {
  const isMeasured = (count) => stepErrors(modelOf(20, { electrodes: wavering(count) }), [], RIGHT) !== undefined;
  expect([isMeasured(14), isMeasured(15)]).toEqual([true, false]);
});
