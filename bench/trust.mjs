import { importSource } from "../scripts/import-source.mjs";
import { audit, DESIGN_DIMENSIONS, MOST_IMBALANCE, randomDesign } from "../test/support/random-designs.mjs";
import { judge, median, OUT, show } from "./support.mjs";

const SOURCES = [
  "base/errors",
  "physics/time/grid",
  "numerics/optimize/sampling",
  "physics/sensitivity/adjoint",
  "physics/model/model",
  "physics/model/step-choice",
  "design/study/load",
];

async function randomModels(count, seed) {
  const source = await importSource(...SOURCES.map((name) => `src/${name}.ts`));
  function* designs(change = (study) => study) {
    for (const shares of source.latinHypercube(count, DESIGN_DIMENSIONS, seed)) {
      const { study, materials } = randomDesign(shares, OUT);
      const { cases, variables } = source.studyFromText("design", JSON.stringify(change(study)));
      const parameters = variables.map(({ parameter }) => parameter);
      yield { study, materials, model: new source.Model(cases[""], parameters) };
    }
  }
  return { ...source, designs };
}

export async function trust() {
  const count = 10_000;
  const { designs, adjoint, SolveError } = await randomModels(count, 1);
  const worst = { current: 0, energy: 0, losses: 0 };
  let [wrong, refused] = [0, 0];
  for (const { study, materials, model } of designs()) {
    try {
      const run = model.solve();
      const found = audit(run, materials);
      adjoint(run);
      for (const key in worst) worst[key] = Math.max(worst[key], found[key]);
      if (Object.values(found).every((share) => share < MOST_IMBALANCE)) continue;
      wrong++;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      refused++;
    }
    console.log(`  ${JSON.stringify(study)}`);
  }
  for (const [key, share] of Object.entries(worst)) show(`worst imbalance of ${key}`, share);
  judge(`wrong results among ${count} random designs`, wrong, "", { most: 0 });
  judge("designs that were refused", refused, "", { most: count / 1000 });
}

export async function steps() {
  const { designs, chooseSteps, splitSteps } = await randomModels(200, 2);
  const peakField = { type: "maxTangentialField", curve: "xlpe_fgm", window: 2e-3 };
  const chosen = (study) => ({
    ...study,
    time: { end: study.time.end },
    quantities: { ...study.quantities, peakField },
  });
  const [errors, costs] = [[], []];
  for (const { model } of designs(chosen)) {
    let spent = 0;
    // Each round solves its grid and that with halved steps.
    const onGrid = (count) => (spent += 3 * count);
    const suited = chooseSteps(model, model.start, model.problem.time.tolerance, { onGrid }).model;
    const [got, converged] = [suited, suited.on(splitSteps(suited.times, () => 8))].map((own) => own.solve().readings);
    errors.push(Math.max(...Object.keys(got).map((name) => Math.abs(got[name].value / converged[name].value - 1))));
    costs.push(spent / (suited.times.length - 1));
  }
  judge(`worst error of ${errors.length} chosen grids, against 8 times the steps`, 100 * Math.max(...errors), "%", {
    most: 0.5,
  });
  show("steps solved in choosing over those of the final run, median", median(costs));
  judge("and at most", Math.max(...costs), "", { most: 10 });
}
