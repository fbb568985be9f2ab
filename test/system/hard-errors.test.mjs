// Devices at the brink of runaway, or with a heated skin of micrometres. Each study says where its answer comes from.
import { expect, test } from "vitest";
import { optimize, solve } from "../../dist/index.js";
import { CASES, relativeError } from "../support/files.mjs";

const pathOf = (name) => `${CASES}/errors/${name}.yaml`;

test("the margin of a thin wall, whose steady states branch into many hot spots, is Kohlrausch's", async () => {
  const { quantities, errors } = await solve(pathOf("margin-thin-wall"));
  expect(Math.abs(quantities.m - 2.236)).toBeLessThan(Math.min(2 * errors.m, 0.025));
});

test("the neighbour of a layer that an impulse heats gets half its rise", async () => {
  const { quantities, errors } = await solve(pathOf("neighbour-temperature"));
  expect(Math.abs(quantities.Tb - 382.5)).toBeLessThan(Math.min(2 * errors.Tb + 0.1, 1.5));
});

test("an optimum under a limit on the temperature lies just short of runaway", async () => {
  const { status, design } = await optimize(pathOf("optimum-runs-away"), { set: { "constraints.T.max": "40 °C" } });
  expect(status).toBe("converged");
  expect(relativeError(design.s, 2.012e-9)).toBeLessThan(0.01);
});

test("one that a coarse mesh puts beyond runaway is not converged", async () => {
  const { status, design, warnings } = await optimize(pathOf("optimum-runs-away"), {
    set: { "geometry.refinement": 1 },
  });
  expect(design.s).toBeGreaterThan(2.041e-9);
  expect(status).toBe("stalled");
  expect(warnings.join()).toMatch(/no solution on a finer mesh, so it is no optimum/);
});
