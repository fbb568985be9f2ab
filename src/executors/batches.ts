import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { Piscina } from "piscina";
import { messageOf } from "../base/errors.js";
import { readJson, StorageError, storing, writeJson } from "../formats/files.js";
import type { BatchStatus } from "../run-format/results.js";
import type { RunContext } from "./context.js";
import { type Job, jobFile, type Outcome, outcomeFile } from "./jobs.js";
import { runInProcess } from "./programs.js";
import { runOnSlurm } from "./slurm.js";

/** Runs batches of independent jobs. A job whose result is in the run folder already is not run again. */
export class JobBatches {
  private pool: Piscina | undefined;
  private finished = 0;

  /** `total` is the number of jobs over all batches. */
  constructor(
    private readonly context: RunContext,
    private readonly total: number,
  ) {}

  static async once<J extends Job>(context: RunContext, jobs: J[]): Promise<Outcome<J>[]> {
    const batches = new JobBatches(context, jobs.length);
    try {
      return await batches.run(jobs);
    } finally {
      await batches.close();
    }
  }

  async run<J extends Job>(jobs: J[]): Promise<Outcome<J>[]> {
    const { executor, listener, signal } = this.context;
    const folder = resolve(this.context.folder.path);
    const outcomeOf = (name: string): Outcome<J> | undefined => readJson(outcomeFile(folder, name));
    const isDone = (job: J): boolean => {
      const result = outcomeOf(job.name)?.result;
      const cutShort = job.kind === "search" && result?.["status" as keyof typeof result] === "evaluation-limit";
      return (
        result !== undefined && !cutShort && JSON.stringify(readJson(jobFile(folder, job.name))) === JSON.stringify(job)
      );
    };
    const missing = jobs.filter((job) => !isDone(job));
    for (const job of missing) {
      storing(folder, () => rmSync(outcomeFile(folder, job.name), { force: true }));
      writeJson(jobFile(folder, job.name), job);
    }
    const names = missing.map(({ name }) => name);
    const advance = (done: number): void =>
      listener.jobs(this.finished + jobs.length - names.length + done, this.total);
    advance(0);
    const crashes = new Map<string, string>();
    if (names.length > 0 && !signal?.aborted) {
      if (executor.kind === "slurm") await runOnSlurm(folder, names, executor, advance, this.context);
      else await this.runHere(folder, missing, executor.workers, advance, crashes);
    }
    this.finished += jobs.length;
    const lost = signal?.aborted ? "It was interrupted." : "Its task ended without a result.";
    return jobs.map(({ name }) => outcomeOf(name) ?? { failure: crashes.get(name) ?? lost });
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private async runHere(
    folder: string,
    jobs: Job[],
    workers: number,
    advance: (done: number) => void,
    crashes: Map<string, string>,
  ): Promise<void> {
    const { signal } = this.context;
    let done = 0;
    const settle = async (name: string, work: Promise<string>): Promise<void> => {
      const unstored = await work.catch((error) => void (signal?.aborted || crashes.set(name, messageOf(error))));
      // No later job could be stored either.
      if (unstored) throw new StorageError(unstored);
      if (unstored === "") advance(++done);
    };
    // A measurement has the machine and a process to itself.
    if (jobs[0].kind === "cost") {
      for (const { name } of jobs) if (!signal?.aborted) await settle(name, runInProcess(folder, name, signal));
      return;
    }
    const threads = Math.min(workers, this.total);
    this.pool ??= new (await import("piscina")).Piscina({
      filename: new URL("thread-entry.js", import.meta.url).href,
      minThreads: threads,
      maxThreads: threads,
    });
    const { pool } = this;
    const stop = (): void => void pool.destroy();
    signal?.addEventListener("abort", stop, { once: true });
    await Promise.all(jobs.map(({ name }) => settle(name, pool.run({ folder, name }))));
    signal?.removeEventListener("abort", stop);
  }
}

export function statusOf({ signal }: RunContext, failures: number): BatchStatus {
  if (failures === 0) return "done";
  return signal?.aborted ? "interrupted" : "incomplete";
}
