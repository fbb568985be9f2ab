import type { Warn } from "../../formats/csv/tables.js";
import type { RunawayResult } from "../../formats/run/results.js";
import { readRun, type StoredRun } from "../../formats/run/stored-run.js";
import { writeTables } from "../../report/tables.js";
import { writeJson } from "../files.js";
import type { RunFolder } from "./run-folder.js";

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
  return { run, page: pictures ? await (await import("./report-files.js")).writeReport(run, warn) : "" };
}
