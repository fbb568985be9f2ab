import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Piscina } from "piscina";
import { messageOf } from "../../base/errors.js";
import type { RunContext } from "../../design/commands/context.js";
import type { Job, JobOutcome } from "../../design/commands/jobs.js";
import { readJson, removeWhole, StorageError, writeJson } from "../files.js";
import { packageFile } from "../package-files.js";
import type { RunFolder } from "../store/run-folder.js";
import { jobFile, outcomeFile } from "./job-runner.js";
import { runInProcess } from "./programs.js";
import { SlurmRun } from "./slurm.js";
import type { SlurmSettings } from "./slurm-client.js";
import { jobStamp, type Stamped, studyStamp } from "./stamps.js";

/** Where independent jobs run. */
export type JobPlacement = { kind: "local"; workers: number } | ({ kind: "slurm" } & SlurmSettings);

export type BatchContext = Pick<RunContext, "listener" | "signal"> & { folder: RunFolder; placement: JobPlacement };

/** The outcome in the folder, if it is of this job and this study. */
function storedOutcome<J extends Job>(folder: string, study: string, job: J): JobOutcome<J> | undefined {
  const stored = readJson<Stamped<JobOutcome<J>>>(outcomeFile(folder, job.name));
  if (!stored) return undefined;
  const { stamp, ...outcome } = stored;
  // Before format 3, some points of a sweep were marked to have their steps checked.
  const forms = [job, { ...job, checked: true }];
  // An outcome without a stamp counts only beside a job without one.
  const isOwn = forms.some((form) =>
    stamp
      ? stamp === jobStamp(study, form)
      : JSON.stringify(readJson(jobFile(folder, job.name))) === JSON.stringify(form),
  );
  return isOwn ? outcome : undefined;
}

/** Runs batches of independent jobs. A job whose result is in the run folder already is not run again. */
export class JobBatches {
  private pool: Piscina | undefined;
  private finished = 0;

  /** `total` is the number of jobs over all batches. */
  constructor(
    private readonly context: BatchContext,
    private readonly total: number,
  ) {}

  async run<J extends Job>(jobs: J[]): Promise<JobOutcome<J>[]> {
    const { placement, listener, signal } = this.context;
    const folder = resolve(this.context.folder.path);
    const study = studyStamp(folder);
    const outcomeOf = (job: J): JobOutcome<J> | undefined => storedOutcome(folder, study, job);
    const isDone = (job: J): boolean => {
      const result = outcomeOf(job)?.result;
      const cutShort = job.kind === "search" && result?.["status" as keyof typeof result] === "evaluation-limit";
      return result !== undefined && !cutShort;
    };
    const missing = jobs.filter((job) => !isDone(job));
    for (const job of missing) {
      removeWhole(outcomeFile(folder, job.name));
      writeJson(jobFile(folder, job.name), { ...job, stamp: jobStamp(study, job) });
    }
    const advance = (done: number): void =>
      listener.jobs(this.finished + jobs.length - missing.length + done, this.total);
    advance(0);
    let crashes = new Map<string, string>();
    let awaited = missing;
    const unfinished = (): string[] => {
      // Listing the folder refreshes a network file system's cache of it.
      const listed = new Set(readdirSync(join(folder, "jobs")));
      awaited = awaited.filter((job) => !(listed.has(basename(outcomeFile(folder, job.name))) && outcomeOf(job)));
      advance(missing.length - awaited.length);
      return awaited.map(({ name }) => name);
    };
    if (missing.length > 0 && !signal?.aborted) {
      if (placement.kind === "slurm") {
        const { resumed } = this.context.folder;
        const note = (message: string): void => listener.note(message);
        crashes = await new SlurmRun({ folder, studyStamp: study, resumed, unfinished, note, signal }, placement).run();
      } else await this.runHere(folder, missing, placement.workers, advance, crashes);
    }
    this.finished += jobs.length;
    const lost = signal?.aborted ? "It was interrupted." : "Its task ended without a result.";
    return jobs.map((job) => outcomeOf(job) ?? { failure: crashes.get(job.name) ?? lost });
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
      filename: packageFile("dist/thread-entry.js"),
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
