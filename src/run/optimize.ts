import { SolveError } from "../base/errors.js";
import { formatPercent } from "../base/units.js";
import { halveSteps } from "../eqs/time-grid.js";
import type { Study } from "../study/study.js";
import type { RunContext } from "./context.js";
import { byQuantity, Evaluator, evaluatorOf } from "./evaluator.js";
import { writeFields } from "./fields.js";
import { Journal } from "./journal.js";
import { searchFromSeveral } from "./multi-start.js";
import type { OptimizeResult, OptimizerName, Solved } from "./records.js";
import { designOf, spanAt, startOf } from "./scaling.js";
import { Scatter } from "./scatter.js";
import { SHARPNESSES, searchOptimum } from "./search.js";
import { survey } from "./survey.js";

/** A difference from the finer discretization beyond this earns a warning. */
const TRUSTED_DIFFERENCE = 0.01;

export interface OptimizeOptions {
  optimizer: OptimizerName;
  robust?: boolean;
  starts?: number;
  seed?: number;
}

function solveFiner(study: Study, evaluator: Evaluator, design: number[], warnings: string[]): Solved | undefined {
  const cases = study.finerCases();
  try {
    if (!cases) throw new SolveError("It would have too many nodes.");
    const finer = new Evaluator(
      cases,
      study.variables.map(({ parameter }) => parameter),
      (loadCase) => halveSteps(evaluator.models[loadCase].times),
    );
    return survey(study, finer, design).solved;
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    warnings.push(`The design was not checked on a finer mesh. ${error.message}`);
    return undefined;
  }
}

function doubtsAbout({ quantities, finer, limits }: Pick<OptimizeResult, "quantities" | "finer" | "limits">): string[] {
  const doubts = Object.entries(finer?.quantities ?? {}).flatMap(([name, value]) => {
    const difference = value / quantities[name] - 1;
    return Math.abs(difference) > TRUSTED_DIFFERENCE && name.split("@")[0] !== "meshDistortion"
      ? [
          `${name} changes by ${formatPercent(difference, true)} on a finer mesh with shorter steps. Raise geometry.refinement or time.steps.`,
        ]
      : [];
  });
  if (limits.some(({ name, active, holds }) => name === "meshDistortion" && (active || !holds))) {
    doubts.push(
      "The mesh, not a bound, stopped the shape: its elements would be spoilt beyond it. Redraw the mesh at this shape and optimize again.",
    );
  }
  return doubts;
}

/** Without a folder nothing is stored, and only one start is possible. */
export async function runOptimize(
  study: Study,
  options: OptimizeOptions,
  context: Omit<RunContext, "folder"> & Partial<RunContext>,
): Promise<OptimizeResult> {
  const started = performance.now();
  const { folder, listener, signal } = context;
  const { variables } = study;
  const scatter = new Scatter(study);
  const evaluator = evaluatorOf(study, options.robust ? scatter.inputs : variables);
  const plan = { optimizer: options.optimizer, robust: options.robust };
  const journal = (): Journal =>
    new Journal({
      folder: folder?.path,
      signal,
      mostEvaluations: study.data.optimizer.maxEvaluations,
      onRecord: listener.iteration,
    });
  const { multipliers: _, ...optimum } =
    folder && options.starts
      ? await searchFromSeveral(study, plan, options.starts, options.seed ?? 1, { ...context, folder })
      : await searchOptimum(study, evaluator, plan, journal());
  folder?.saveDesign(optimum.status === "converged" ? "optimum.yaml" : "best.yaml", optimum.design);

  const warnings = [...study.warnings];
  const pictures = folder !== undefined;
  const design = variables.map(({ name }) => optimum.design[name]);
  const before = survey(study, evaluator, scatter.asMade(startOf(variables), []).values, { pictures });
  const after = survey(study, evaluator, scatter.asMade(design, []).values, {
    pictures,
    gradients: "adjoint",
    sharpness: SHARPNESSES.at(-1),
  });
  if (folder && before.fields && after.fields) {
    writeFields(folder.path, "start", before.fields);
    writeFields(folder.path, "result", after.fields);
  }
  if (optimum.status !== "interrupted") listener.note("Solving the design again on a finer mesh with shorter steps");
  const finer = optimum.status === "interrupted" ? undefined : solveFiner(study, evaluator, design, warnings);
  const sensitivities = byQuantity(study, after.readings, ({ value, gradient = [] }) =>
    designOf(
      variables,
      variables.map((variable, j) => (gradient[j] * spanAt(variable, design[j])) / Math.abs(value) || 0),
    ),
  );
  return {
    ...optimum,
    ...after.solved,
    optimizer: options.optimizer,
    start: before.solved,
    sensitivities,
    finer,
    seconds: (performance.now() - started) / 1000,
    warnings: [...warnings, ...doubtsAbout({ ...optimum, finer })],
  };
}
