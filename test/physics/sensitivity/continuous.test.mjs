import { expect, test } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { continuousAdjoint } from "../../../src/physics/sensitivity/continuous.ts";
import { near } from "../../support/reports.mjs";
import { driven, measure, problemOf } from "../small-problems.mjs";

/** The potential between the cubes under 8 V + 6 V/s, for the upper one's σ and ε: (2 + ε) φ′ + (3 + σ) φ = ε V′ + σ V. */
function middleAt(time, sigma, epsilon) {
  const [share, relaxation] = [sigma / (3 + sigma), (2 + epsilon) / (3 + sigma)];
  const lead = 6 * (epsilon / (3 + sigma) - share * relaxation);
  return share * (8 + 6 * time) - lead * Math.expm1(-time / relaxation);
}
const slopesOf = (formula) => [
  (formula(1 + 1e-6, 5) - formula(1 - 1e-6, 5)) / 2e-6,
  (formula(1, 5 + 1e-6) - formula(1, 5 - 1e-6)) / 2e-6,
];

function gradientsOn(steps) {
  const probe = (at) => measure("potential", { point: [0.5, 1], at });
  const problem = problemOf({
    electrodes: [driven("bottom", 0), driven("top", 8, (time) => 6 * time)],
    quantities: {
      start: probe(0),
      within: probe(1),
      end: probe(2),
      peak: measure("maxField", { region: "lower", radius: 0.3 }),
    },
  });
  const parameters = ["conductivity", "permittivity"].map((side) => ({
    kind: "law",
    region: "upper",
    side,
    name: "value",
  }));
  const run = new Model(problem, parameters, linearSpace(0, 2, steps + 1)).solve();
  return { ...continuousAdjoint(run, [1, 5]), solves: run.work.forwardSolves };
}

test("the continuous adjoint is exact at the start, and tends to the closed form at any later instant or peak", () => {
  const [coarse, fine] = [20, 40].map(gradientsOn);
  expect([coarse.start, coarse.solves]).toEqual([[near(1.5), expect.closeTo(0, 6)], 2]);
  for (const [name, time] of Object.entries({ within: 1, end: 2, peak: 2 }))
    expect(
      fine[name].map((slope, j) => 2 * slope - coarse[name][j]),
      name,
    ).toEqual(
      near(
        slopesOf((...design) => middleAt(time, ...design)),
        2e-3,
      ),
    );
});
