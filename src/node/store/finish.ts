import type { RunawayResult } from "../../formats/run/results.js";
import { openRun, type StoredRun } from "../../formats/run/stored-run.js";
import type { Warn } from "../../formats/text.js";
import { writeJson } from "../files.js";
import { runFilesIn } from "./read-run.js";
import type { RunFolder } from "./run-folder.js";
import { writeTables } from "./table-files.js";

/** Stores a run's result and its tables and, unless `pictures` is false, draws its report. */
export async function finishRun(
  folder: RunFolder,
  result: StoredRun["result"] | RunawayResult,
  pictures: boolean = true,
  warn: Warn = console.error,
) {
  writeJson(folder.file("result.json"), result);
  const files = runFilesIn(folder.path);
  // What has just been stored need not be read back.
  const known = folder.written.set("result.json", result);
  const run = openRun({ ...files, json: <T>(name: string) => (known.get(name) as T) ?? files.json<T>(name) });
  if (!pictures) writeTables(run, warn);
  return { run, page: pictures ? await (await import("./report-files.js")).writeReport(run, warn) : "" };
}
