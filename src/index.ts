import { InputError } from "./base/errors.js";
import { SILENT } from "./design/commands/context.js";
import { checkOptimizable, defaultOptimizer, runOptimize } from "./design/commands/optimize.js";
import { checkDifferentiable, runSensitivity } from "./design/commands/sensitivity.js";
import { runSolve } from "./design/commands/solve.js";
import { nameOf } from "./design/study/load.js";
import {
  type IterationRecord,
  METHODS,
  type Method,
  type OptimizeResult,
  type SensitivityResult,
  type SolveResult,
} from "./formats/run/results.js";
import { loadStudy } from "./node/host.js";
import { finishRun } from "./node/store/finish.js";
import { RunFolder } from "./node/store/run-folder.js";

export { InputError, SolveError } from "./base/errors.js";
export type { IterationRecord, OptimizeResult, SensitivityResult, SolveResult };

export interface StudyOptions {
  /** Keys of the study to change, by dotted path. A value is as in a study: a number in SI, or a text such as "2 mm". */
  set?: Record<string, unknown>;
}

interface Checked {
  /** Also solves on a mesh twice as fine, with steps half as long, and gives that as `finer`. */
  check?: boolean;
}

const overridesOf = ({ set = {} }: StudyOptions): string[] =>
  Object.entries(set).map(([path, value]) => `${path}=${JSON.stringify(value)}`);

/** The quantities of a study file's design, as `fieldgrade solve --json` prints them. Writes nothing. */
export async function solve(study: string, options: StudyOptions & Checked = {}): Promise<SolveResult> {
  return runSolve(loadStudy(study, overridesOf(options)), { check: options.check });
}

/** The quantities and their gradients, as `fieldgrade sensitivity --json` prints them. Writes nothing. */
export async function sensitivity(
  study: string,
  options: StudyOptions & Checked & { method?: Method } = {},
): Promise<SensitivityResult> {
  const { method = "adjoint" } = options;
  if (!METHODS.includes(method)) throw new InputError(`method must be one of ${METHODS.join(", ")}.`);
  const loaded = loadStudy(study, overridesOf(options));
  checkDifferentiable(loaded, method, false);
  return runSensitivity(loaded, { method, check: options.check });
}

/** As `fieldgrade optimize`. The result is an optimum only if its `status` is "converged". */
export async function optimize(
  study: string,
  options: StudyOptions & {
    /** A new folder for the run and its report. Without it, nothing is written. */
    out?: string;
    /** Stops the run, which then gives the best design so far. */
    signal?: AbortSignal;
    onIteration?(record: IterationRecord): void;
  } = {},
): Promise<OptimizeResult> {
  const { out, signal, onIteration } = options;
  const overrides = overridesOf(options);
  const loaded = loadStudy(study, overrides);
  checkOptimizable(loaded);
  const decisive = { optimizer: defaultOptimizer(loaded) };
  const words = ["optimize", study, ...overrides.flatMap((override) => ["--set", override])];
  const name = nameOf(study);
  const purpose = { command: "optimize", name, study: loaded, arguments: words, options: decisive } as const;
  const folder = out === undefined ? undefined : new RunFolder({ out }, purpose);
  try {
    const result = await runOptimize(loaded, decisive, {
      folder,
      signal,
      listener: { ...SILENT, iteration: (record) => "failure" in record || onIteration?.(record) },
    });
    if (folder) await finishRun(folder, result);
    return result;
  } finally {
    folder?.release();
  }
}
