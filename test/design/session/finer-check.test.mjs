import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { meshMend } from "../../../src/design/session/assessment.ts";
import { onFiner } from "../../../src/design/session/finer-check.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";

const model = { times: [0], problem: { time: {} }, discretization: { dofOf: [], memory: { release() {} } } };
async function warningsOf(kind, own, finer) {
  const study = { variables: [], data: { geometry: { template: "" } }, quantities: { Q: { ...kind, cases: [""] } } };
  const solve = async () => [{ models: { model } }, [{ Q: { value: finer } }]];
  return (await onFiner(study, [], undefined, solve)).warnings({ Q: own });
}

test.each([
  ["voltage", -100, -100.9, []],
  ["voltage", -100, -102, ["+2%"]],
  ["power", 100, 98.9, ["-1.1%"]],
  ["temperature", 393.15, 394.05, []],
  ["temperature", 393.15, 391.95, ["-1.2 K"]],
  ["temperature", 294, 294.15, []],
  ["temperature", 250, 250.25, ["0.25 K"]],
])("a %s that goes from %d to %d on the finer mesh", async (dimension, own, finer, changes) => {
  expect(await warningsOf({ dimension }, own, finer)).toEqual(
    changes.map((change) => expect.stringContaining(`Q changes by ${change} on a finer mesh`)),
  );
});

test("an internal quantity earns no warning", async () => {
  expect(await warningsOf({ internal: true }, 1, 2)).toEqual([]);
});

test("a failure is told, a runaway is marked, and any other error is passed on", async () => {
  const failing = (error) => onFiner({}, [], undefined, () => Promise.reject(error));
  const failed = await failing(new SolveError("No room"));
  expect([failed.runaway, failed.warnings()]).toEqual([
    undefined,
    ["The design was not checked on a finer mesh: No room."],
  ]);
  expect((await failing(new Runaway("Too hot."))).runaway).toBe("Too hot.");
  await expect(failing(new TypeError("A slip"))).rejects.toThrow("A slip");
});

test.each([
  [{}, {}, /^Lower geometry.tolerance$/],
  [undefined, { template: "" }, /^Raise geometry.refinement$/],
  [undefined, { mesh: "" }, /or make the mesh finer$/],
  [undefined, { meshedAt: {} }, /^Remove geometry.meshedAt to/],
  [undefined, { meshedAt: {}, refinement: 1 }, /^Remove geometry.refinement and geometry.meshedAt to/],
])("the way to a better mesh, with the adaptivity %j and the geometry %j", (adaptivity, geometry, mend) => {
  expect(meshMend({ adaptivity, data: { geometry } })).toMatch(mend);
});
