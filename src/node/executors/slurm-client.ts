import { createHash } from "node:crypto";
import { join } from "node:path";
import { InputError, messageOf } from "../../base/errors.js";
import { readJson, writeJson } from "../files.js";
import { shellWord } from "../host.js";
import { runProgram } from "./programs.js";

/** Variables that would hide tasks from squeue and scancel, hold up sbatch, or move a task's errors out of its log. */
const MISLEADING = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR)$)/;
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
const BUSY = /timed out|unable to contact|zero bytes|connection (refused|reset)|communication|try again/i;
const FULL = /MaxSubmit|GrpSubmit|queue full|temporarily (unable|unavailable)/i;
/** When the queue is full, sbatch says this and would try the same array for two minutes. */
const RETRYING = /(queue full|unable to accept job), sleeping and retrying/i;

export type SlurmSettings = Partial<Record<"partition" | "account" | "time" | "memory", string>>;

export class SlurmError extends InputError {
  /** The controller did not answer. What was asked may have been done all the same. */
  readonly busy: boolean;
  /** A limit on submitted jobs is reached. */
  readonly full: boolean;

  constructor(readonly said: string) {
    super(`Slurm: ${said}\nCheck --partition, --account, --time and --memory, and that this machine can submit jobs.`);
    this.full = FULL.test(said);
    this.busy = !this.full && BUSY.test(said);
  }
}

export interface Task {
  /** ARRAY_INDEX */
  id: string;
  state: string;
  reason: string;
  live: boolean;
}

/** Slurm's commands, for the tasks of one run folder. */
export class SlurmClient {
  private readonly label: string;
  private readonly jobs: string;
  private readonly record: string;
  /** Where earlier arrays went, so that a run resumed in another shell finds them. */
  private clusters: string[];

  constructor(
    folder: string,
    private readonly settings: SlurmSettings,
  ) {
    this.label = `fieldgrade-${createHash("sha256").update(folder).digest("hex").slice(0, 12)}`;
    this.jobs = join(folder, "jobs");
    this.record = join(this.jobs, "slurm-clusters.json");
    this.clusters = readJson<string[]>(this.record) ?? [];
  }

  /** The most tasks that one array may have. */
  async arrayLimit(): Promise<number> {
    // scontrol asks one cluster at a time.
    const named = this.askedClusters().filter((cluster) => cluster !== "all");
    const targets = named.length > 0 ? named.map((cluster) => [`--clusters=${cluster}`]) : [[]];
    const configs = await Promise.all(targets.map((target) => this.run("scontrol", [...target, "show", "config"])));
    const limits = configs.flatMap((config) =>
      [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((pattern) =>
        Number(pattern.exec(config)?.[1] ?? 1001),
      ),
    );
    if (Math.min(...limits) < 1)
      throw new InputError("Slurm: this cluster allows no job arrays. Use --executor local inside one allocation.");
    return Math.min(...limits);
  }

  /** Also those in hidden partitions, and those that ended a short while ago. */
  async tasks(): Promise<Task[]> {
    const flags = ["--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r"];
    const lines = (await this.run("squeue", [...flags, ...this.selection()])).split("\n").map((line) => line.trim());
    return lines
      .filter((line) => line !== "" && !line.startsWith("CLUSTER:"))
      .map((line) => {
        const [id, state = "", reason = ""] = line.split("|");
        return { id, state, reason, live: !ENDED.test(state) };
      });
  }

  /** Submits a range of the tasks in array.sh, and gives the array's number. */
  async submit(first: number, last: number): Promise<string> {
    const { partition, account, time, memory } = this.settings;
    const passed = Object.entries({ partition, account, time, mem: memory });
    const options = passed.flatMap(([key, value]) => (value === undefined ? [] : [`--${key}=${value}`]));
    // Slurm reads "%" in this path as a pattern, and has no way to take a backslash literally.
    const log = join(this.jobs.includes("\\") ? "" : this.jobs.replaceAll("%", "%%"), "slurm-%A_%a.log");
    const flags = ["--parsable", `--job-name=${this.label}`, `--array=${first}-${last}`, `--output=${log}`];
    const answer = await this.run("sbatch", [...flags, ...options, "array.sh"]);
    // A site's wrapper may print more than the number.
    const [, id = answer.trim(), cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(answer) ?? [];
    if (cluster && this.askedClusters().length > 0 && !this.clusters.includes(cluster)) {
      this.clusters = [...this.clusters, cluster];
      writeJson(this.record, this.clusters);
    }
    return id;
  }

  logOf(task: string): string {
    return join(this.jobs, `slurm-${task}.log`);
  }

  async cancel(): Promise<void> {
    await this.run("scancel", this.selection());
  }

  cancelCommand(): string {
    return ["scancel", ...this.selection()].map(shellWord).join(" ");
  }

  private askedClusters(): string[] {
    return (process.env.SBATCH_CLUSTERS || process.env.SLURM_CLUSTERS || "").split(",").filter(Boolean);
  }

  private selection(): string[] {
    const clusters = [...new Set([...this.askedClusters(), ...this.clusters])];
    const where = clusters.includes("all") ? "all" : clusters.join(",");
    return [`--name=${this.label}`, ...(where ? [`--clusters=${where}`] : [])];
  }

  private async run(program: string, args: string[]): Promise<string> {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name)));
    try {
      return await runProgram(program, args, { cwd: this.jobs, env, stopAt: RETRYING });
    } catch (error) {
      throw new SlurmError(messageOf(error));
    }
  }
}
