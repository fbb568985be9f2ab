import { existsSync } from "node:fs";
import { join } from "node:path";
import { type AnyRun, openRun, type RunFiles } from "../../formats/run/stored-run.js";
import { readJson, readLines } from "../files.js";
import { readText, shellWord } from "../host.js";

export const runFilesIn = (folder: string): RunFiles => ({
  folder,
  json: (name) => readJson(join(folder, name)),
  lines: (name) => readLines(join(folder, name)),
  text: (name) => (existsSync(join(folder, name)) ? readText(join(folder, name)) : undefined),
  shellWord,
});

export const readRun = (folder: string): AnyRun => openRun(runFilesIn(folder));
