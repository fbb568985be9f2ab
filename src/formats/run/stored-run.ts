import { InputError } from "../../base/errors.js";
import type { Fields } from "./fields.js";
import {
  type FailureRecord,
  type IterationRecord,
  type LogRecord,
  type OptimizeResult,
  type Results,
  RUN_FORMAT,
  type RunawayResult,
  type RunInfo,
} from "./results.js";

/** The files of a run, wherever they are kept. */
export interface RunFiles {
  /** Names the run in messages. */
  folder: string;
  /** Undefined if there is no such file. */
  json<T>(name: string): T | undefined;
  lines<T>(name: string): T[];
  text?(name: string): string | undefined;
  /** Quotes a word for the reader's shell. */
  shellWord(word: string): string;
}

/** A run folder, read. A run that was killed has no result. */
export interface StoredRun<C extends keyof Results = keyof Results> extends RunFiles {
  info: RunInfo;
  study: unknown;
  result: Results[C];
  /** In place of a result. */
  runaway?: RunawayResult;
  iterations: IterationRecord[];
  failures: FailureRecord[];
  /** The designs that have fields, each with the word that the report calls it by. */
  designs(): [label: string, fields: Fields][];
}

/** One that may have no result. */
export type AnyRun = Omit<StoredRun, "result"> & Partial<StoredRun>;

export function runInfoIn({ folder, json }: RunFiles): RunInfo {
  const info = json<RunInfo>("run.json");
  if (typeof info?.format !== "number")
    throw new InputError(
      `${folder}: this is not a run folder: it has no run.json. Name a folder that fieldgrade wrote.`,
    );
  if (info.format > RUN_FORMAT)
    throw new InputError(
      `${folder}: this run was written by fieldgrade ${info.fieldgrade}. Update fieldgrade to open it.`,
    );
  // Format 1 marked no quantity as internal, and had one.
  return { ...info, internal: info.internal ?? ["meshDistortion"] };
}

/** Format 1 judged limits on the study's own mesh alone. */
function judgeOnFiner({ limits, finer }: OptimizeResult): void {
  for (const limit of limits.filter(({ corner }) => !corner)) {
    limit.finerValue = finer?.quantities[limit.name];
    limit.holds &&= !((limit.bound === "max" ? 1 : -1) * ((limit.finerValue ?? limit.value) - limit.limit) > 0);
  }
}

/** Reads a run of any released format. */
export function openRun(files: RunFiles): AnyRun {
  const info = runInfoIn(files);
  const ending = files.json<StoredRun["result"] | RunawayResult>("result.json");
  const [result, runaway] = ending?.status === "runaway" ? [undefined, ending] : [ending, undefined];
  if (result && "limits" in result && info.format < 2) judgeOnFiner(result);
  const log = files.lines<LogRecord>("iterations.jsonl");
  const last = info.command !== "optimize" ? "design" : result?.status === "converged" ? "optimum" : "best so far";
  let designs: [string, Fields][] | undefined;
  return {
    ...files,
    info,
    result,
    runaway,
    study: files.json("study.json"),
    iterations: log.filter((record): record is IterationRecord => !("failure" in record)),
    failures: log.filter((record): record is FailureRecord => "failure" in record),
    designs: () => {
      const stored = (): [string, Fields | undefined][] => [
        ["start", files.json("fields/start.json")],
        [last, files.json("fields/result.json")],
      ];
      designs ??= stored().filter((entry): entry is [string, Fields] => entry[1] !== undefined);
      return designs;
    },
  };
}
