import { expect, test } from "vitest";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { direct } from "../../../src/physics/sensitivity/direct.ts";
import { studyOfTree } from "../../support/coax.mjs";
import { cubeOf } from "../small-problems.mjs";

test("a conductivity that falls with the temperature does not run away, however long the step", () => {
  // One step of 2 s gives 20 θ = V² exp(−0.01 θ), and so θ = 150 K.
  const problem = cubeOf(Math.sqrt(3000 * Math.exp(1.5)), -0.01, { time: { start: "electrostatic" } });
  expect(new Model(problem, [], [0, 2]).solve().readings.hottest.value).toBeCloseTo(450, 2);
});

test("where heating leaves the field as it is, both methods find that the margin goes with 1/√σ", () => {
  const side = (from, to) => [from, to];
  const study = studyOfTree({
    geometry: {
      unit: "mm",
      symmetry: "planar",
      refinement: 1,
      curves: {
        left: side([0, 0], [0, 10]),
        right: side([100, 0], [100, 10]),
        faces: [side([0, 10], [100, 10]), side([0, 0], [100, 0])],
      },
      regions: { body: [5, 5] },
    },
    materials: {
      body: {
        conductivity: 1e-8,
        relativePermittivity: 10,
        thermal: { law: "exponential", coefficient: 0.05 },
        thermalConductivity: 0.3,
      },
    },
    electrodes: { left: { dc: 4e5 }, right: { dc: 0 } },
    heat: { boundaries: { faces: { temperature: "20 °C" } } },
    quantities: { margin: { type: "runawayMargin" } },
    variables: { sigma: { path: "materials.body.conductivity", min: 1e-9, max: 1e-7 } },
  });
  const run = new Model(study.cases[""], [study.variables[0].parameter]).solve();
  for (const gradients of [adjoint(run).gradients, direct(run)])
    expect((1e-8 * gradients.margin[0]) / run.readings.margin.value).toBeCloseTo(-0.5, 4);
});
