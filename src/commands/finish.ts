import { type Warn, writeJson } from "../formats/files.js";
import { writeTables } from "../report/tables.js";
import type { RunawayResult } from "../run-format/results.js";
import { readRun, type StoredRun } from "../run-format/stored-run.js";
import type { RunFolder } from "../store/run-folder.js";

/** Stores a run's result and its tables and, unless `pictures` is false, draws its report. */
export async function finishRun(
  folder: RunFolder,
  result: StoredRun["result"] | RunawayResult,
  pictures: boolean = true,
  warn: Warn = console.error,
) {
  writeJson(folder.file("result.json"), result);
  const run = readRun(folder.path, { result, fields: folder.fields });
  if (!pictures) writeTables(run, warn);
  return { run, page: pictures ? await (await import("../report/write.js")).writeReport(run, warn) : "" };
}
