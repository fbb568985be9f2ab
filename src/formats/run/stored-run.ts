import { join } from "node:path";
import { InputError } from "../../base/errors.js";
import { readJson, readLines } from "../../node/files.js";
import { type Fields, type FieldsName, readFields } from "./fields.js";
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

/** A run folder, read. A run that was killed has no result. */
export interface StoredRun<C extends keyof Results = keyof Results> {
  folder: string;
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

export function readRunInfo(folder: string): RunInfo {
  const info = readJson<RunInfo>(join(folder, "run.json"));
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

/** `known` is what the caller has just stored, and spares reading it back. */
export function readRun(
  folder: string,
  known: { result?: StoredRun["result"] | RunawayResult; fields?: Partial<Record<FieldsName, Fields>> } = {},
): Omit<StoredRun, "result"> & Partial<StoredRun> {
  const info = readRunInfo(folder);
  const ending = known.result ?? readJson<StoredRun["result"] | RunawayResult>(join(folder, "result.json"));
  const [result, runaway] = ending?.status === "runaway" ? [undefined, ending] : [ending, undefined];
  if (result && "limits" in result && info.format < 2) judgeOnFiner(result);
  const log = readLines<LogRecord>(join(folder, "iterations.jsonl"));
  const last = info.command !== "optimize" ? "design" : result?.status === "converged" ? "optimum" : "best so far";
  let designs: [string, Fields][] | undefined;
  return {
    folder,
    info,
    result,
    runaway,
    study: readJson(join(folder, "study.json")),
    iterations: log.filter((record): record is IterationRecord => !("failure" in record)),
    failures: log.filter((record): record is FailureRecord => "failure" in record),
    designs: () => {
      const stored = (): [string, Fields | undefined][] => [
        ["start", known.fields?.start ?? readFields(folder, "start")],
        [last, known.fields?.result ?? readFields(folder, "result")],
      ];
      designs ??= stored().filter((entry): entry is [string, Fields] => entry[1] !== undefined);
      return designs;
    },
  };
}
