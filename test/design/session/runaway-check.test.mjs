import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { confirmingRunaway } from "../../../src/design/session/runaway-check.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { layersWith } from "../made-up.mjs";

/** What is said of an error that is thrown for layers which never run away. */
function confirming(error, changes) {
  const study = layersWith(changes);
  return () =>
    confirmingRunaway(study, new Model(study.cases[""], []), [], "hot", () => {
      throw error;
    });
}
const runaway = ({ margin, time }) =>
  Object.defineProperties(new Runaway("It runs away."), { margin: { value: margin }, time: { value: time } });

test("a runaway is believed at once only well below the study's voltage", () => {
  expect(confirming(runaway({ margin: 0.69 }))).toThrow("It runs away.");
  expect(confirming(runaway({ margin: 0.71 }))).toThrow('This design of the case "hot" is on the brink');
  expect(confirming(new SolveError("Other."))).toThrow("Other.");
});

test("one during a run is blamed on the steps only if they were given", () => {
  const during = runaway({ margin: 1, time: 0.5 });
  expect(confirming(during, { time: { end: 1, steps: 3 } })).toThrow('The 3 time steps of the case "hot" are too long');
  expect(confirming(during, { time: { end: 1 } })).toThrow("on the brink");
});
