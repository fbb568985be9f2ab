import { expect, test } from "vitest";
import { Conservation } from "../../../src/physics/electric/conservation.ts";

const reals = (...values) => Float64Array.from(values.flat());

/** Two unknowns and two electrodes. Each node has a conductance of 2 and a capacitance of 3. */
const conservation = () =>
  new Conservation({
    discretization: { free: 2, matrices: { weightsAtNodes: (weight) => new Float64Array(4).fill(weight) } },
    linear: { conductivity: 2, permittivity: 3 },
    nonlinear: { conductivity: [], permittivity: [] },
    current: reals(9, 9, 1e-3, -1e-3),
    charge: reals(9, 9, -4e-4, 4e-4),
    vector: () => new Float64Array(4),
    edition: 0,
  });

test("a node may leave over four times what the error explains, at either sign, and an electrode anything", () => {
  const holds = (left, rate) => conservation().holdsAtNodes(reals(0, left, 1e9, 0), rate, 0.5);
  expect([holds(3.9, 0), holds(-4.1, 0), holds(-63, 10), holds(65, 10), holds(Number.NaN, 0)]).toEqual([
    true,
    false,
    true,
    false,
    false,
  ]);
});

test("all nodes together may leave over a thousandth of the electrodes' currents at most", () => {
  const holds = (left, rate) => conservation().holdsForStage(reals(left, -left, 0, 0), rate, 1, 1);
  expect([holds(0.9e-6, 0), holds(1.1e-6, 0), holds(4.9e-6, 10), holds(5.1e-6, 10)]).toEqual([
    true,
    false,
    true,
    false,
  ]);
});
