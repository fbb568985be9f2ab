import { InputError } from "../../base/errors.js";
import { spanAt } from "../../base/ranges.js";
import { formatValue } from "../../base/units.js";
import type { OptimizeResult, OptimizerName } from "../../formats/run/results.js";
import { withThreads } from "../../node/executors/threads.js";
import { type Parameter, withValues } from "../../physics/model/parameters.js";
import { saveShape } from "../fields/shape-files.js";
import { type EndDesign, lastDesign, type SolvedEnd, solveEnd } from "../search/end-designs.js";
import { EvaluationLog } from "../search/evaluation-log.js";
import { Prefetcher } from "../search/prefetcher.js";
import { type SearchState, searchOptimum } from "../search/search.js";
import { CaseScheduler } from "../session/case-scheduler.js";
import { discreteOf } from "../session/discrete-study.js";
import { byQuantity } from "../session/readings.js";
import { Designs } from "../session/session.js";
import { designOf, type Study, startOf } from "../study/study.js";
import type { RunContext } from "./context.js";
import { searchFromSeveral } from "./multi-start.js";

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

/** A smaller study is solved before a thread has started. */
const NODES_FOR_A_THREAD = 2000;

type Context = Omit<RunContext, "folder"> & Partial<RunContext>;

/** Without a folder nothing is stored, and only one start is possible. */
export function runOptimize(study: Study, options: OptimizeOptions, context: Context): Promise<OptimizeResult> {
  const workers = context.executor.kind === "local" ? context.executor.workers : 1;
  const scenarios = options.robust ? 1 + study.terms.length + study.limits.length : 1;
  const lanes = Math.min(workers, scenarios * Object.keys(study.cases).length);
  if (lanes > 1)
    return withThreads(study, lanes - 1, ["thread-entry.js", "help"], (threads) =>
      optimize(
        new Designs(study, new CaseScheduler(threads.map((thread) => (shift) => thread.run(shift)))),
        new Prefetcher(),
        options,
        context,
      ),
    );
  const { mesh } = Object.values(study.cases)[0].device.shape;
  const isLarge = study.adaptivity !== undefined || mesh.coordinates.length / 2 >= NODES_FOR_A_THREAD;
  const isWorthIt = workers > 1 && !options.starts && isLarge;
  return withThreads(study, Number(isWorthIt), ["end-designs-entry.js", "default"], ([thread]) =>
    optimize(new Designs(study, new CaseScheduler()), new Prefetcher(thread), options, context),
  );
}

async function optimize(
  designs: Designs,
  prefetcher: Prefetcher<[Parameter[], EndDesign], SolvedEnd>,
  options: OptimizeOptions,
  context: Context,
): Promise<OptimizeResult> {
  const started = performance.now();
  const { folder, listener, signal } = context;
  const { study, scatter } = designs;
  const { variables } = study;
  const first = discreteOf(study, options.robust ? scatter.inputs : variables, listener.note);
  const plan = { optimizer: options.optimizer, robust: options.robust, finer: true };
  const mostEvaluations = study.data.optimizer.maxEvaluations;
  const logging = { folder: folder?.path, signal, mostEvaluations, onRecord: listener.iteration };
  const [{ parameters }, pictures] = [first, folder !== undefined];
  const written = { design: startOf(variables), layout: first.layout };
  prefetcher.begin("first", [parameters, { ...written, pictures }]);
  const onCandidate = (state: SearchState): void =>
    prefetcher.begin("last", [parameters, lastDesign(state, true, pictures)]);
  const { state, ...optimum } =
    folder && options.starts
      ? await searchFromSeveral(study, plan, options.starts, options.seed ?? 1, { ...context, folder })
      : await searchOptimum(designs, first, plan, new EvaluationLog(logging), listener.note, onCandidate);
  const converged = optimum.status === "converged";
  const stem = converged ? "optimum" : "best";
  folder?.saveDesign(`${stem}.yaml`, optimum.design, state.layout);

  if (folder && parameters.some(({ kind }) => kind === "dimension")) {
    const [{ device }] = Object.values(study.casesOn(state.layout));
    saveShape(folder, stem, study, withValues(device, parameters, designs.valuesAt(state.point.x)));
  }
  const design = designs.designAt(state.point.x);
  const solved = (topic: string, end: EndDesign): Promise<SolvedEnd> =>
    prefetcher.take(topic, [parameters, end], () => solveEnd(designs, first.laidOut(end.layout), end, signal), signal);
  // A run of the first release does not say where it began.
  const begun = state.first ?? written;
  const hasMoved = String(begun.design) !== String(written.design);
  const before = await solved("first", { ...begun, pictures });
  folder?.saveFields("start", before.fields);
  if (converged && !signal?.aborted) listener.note("Finding how far each variable may stray");
  const after = await solved("last", lastDesign(state, converged, pictures));
  folder?.saveFields("result", after.fields);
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
    ranges: after.ranges,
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
