import { InputError } from "../base/errors.js";
import { spanAt } from "../base/ranges.js";
import { formatValue } from "../base/units.js";
import type { RunContext } from "../executors/context.js";
import { withCrew } from "../executors/helpers.js";
import { Designs } from "../problem/designs.js";
import { evaluatorOf } from "../problem/evaluator.js";
import { rangesAround } from "../problem/latitude.js";
import { byQuantity } from "../problem/readings.js";
import { SHARPNESSES, searchOptimum } from "../problem/search.js";
import type { OptimizeResult, OptimizerName } from "../run-format/results.js";
import { EvaluationLog } from "../store/evaluation-log.js";
import { saveShape } from "../store/shape-files.js";
import type { Study } from "../study/study.js";
import { designOf, startOf } from "../study/study.js";
import { searchFromSeveral } from "./multi-start.js";
import { solveDesign } from "./solve-design.js";

export interface OptimizeOptions {
  optimizer: OptimizerName;
  robust?: boolean;
  starts?: number;
  seed?: number;
}

export function checkOptimizable({ variables, terms, source }: Study): void {
  const faults = variables
    .filter(({ start, min, max }) => start < min - 1e-9 * Math.abs(min) || start > max + 1e-9 * Math.abs(max))
    .map(({ group, start, dimension }) => ({
      path: ["variables", group],
      message: `starts at ${formatValue(start, dimension)}, outside its bounds. Change the start or the bounds`,
    }));
  if (variables.length === 0)
    faults.push({ path: ["variables"], message: "there is nothing to optimize. Add a variable" });
  if (terms.length === 0)
    faults.push({ path: ["minimize"], message: "there is no objective. Add one, such as minimize: { peakField: 1 }" });
  if (faults.length > 0) throw new InputError(source.describe(faults).join("\n"));
}

/** SQP where there are limits, a worst of several to take, or meshes to renew, and L-BFGS-B with bounds alone. */
export function defaultOptimizer({ limits, terms, cases, variables }: Study, robust?: boolean): OptimizerName {
  const remeshes = Object.values(cases)[0].morphs && variables.some(({ parameter }) => parameter.kind === "dimension");
  return limits.length === 0 && !robust && terms.every((term) => term.cases.length === 1) && !remeshes
    ? "lbfgsb"
    : "sqp";
}

type Context = Omit<RunContext, "folder"> & Partial<RunContext>;

/** Without a folder nothing is stored, and only one start is possible. */
export function runOptimize(study: Study, options: OptimizeOptions, context: Context): Promise<OptimizeResult> {
  const { executor } = context;
  const scenarios = options.robust ? 1 + study.terms.length + study.limits.length : 1;
  const size = Math.min(executor.kind === "local" ? executor.workers : 1, scenarios * Object.keys(study.cases).length);
  return withCrew(study, size, (crew) => optimize(new Designs(study, crew), options, context));
}

async function optimize(designs: Designs, options: OptimizeOptions, context: Context): Promise<OptimizeResult> {
  const started = performance.now();
  const { folder, listener, signal } = context;
  const { study, scatter } = designs;
  const { variables } = study;
  const first = evaluatorOf(study, options.robust ? scatter.inputs : variables, listener.note);
  const plan = { optimizer: options.optimizer, robust: options.robust, finer: true };
  const mostEvaluations = study.data.optimizer.maxEvaluations;
  const logging = { folder: folder?.path, signal, mostEvaluations, onRecord: listener.iteration };
  const { state, ...optimum } =
    folder && options.starts
      ? await searchFromSeveral(study, plan, options.starts, options.seed ?? 1, { ...context, folder })
      : await searchOptimum(designs, first, plan, new EvaluationLog(logging), listener.note);
  const converged = optimum.status === "converged";
  const stem = converged ? "optimum" : "best";
  folder?.saveDesign(`${stem}.yaml`, optimum.design, state.layout);

  const last = first.laidOut(state.layout);
  if (folder && last.parameters.some(({ kind }) => kind === "dimension"))
    saveShape(folder, stem, study, last.deviceAt(designs.valuesAt(state.point.x)));
  const pictures = folder !== undefined;
  const design = designs.designAt(state.point.x);
  // A run of the first release does not say where it began.
  const { design: begun, layout } = state.first ?? { design: startOf(variables) };
  const before = solveDesign(study, first.laidOut(layout), scatter.asMade(begun, []).values, { pictures });
  const hasMoved = String(begun) !== String(startOf(variables));
  const after = solveDesign(study, last, designs.valuesAt(state.point.x), {
    pictures,
    gradients: "adjoint",
    sharpness: SHARPNESSES.at(-1),
  });
  folder?.saveFields("start", before.fields);
  folder?.saveFields("result", after.fields);
  if (converged) listener.note("Finding how far each variable may stray");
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
    ranges: converged ? await rangesAround(designs, last, state, signal) : undefined,
    seconds: (performance.now() - started) / 1000,
    warnings: [
      ...study.warnings,
      ...(hasMoved
        ? [
            "The study's own design is in thermal runaway. The start that is shown is the first design found outside it.",
          ]
        : []),
      ...(optimum.warnings ?? []),
      ...after.warnings,
    ],
  };
}
