import { SolveError } from "../base/errors.js";
import { formatPercent } from "../base/units.js";
import { mapValues } from "../base/vectors.js";
import { Model } from "../model/model.js";
import { Evaluator } from "../problem/evaluator.js";
import type { Note } from "../problem/time-steps.js";
import type { Solved } from "../run-format/results.js";
import type { Study } from "../study/study.js";
import { halveSteps } from "../time/grid.js";
import { solveDesign } from "./solve-design.js";

/** A difference from the finer discretization beyond this earns a warning. */
const TRUSTED_DIFFERENCE = 0.01;

/** Solves a design again on a mesh twice as fine with steps half as long, and warns of what that changes. */
export function checkOnFiner(
  study: Study,
  evaluator: Evaluator,
  { design, quantities }: Solved,
  note: Note,
): { finer?: Solved; warnings: string[] } {
  note("Solving the design again on a finer mesh with shorter steps");
  let finer: Solved;
  try {
    const cases = study.finerCases();
    if (!cases) throw new SolveError("It would have too many nodes.");
    const parameters = study.variables.map(({ parameter }) => parameter);
    const models = mapValues(
      cases,
      (problem, name) => new Model(problem, parameters, halveSteps(evaluator.models[name].times)),
    );
    finer = solveDesign(
      study,
      new Evaluator(models),
      study.variables.map(({ name }) => design[name]),
    ).solved;
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    return { warnings: [`The design was not checked on a finer mesh. ${error.message}`] };
  }
  const warnings = Object.entries(finer.quantities).flatMap(([name, value]) => {
    const difference = value / quantities[name] - 1;
    return Math.abs(difference) > TRUSTED_DIFFERENCE && !study.quantities[name.split("@")[0]].internal
      ? [
          `${name} changes by ${formatPercent(difference, true)} on a finer mesh with shorter steps. Raise geometry.refinement, or shorten the steps.`,
        ]
      : [];
  });
  return { finer, warnings };
}
