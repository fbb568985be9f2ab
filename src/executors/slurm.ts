import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError, messageOf } from "../base/errors.js";
import { shellWord } from "../base/shell.js";
import { times } from "../base/vectors.js";
import { writeWhole } from "../formats/files.js";
import type { RunContext, SlurmSettings } from "./context.js";
import { outcomeFile } from "./jobs.js";
import { processEntry, runProgram } from "./programs.js";

const LONGEST_POLL_MS = 15_000;
/** A busy controller may fail to answer now and then. */
const MOST_SILENT_POLLS = 8;

async function slurm(program: string, args: string[], cwd?: string): Promise<string> {
  try {
    return await runProgram(program, args, { cwd });
  } catch (error) {
    throw new InputError(
      `Slurm: ${messageOf(error)}\nCheck --partition, --account, --time and --memory, and that this machine can submit jobs.`,
    );
  }
}

/** The most tasks that one array may have. */
async function arrayLimit(): Promise<number> {
  const config = await slurm("scontrol", ["show", "config"]);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? 1001),
  );
  if (Math.min(...limits) < 1)
    throw new InputError("Slurm: this cluster allows no job arrays. Use --executor local inside one allocation.");
  return Math.min(...limits);
}

function batchScript(folder: string, shares: string[][]): string {
  const command = [process.execPath, processEntry(), folder].map(shellWord).join(" ");
  const branches = shares.map((names, task) => `  ${task}) set -- ${names.map(shellWord).join(" ")} ;;`);
  return ["#!/bin/sh", 'case "$SLURM_ARRAY_TASK_ID" in', ...branches, "esac", `exec ${command} "$@"`, ""].join("\n");
}

/** Submits the jobs as one array and waits until it has left the queue. Beyond the array limit, tasks take several jobs. */
export async function runOnSlurm(
  folder: string,
  names: string[],
  settings: SlurmSettings,
  advance: (done: number) => void,
  { signal, listener }: RunContext,
): Promise<void> {
  const jobs = join(folder, "jobs");
  const label = `fieldgrade-${createHash("sha256").update(folder).digest("hex").slice(0, 12)}`;
  const unfinished = (): string[] => {
    // Listing the folder refreshes a network file system's cache of it.
    readdirSync(jobs);
    return names.filter((name) => !existsSync(outcomeFile(folder, name)));
  };
  const drain = async (): Promise<void> => {
    for (let pause = 250, silent = 0; ; pause = Math.min(LONGEST_POLL_MS, 1.2 * pause)) {
      if (signal?.aborted) return void (await slurm("scancel", [`--name=${label}`]));
      const queued = await slurm("squeue", ["--noheader", `--name=${label}`, "--format=%i"]).catch((error) => {
        if (++silent > MOST_SILENT_POLLS || pause === 250) throw error;
        return undefined;
      });
      if (queued !== undefined) silent = 0;
      advance(names.length - unfinished().length);
      if (queued?.trim() === "") return;
      await setTimeout(pause, undefined, { signal }).catch(() => {});
    }
  };

  // Tasks of a run that was killed may still be at work.
  await drain();
  const left = unfinished();
  if (left.length === 0 || signal?.aborted) return;
  const tasks = Math.min(left.length, await arrayLimit());
  writeWhole(
    join(jobs, "array.sh"),
    batchScript(
      folder,
      times(tasks, (task) => left.filter((_, i) => i % tasks === task)),
    ),
  );
  const passed = Object.entries({
    partition: settings.partition,
    account: settings.account,
    time: settings.time,
    mem: settings.memory,
  });
  const options = passed.flatMap(([key, value]) => (value === undefined ? [] : [`--${key}=${value}`]));
  // Slurm reads "%" in this path as a pattern, and has no way to take a backslash literally.
  const log = jobs.includes("\\") ? "/dev/null" : join(jobs.replaceAll("%", "%%"), "slurm-%A_%a.log");
  const id = await slurm(
    "sbatch",
    ["--parsable", `--job-name=${label}`, `--array=0-${tasks - 1}`, `--output=${log}`, ...options, "array.sh"],
    jobs,
  );
  listener.note(`Submitted ${left.length} jobs as Slurm array ${id.trim().split(";")[0]} of ${tasks} tasks`);
  await drain();
}
