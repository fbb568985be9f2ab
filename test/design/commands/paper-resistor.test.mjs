import { expect, test } from "vitest";
import { exactSlope, PAPER_RESISTOR, resistorModel } from "../../../src/design/commands/paper-resistor.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { CASES, readJson } from "../../support/files.mjs";
import { near } from "../../support/reports.mjs";

// The whole of `validate` takes too long for these tests, and is among the long ones.
const { expect: known } = readJson(CASES, "expected.json").resistor;

test.each([
  ["energy", "sigma1", 0, "gradients.energy.sigma1"],
  ["potential", "epsilon1", 1, "gradients.midPotential.eps1"],
])("the closed form and the model of the paper's resistor have its slope of %s by %s", (quantity, by, index, key) => {
  const [slope] = known[key];
  expect(exactSlope(PAPER_RESISTOR, quantity, by)).toEqual(near(slope, 1e-4));
  expect(adjoint(resistorModel(PAPER_RESISTOR, 400).solve()).gradients[quantity][index]).toEqual(near(slope, 1e-3));
});
