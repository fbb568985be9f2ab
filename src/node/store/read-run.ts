import { join } from "node:path";
import { type AnyRun, openRun, type RunFiles } from "../../formats/run/stored-run.js";
import { readJson, readLines } from "../files.js";
import { shellWord } from "../host.js";

export const runFilesIn = (folder: string): RunFiles => ({
  folder,
  json: (name) => readJson(join(folder, name)),
  lines: (name) => readLines(join(folder, name)),
  shellWord,
});

export const readRun = (folder: string): AnyRun => openRun(runFilesIn(folder));
