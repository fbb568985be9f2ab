import { InputError } from "../../base/errors.js";
import { formatValue } from "../../base/units.js";
import type { OptimizeResult, OptimizerName } from "../../formats/run/results.js";
import { type Parameter, withValues } from "../../physics/model/parameters.js";
import { shapeFilesOf } from "../fields/shape-files.js";
import { hasMaximum, needsNoSolve } from "../formulas/formula.js";
import { type EndDesign, lastDesign, type SolvedEnd, solveEnd } from "../search/end-designs.js";
import { EvaluationLog } from "../search/evaluation-log.js";
import type { SearchState } from "../search/plan.js";
import { Prefetcher, type Thread } from "../search/prefetcher.js";
import { searchOptimum } from "../search/search.js";
import { byQuantity, relativeSlopes } from "../session/readings.js";
import { Session } from "../session/session.js";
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

/** SQP where there are limits, a worst of several cases or peaks to take, or meshes to renew, and otherwise L-BFGS-B. */
export function defaultOptimizer(study: Study, robust?: boolean): OptimizerName {
  const { limits, terms, cases, variables } = study;
  const remeshes = Object.values(cases)[0].morphs && variables.some(({ parameter }) => parameter.kind === "dimension");
  return limits.length === 0 &&
    !robust &&
    terms.every((term) => term.cases.length === 1) &&
    !remeshes &&
    !hasMaximum(study, terms)
    ? "lbfgsb"
    : "sqp";
}

/** A smaller study is solved before a thread has started. */
const NODES_FOR_A_THREAD = 2000;

const MOVED_START =
  "The study's own design is in thermal runaway. The start that is shown is the first design found outside it.";

type Context = Pick<RunContext, "listener"> & Partial<RunContext>;

export function checkOptimizer(study: Study, optimizer: OptimizerName): void {
  const rule = study.limits.find(({ quantity }) => needsNoSolve(study, quantity));
  if (rule && optimizer !== "sqp")
    throw new InputError(
      `${study.source.path}: the limit on ${rule.name} must hold in every trial, which ${optimizer} cannot promise. Use --optimizer sqp.`,
    );
}

/** Without a folder nothing is stored, and without an executor all is done on this thread. Several starts need both. */
export function runOptimize(study: Study, options: OptimizeOptions, context: Context): Promise<OptimizeResult> {
  const { executor, listener } = context;
  const open = (threads: Thread[] = []): Session =>
    new Session(study, {
      by: options.robust ? "inputs" : "variables",
      workers: threads.map((thread) => (batch) => thread.run(batch)),
      note: listener.note,
    });
  const scenarios = options.robust ? 1 + study.terms.length + study.limits.length : 1;
  const lanes = Math.min(executor?.threads ?? 1, scenarios * Object.keys(study.cases).length);
  if (executor && lanes > 1)
    return executor.withThreads(lanes - 1, "solveCases", (threads) => optimize(open(threads), options, context));
  const { mesh } = Object.values(study.cases)[0].device.shape;
  const isLarge = study.adaptivity !== undefined || mesh.coordinates.length / 2 >= NODES_FOR_A_THREAD;
  if (!executor || executor.threads === 1 || options.starts || !isLarge) return optimize(open(), options, context);
  return executor.withThreads(1, "solveEndDesign", ([thread]) => optimize(open(), options, context, thread));
}

/** An `idle` thread solves the first and the last design for the report meanwhile. */
async function optimize(
  session: Session,
  options: OptimizeOptions,
  context: Context,
  idle?: Thread,
): Promise<OptimizeResult> {
  const started = performance.now();
  const { folder, executor, listener, signal } = context;
  const { study, space, initial: first } = session;
  const { variables } = study;
  const prefetcher = new Prefetcher<[Parameter[], EndDesign], SolvedEnd>(idle);
  const plan = { optimizer: options.optimizer, robust: options.robust, finer: true };
  const mostEvaluations = study.data.optimizer.maxEvaluations;
  const logging = { openLog: folder?.openLog, signal, mostEvaluations, onRecord: listener.iteration };
  const [{ parameters }, pictures] = [first, folder !== undefined];
  const written = { design: startOf(variables), layout: first.layout };
  prefetcher.begin("first", [parameters, { ...written, pictures }]);
  const onCandidate = (state: SearchState): void =>
    prefetcher.begin("last", [parameters, lastDesign(state, true, pictures)]);
  const { state, ...optimum } =
    folder && executor && options.starts
      ? await searchFromSeveral(study, plan, options.starts, options.seed ?? 1, { ...context, folder, executor })
      : await searchOptimum(session, plan, new EvaluationLog(logging), onCandidate);
  const converged = optimum.status === "converged";
  const stem = converged ? "optimum" : "best";
  folder?.saveDesign(`${stem}.yaml`, optimum.design, state.layout);

  if (folder && parameters.some(({ kind }) => kind === "dimension")) {
    const [{ device }] = Object.values(study.casesOn(state.layout));
    const files = shapeFilesOf(study, withValues(device, parameters, space.valuesAt(state.point.x)));
    for (const [extension, text] of Object.entries(files)) folder.write(`${stem}.${extension}`, text);
  }
  const design = space.designAt(state.point.x);
  const solved = (topic: string, end: EndDesign): Promise<SolvedEnd> =>
    prefetcher.take(topic, [parameters, end], () => solveEnd(session, first.laidOut(end.layout), end, signal), signal);
  // A run of the first release does not say where it began.
  const begun = state.first ?? written;
  const hasMoved = String(begun.design) !== String(written.design);
  const before = await solved("first", { ...begun, pictures });
  folder?.saveFields("start", before.fields);
  if (converged && !signal?.aborted) listener.note("Finding how far each variable may stray");
  const after = await solved("last", lastDesign(state, converged, pictures));
  folder?.saveFields("result", after.fields);
  const sensitivities = byQuantity(study, after.readings, (reading) =>
    designOf(variables, relativeSlopes(study, design, reading)),
  );
  const warnings = [
    ...study.warnings,
    ...(hasMoved ? [MOVED_START] : []),
    ...(optimum.warnings ?? []),
    ...after.warnings,
  ];
  const seconds = (performance.now() - started) / 1000;
  const ends = { ...after.solved, optimizer: options.optimizer, start: before.solved };
  return { ...optimum, ...ends, sensitivities, ranges: after.ranges, seconds, warnings };
}
