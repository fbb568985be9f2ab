import { expect, test } from "vitest";
import { CaseScheduler } from "../../../src/design/session/case-scheduler.ts";
import { readingsOf } from "../../../src/design/session/discrete-study.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { noWork } from "../../../src/physics/electric/jacobian.ts";

const answerOn = (lane) => (loadCase, request) => ({
  readings: { [loadCase]: { lane, ...request } },
  work: { ...noWork(), forwardSolves: 1 },
});
const discreteOn = (layout) => ({
  layout: { grids: { short: [0], long: [0, 1] }, ...layout },
  answer: answerOn(0),
  withFormulas: (readings) => readings,
});
const worker = (lane) => async (batch) => batch.tasks.map((task) => answerOn(lane)(...task));

test("tasks are dealt out longest first, and come back to their requests in the study's order", async () => {
  const scheduler = new CaseScheduler([worker(1), worker(2)]);
  const answers = await scheduler.evaluate(discreteOn(), [{ values: [1] }, { values: [2] }]);
  expect(answers).toMatchObject([
    { long: { lane: 0, values: [1] }, short: { lane: 1, values: [1] } },
    { long: { lane: 2, values: [2] }, short: { lane: 0, values: [2] } },
  ]);
  expect([Object.keys(answers[0]), scheduler.work.forwardSolves]).toEqual([["short", "long"], 4]);
});

test("a worker without a task is not called", async () => {
  const scheduler = new CaseScheduler([worker(1), () => Promise.reject(new Error("Called"))]);
  expect(await scheduler.evaluate(discreteOn(), [{}])).toMatchObject([{ short: { lane: 1 } }]);
});

test("warm starts end with each new mesh", async () => {
  const [scheduler, streaks, meshedAt] = [new CaseScheduler(), [], { d: 1 }];
  for (const layout of [{}, {}, { meshedAt }, { meshedAt }, { meshedAt, adapted: { values: [2] } }])
    streaks.push((await scheduler.evaluate(discreteOn(layout), [{}]))[0].long.streak);
  expect(streaks).toEqual([0, 0, 1, 1, 2]);
});

test("the first case that failed decides the error and its class", () => {
  const answers = [{ readings: {} }, { failure: "Hot.", isRunaway: true }, { failure: "Other." }];
  expect(() => readingsOf(answers)).toThrow(Runaway);
  expect(() => readingsOf(answers)).toThrow("Hot.");
});
