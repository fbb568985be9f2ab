import { expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { solveEnd } from "../../../src/design/search/end-designs.ts";
import { Session } from "../../../src/design/session/session.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const session = new Session(layersWith({ minimize: { power: 1 } }));

async function firstWith(assess) {
  const spy = vi.spyOn(session.initial, "assess").mockImplementation(assess);
  return (await solveEnd(session, session.initial, { design: [3], pictures: false }).finally(() => spy.mockRestore()))
    .solved;
}
const failing = (error) => () => {
  throw error;
};

test("the first design has the errors of its own values, or none if a finer mesh runs away", async () => {
  expect(await firstWith(([sigma], { power }) => ({ errors: { power: power.value / sigma } }))).toMatchObject({
    quantities: { power: near(192) },
    errors: { power: near(64) },
  });
  expect(await firstWith(failing(new Runaway("Hot.")))).toMatchObject({
    quantities: { middle: near(4) },
    errors: undefined,
  });
  await expect(firstWith(failing(new SolveError("Lost.")))).rejects.toThrow("Lost.");
});

test("the last design has gradients, and no ranges unless it is an optimum", async () => {
  const end = { point: { x: [1] }, converged: false, pictures: false };
  const { readings, ranges } = await solveEnd(session, session.initial, end);
  expect([readings.middle.value, readings.middle.gradient, ranges]).toEqual([
    near(240 / 33),
    near([24 / 33 ** 2]),
    undefined,
  ]);
});
