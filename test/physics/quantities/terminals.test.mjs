import { expect, test } from "vitest";
import { capacitance, charge, current } from "../../../src/physics/quantities/terminals.ts";
import { stagesOf } from "../../../src/physics/time/schemes.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** One unknown, and then the electrodes "earth" and "core". */
const systemAt = (dc) => ({
  driven: [
    { name: "earth", dc: 0, parts: [] },
    { name: "core", dc, parts: [{ voltage: (time) => -time }] },
  ],
  discretization: { free: 1 },
  charge: reals(0, 12, -12),
  current: reals(0, 5, -5),
  vector: () => new Float64Array(3),
});

const STAGES = stagesOf("euler", [0, 2, 2.5, 4]);
function sumsAt(quantity, stage) {
  const sums = [];
  expect(quantity.differentiate(stage, undefined, { sums })).toBe(sums.length > 0);
  return sums.map(({ side, weights }) => [side, ...weights]);
}
test("an electrode at a negative voltage has a negative charge and a positive capacitance", () => {
  const [held, ratio] = [charge, capacitance].map((kind) => kind.create({ electrode: "core", at: 2 }, systemAt(-2)));
  for (const stage of STAGES) for (const quantity of [held, ratio]) quantity.observe(stage);
  expect([held.read().value, ratio.read().value]).toEqual([-12, 3]);
  expect(sumsAt(ratio, STAGES[1])).toEqual([["permittivity", 0, 0, -0.25]]);
  expect(sumsAt(ratio, STAGES[2])).toEqual([]);
});

test("a current is conduction plus the change of charge over the step that leads up to it", () => {
  const system = systemAt(1);
  const quantity = current.create({ electrode: "core", at: 2.5 }, system);
  const levels = STAGES.map((stage) => {
    system.charge[2] = [1, 3, 7, 4][stage.index];
    quantity.observe(stage);
    return quantity.level();
  });
  expect(levels).toEqual(near([-5, -4, 3, -7]));
  expect(quantity.read().value).toBe(3);
  expect(STAGES.map((stage) => sumsAt(quantity, stage))).toEqual([
    [],
    [["permittivity", 0, 0, -2]],
    [
      ["permittivity", 0, 0, 2],
      ["conductivity", 0, 0, 1],
    ],
    [],
  ]);
});
