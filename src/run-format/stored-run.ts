import { join } from "node:path";
import { readJson, readLines } from "../formats/files.js";
import { readRunInfo } from "../store/run-folder.js";
import { type Fields, readFields } from "./fields.js";
import type { FailureRecord, IterationRecord, LogRecord, Results, RunInfo } from "./results.js";

/** A run folder, read. A run that was killed has no result. */
export interface StoredRun<C extends keyof Results = keyof Results> {
  folder: string;
  info: RunInfo;
  study: unknown;
  result: Results[C];
  iterations: IterationRecord[];
  failures: FailureRecord[];
  /** The designs that have fields, each with the word that the report calls it by. */
  designs(): [label: string, fields: Fields][];
}

export function readRun(folder: string): Omit<StoredRun, "result"> & Partial<StoredRun> {
  const info = readRunInfo(folder);
  const result = readJson<Results[keyof Results]>(join(folder, "result.json"));
  const log = readLines<LogRecord>(join(folder, "iterations.jsonl"));
  const last = info.command !== "optimize" ? "design" : result?.status === "converged" ? "optimum" : "best so far";
  let designs: [string, Fields][] | undefined;
  return {
    folder,
    info,
    result,
    study: readJson(join(folder, "study.json")),
    iterations: log.filter((record): record is IterationRecord => !("failure" in record)),
    failures: log.filter((record): record is FailureRecord => "failure" in record),
    designs: () => {
      const stored = (): [string, Fields | undefined][] => [
        ["start", readFields(folder, "start")],
        [last, readFields(folder, "result")],
      ];
      designs ??= stored().filter((entry): entry is [string, Fields] => entry[1] !== undefined);
      return designs;
    },
  };
}
