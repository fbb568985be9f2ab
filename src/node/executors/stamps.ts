import { createHash } from "node:crypto";
import { join } from "node:path";
import { setAt } from "../../design/study/source.js";
import type { RunInfo } from "../../formats/run/results.js";
import { readJson } from "../files.js";

function sortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== "object" || !value || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const stampOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value, sortedKeys)).digest("hex").slice(0, 16);

/** Identifies the study in a run folder and its files, apart from what may change on resuming. */
export function studyStamp(folder: string): string {
  const study = readJson(join(folder, "study.json")) ?? {};
  for (const path of [["title"], ["optimizer", "maxEvaluations"]]) setAt(study, path, null);
  return stampOf([study, readJson<RunInfo>(join(folder, "run.json"))?.inputs]);
}

/** Identifies one job of one study. */
export const jobStamp = (study: string, job: object): string => stampOf([study, job]);

/** The files of the first release have no stamp. */
export type Stamped<T> = T & { stamp?: string };
