import type { LogRecord } from "../../formats/run/results.js";
import type { RunFolder } from "../../node/store/run-folder.js";

export interface SlurmSettings {
  partition?: string;
  account?: string;
  time?: string;
  memory?: string;
}

export type Executor = { kind: "local"; workers: number } | ({ kind: "slurm" } & SlurmSettings);

export interface Listener {
  /** `done` is a rough share of the optimization. */
  iteration(record: LogRecord, done: number): void;
  jobs(done: number, total: number): void;
  note(message: string): void;
}

export const SILENT: Listener = { iteration: () => {}, jobs: () => {}, note: () => {} };

/** What a run needs beside its study. */
export interface RunContext {
  folder: RunFolder;
  executor: Executor;
  listener: Listener;
  signal?: AbortSignal;
}
