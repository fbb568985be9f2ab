// What a command is handed by the place where it runs. Nothing here says how files are stored or where jobs run.

import type { StoredFields } from "../../formats/run/fields.js";
import type { BatchStatus, LogRecord, Numbers } from "../../formats/run/results.js";
import type { LogOpener } from "../search/evaluation-log.js";
import type { Thread } from "../search/prefetcher.js";
import type { Meshing } from "../study/geometry/geometry.js";
import type { Job, JobOutcome, SessionWorker } from "./jobs.js";

export interface Listener {
  /** `done` is a rough share of the optimization. */
  iteration(record: LogRecord, done: number): void;
  jobs(done: number, total: number): void;
  note(message: string): void;
}

export const SILENT: Listener = { iteration: () => {}, jobs: () => {}, note: () => {} };

/** Where a run keeps what it finds. Names are paths within it, with forward slashes. */
export interface RunStore {
  write(name: string, content: string): void;
  /** Does nothing if there is no such file. */
  copy(from: string, to: string): void;
  openLog: LogOpener;
  saveFields<N extends keyof StoredFields>(name: N, fields: StoredFields[N] | undefined): void;
  /** Saves the study as it was written, with a design for its start. Returns `name`. */
  saveDesign(name: string, design: Numbers, meshing?: Meshing): string;
}

/** Runs work away from this thread. */
export interface Executor {
  /** How many threads of this machine may work on one design. */
  threads: number;
  /** Lends `use` some threads that have the study open, and that answer by one method of a `SessionWorker`. */
  withThreads<T>(count: number, method: keyof SessionWorker, use: (threads: Thread[]) => Promise<T>): Promise<T>;
  /** Lends `use` a way to run batches of independent jobs, `total` of them in all. */
  withJobs<T>(total: number, use: (run: JobsRunner) => Promise<T>): Promise<T>;
}

export type JobsRunner = <J extends Job>(jobs: J[]) => Promise<JobOutcome<J>[]>;

export interface RunContext {
  folder: RunStore;
  executor: Executor;
  listener: Listener;
  signal?: AbortSignal;
}

export function runJobs<J extends Job>({ executor }: RunContext, jobs: J[]): Promise<JobOutcome<J>[]> {
  return executor.withJobs(jobs.length, (run) => run(jobs));
}

export function statusOf({ signal }: RunContext, failures: number): BatchStatus {
  if (failures === 0) return "done";
  return signal?.aborted ? "interrupted" : "incomplete";
}
