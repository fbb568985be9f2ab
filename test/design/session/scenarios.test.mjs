import { expect, test } from "vitest";
import { SessionWorker } from "../../../src/design/commands/jobs.ts";
import { Session } from "../../../src/design/session/session.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const middleAt = (sigma, lower) => (8 * sigma) / (sigma + lower);
const study = layersWith({ tolerances: { sigma: "20%", "materials.lower.conductivity": 1 } });

test("a corner's gradient is by the share of the design as drawn", async () => {
  const session = new Session(study, { by: "inputs" });
  const options = { corners: [{ shares: [1, -1] }], keysOf: (scenario) => (scenario ? ["middle"] : []) };
  const [drawn, corner] = await session.scenariosAt(session.initial, session.space.sharesOf([2]), options);
  expect(drawn.middle).toMatchObject({ value: near(middleAt(2, 3)), gradient: undefined });
  // ∂/∂ln σ = 8σλ/(σ + λ)², and the range spans ln 300.
  expect(corner.middle).toMatchObject({
    value: near(middleAt(2.4, 2)),
    gradient: near([((8 * 2.4 * 2) / 4.4 ** 2) * Math.log(300)]),
  });
});

test("one worker serves designs and scattered samples in turn", async () => {
  const worker = new SessionWorker(study);
  const solve = async (values, scattered) => (await worker.runJob({ kind: "solve", values, scattered })).result.middle;
  expect([await solve([2]), await solve([2, 4], true), await solve([5])]).toEqual(
    near([middleAt(2, 3), middleAt(2, 4), middleAt(5, 3)]),
  );
});

test("cases share a DC start only if their voltages agree, and it follows the design", () => {
  const { initial } = new Session(
    layersWith({ cases: { a: {}, b: { electrodes: { bottom: { dc: 8 }, top: { dc: 0 } } }, c: {} } }),
  );
  for (const sigma of [1, 5]) {
    const readings = initial.evaluate({ values: [sigma] });
    const middle = middleAt(sigma, 3);
    expect(["a", "b", "c"].map((name) => readings[`middle@${name}`].value)).toEqual(near([middle, 8 - middle, middle]));
  }
  expect(initial.sharedStart("b", { values: [5] })).toBeUndefined();
  expect(initial.sharedStart("c", { values: [5] })).toBe(initial.sharedStart("a", { values: [5] }));
});
