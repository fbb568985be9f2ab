import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError, messageOf } from "../../base/errors.js";
import { posixWord } from "../../base/shell.js";
import { times } from "../../base/vectors.js";
import { writeWhole } from "../files.js";
import { processEntry } from "./programs.js";
import { endingOf, pendingNote } from "./slurm-causes.js";
import { SlurmClient, SlurmError, type SlurmSettings } from "./slurm-client.js";

/** In milliseconds. */
const PATIENCE = {
  firstPoll: 250,
  longestPoll: 15_000,
  /** For a controller that does not answer, once tasks are at stake. */
  silence: 600_000,
  /** The same before that, when stopping loses nothing. */
  firstSilence: 30_000,
  /** NFS keeps a folder's listing for up to a minute. */
  lateResult: 65_000,
};

export interface SlurmBatch {
  folder: string;
  studyStamp: string;
  /** Tasks found in the queue are this run's, and not those of one that it replaced. */
  resumed: boolean;
  /** The jobs that have no outcome yet. Also reports the progress. */
  unfinished(): string[];
  note(message: string): void;
  signal?: AbortSignal;
}

function batchScript({ folder, studyStamp }: SlurmBatch, shares: string[][]): string {
  const command = [process.execPath, processEntry(), folder].map(posixWord).join(" ");
  return [
    "#!/bin/sh",
    'case "$SLURM_ARRAY_TASK_ID" in',
    ...shares.map((names, task) => `  ${task}) set -- ${names.map(posixWord).join(" ")} ;;`),
    "esac",
    `export FIELDGRADE_STUDY_STAMP=${studyStamp}`,
    `exec ${command} "$@"`,
    "",
  ].join("\n");
}

/** Takes one batch of jobs through Slurm's queue. Beyond the array limit, tasks take several jobs. */
export class SlurmRun {
  private readonly client: SlurmClient;
  private readonly taskOfJob = new Map<string, string>();
  private readonly states = new Map<string, string>();
  private readonly noted = new Set<string>();
  private pause: number;
  private hasTasks = false;
  private listsEnded = false;

  constructor(
    private readonly batch: SlurmBatch,
    settings: SlurmSettings,
    private readonly patience: typeof PATIENCE = PATIENCE,
  ) {
    this.client = new SlurmClient(batch.folder, settings);
    this.pause = patience.firstPoll;
  }

  /** Gives the reason for each job that is left without an outcome. */
  async run(): Promise<Map<string, string>> {
    try {
      await this.settleEarlierTasks();
      await this.submitAll();
      await this.waitUntilLive(0);
      return await this.losses();
    } catch (error) {
      if (!this.batch.signal?.aborted) {
        if (!this.hasTasks) throw error;
        const fate = await this.cancel();
        if (!(error instanceof SlurmError)) throw error;
        throw new InputError(`${error.busy ? `Slurm: ${error.said}` : error.message}\n${fate} --resume goes on.`);
      }
      this.batch.note(await this.cancel());
      return new Map();
    }
  }

  private async settleEarlierTasks(): Promise<void> {
    if ((await this.countLive()) === 0) return;
    if (this.batch.resumed) this.batch.note("Waiting for the Slurm tasks that are still at work");
    else {
      this.batch.note("Cancelling the Slurm tasks of the run that was in this folder");
      await this.retrying(() => this.client.cancel());
    }
    await this.waitUntilLive(0);
  }

  /** One array if the cluster takes it, and otherwise smaller ones as room comes free. */
  private async submitAll(): Promise<void> {
    const left = this.batch.unfinished();
    if (left.length === 0) return;
    const tasks = Math.min(left.length, await this.retrying(() => this.client.arrayLimit()));
    const shares = times(tasks, (task) => left.filter((_, i) => i % tasks === task));
    writeWhole(join(this.batch.folder, "jobs", "array.sh"), batchScript(this.batch, shares));
    for (let first = 0, size = tasks; first < tasks; ) {
      const part = shares.slice(first, first + size);
      const array = await this.submit(first, first + part.length - 1);
      if (array !== undefined) {
        for (const [k, names] of part.entries())
          for (const name of names) this.taskOfJob.set(name, `${array}_${first + k}`);
        this.batch.note(`Submitted ${part.flat().length} jobs as Slurm array ${array} of ${part.length} tasks`);
        first += part.length;
        size *= 2;
        this.pause = this.patience.firstPoll;
        continue;
      }
      this.noteOnce("Slurm's limit on submitted jobs is reached, so tasks go in as room comes free");
      size = Math.ceil(part.length / 2);
      if (part.length > 1) continue;
      await this.rest();
      await this.waitUntilLive((await this.countLive()) >> 1);
    }
  }

  /** Gives the array's number, or nothing if there is no room for it. */
  private submit(first: number, last: number): Promise<string | undefined> {
    const known = new Set([...this.states.keys(), ...this.taskOfJob.values()]);
    let unanswered = false;
    return this.retrying(async () => {
      // An sbatch that timed out may have submitted its array all the same.
      const arrived = unanswered && (await this.client.tasks()).find(({ id }) => !known.has(id));
      if (arrived) return arrived.id.split("_")[0];
      try {
        const array = await this.client.submit(first, last);
        this.hasTasks = true;
        return array;
      } catch (error) {
        if (error instanceof SlurmError && error.full) return undefined;
        unanswered = error instanceof SlurmError && error.busy;
        this.hasTasks ||= unanswered;
        throw error;
      }
    }, false);
  }

  private async countLive(): Promise<number> {
    const tasks = await this.retrying(() => this.client.tasks());
    for (const { id, state, reason } of tasks) {
      this.states.set(id, state);
      if (state === "PENDING" && reason && reason !== "None") this.noteOnce(pendingNote(reason));
    }
    this.batch.unfinished();
    const live = tasks.filter((task) => task.live).length;
    this.hasTasks ||= live > 0;
    this.listsEnded ||= live < tasks.length;
    return live;
  }

  private async waitUntilLive(most: number): Promise<void> {
    while (this.hasTasks && (await this.countLive()) > most) await this.rest();
  }

  private async losses(): Promise<Map<string, string>> {
    this.pause = this.patience.firstPoll;
    for (const deadline = Date.now() + this.patience.lateResult; ; await this.rest()) {
      const endings = this.batch.unfinished().map((name) => {
        const task = this.taskOfJob.get(name) as string;
        return { name, ...endingOf(task, this.finalStateOf(task), this.client.logOf(task)) };
      });
      if (endings.every(({ known }) => known) || Date.now() > deadline)
        return new Map(endings.map(({ name, message }) => [name, message]));
      this.noteOnce("The Slurm tasks have ended. Waiting for their results to show in the shared folder");
    }
  }

  /** Slurm lists ended tasks for a while, except those that were cancelled before they started. */
  private finalStateOf(task: string): string {
    const state = this.states.get(task) ?? "PENDING";
    return state === "PENDING" && this.listsEnded && !existsSync(this.client.logOf(task)) ? "CANCELLED" : state;
  }

  /** Asks again while the controller is busy. With tasks at stake, a question that is `harmless` outlasts any error. */
  private async retrying<T>(ask: () => Promise<T>, harmless: boolean = true): Promise<T> {
    for (const began = Date.now(); ; await this.rest()) {
      this.batch.signal?.throwIfAborted();
      try {
        return await ask();
      } catch (error) {
        const mayPass = error instanceof SlurmError && (error.busy || (harmless && this.hasTasks));
        const longest = this.hasTasks ? this.patience.silence : this.patience.firstSilence;
        if (!mayPass || Date.now() - began > longest || this.batch.signal?.aborted) throw error;
        this.noteOnce(`Slurm does not answer, so it is asked again: ${error.said}`);
      }
    }
  }

  /** Says what became of the tasks. */
  private async cancel(): Promise<string> {
    for (let tries = 1; ; tries++) {
      try {
        await this.client.cancel();
        return "The run's Slurm tasks are cancelled.";
      } catch (error) {
        if (tries === 3)
          return `The run's Slurm tasks may still be queued (${messageOf(error).split("\n")[0]}). \`${this.client.cancelCommand()}\` cancels them.`;
        await setTimeout(this.patience.firstPoll);
      }
    }
  }

  private async rest(): Promise<void> {
    await setTimeout(this.pause, undefined, { signal: this.batch.signal });
    this.pause = Math.min(this.patience.longestPoll, 1.2 * this.pause);
  }

  private noteOnce(message: string): void {
    if (!this.noted.has(message)) this.batch.note(message);
    this.noted.add(message);
  }
}
