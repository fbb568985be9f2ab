import { spanAt } from "../base/ranges.js";
import type { RunContext } from "../executors/context.js";
import type { Readings } from "../problem/evaluator.js";
import { byQuantity, evaluatorOf } from "../problem/evaluator.js";
import { Scatter } from "../problem/scatter.js";
import { SHARPNESSES, searchOptimum } from "../problem/search.js";
import type { OptimizeResult, OptimizerName } from "../run-format/results.js";
import { EvaluationLog } from "../store/evaluation-log.js";
import type { Study } from "../study/study.js";
import { designOf, startOf } from "../study/study.js";
import { checkOnFiner } from "./finer-check.js";
import { searchFromSeveral } from "./multi-start.js";
import { solveDesign } from "./solve-design.js";

export interface OptimizeOptions {
  optimizer: OptimizerName;
  robust?: boolean;
  starts?: number;
  seed?: number;
}

function doubtsAbout({ limits }: Pick<OptimizeResult, "limits">): string[] {
  return limits.some(({ name, active, holds }) => name === "meshDistortion" && (active || !holds))
    ? [
        "The mesh, not a bound, stopped the shape: its elements would be spoilt beyond it. Redraw the mesh at this shape and optimize again.",
      ]
    : [];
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
  const evaluator = evaluatorOf(study, options.robust ? scatter.inputs : variables, listener.note);
  const plan = { optimizer: options.optimizer, robust: options.robust };
  const log = (): EvaluationLog<Readings[]> =>
    new EvaluationLog({
      folder: folder?.path,
      signal,
      mostEvaluations: study.data.optimizer.maxEvaluations,
      onRecord: listener.iteration,
    });
  const {
    multipliers: _,
    grids,
    ...optimum
  } = folder && options.starts
    ? await searchFromSeveral(study, plan, options.starts, options.seed ?? 1, { ...context, folder })
    : await searchOptimum(study, evaluator, plan, log(), listener.note);
  folder?.saveDesign(optimum.status === "converged" ? "optimum.yaml" : "best.yaml", optimum.design);

  const last = grids ? evaluator.on(grids) : evaluator;
  const pictures = folder !== undefined;
  const design = variables.map(({ name }) => optimum.design[name]);
  const before = solveDesign(study, evaluator, scatter.asMade(startOf(variables), []).values, { pictures });
  const after = solveDesign(study, last, scatter.asMade(design, []).values, {
    pictures,
    gradients: "adjoint",
    sharpness: SHARPNESSES.at(-1),
  });
  folder?.saveFields("start", before.fields);
  folder?.saveFields("result", after.fields);
  const checked = optimum.status === "interrupted" ? undefined : checkOnFiner(study, last, after.solved, listener.note);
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
    finer: checked?.finer,
    seconds: (performance.now() - started) / 1000,
    warnings: [...study.warnings, ...(optimum.warnings ?? []), ...(checked?.warnings ?? []), ...doubtsAbout(optimum)],
  };
}
