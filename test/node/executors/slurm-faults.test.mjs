// Faults that the cluster of test/system/slurm.test.mjs cannot produce, or only slowly.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { SlurmRun } from "../../../src/node/executors/slurm.ts";
import { scratch } from "../../support/files.mjs";

const files = scratch();
const PATIENCE = { firstPoll: 1, longestPoll: 5, silence: 5000, firstSilence: 5000, lateResult: 5000 };
const TIME_OUT = "{ echo 'error: Socket timed out on send/recv operation' >&2; exit 1; }";
afterEach(() => vi.unstubAllEnvs());

/** Slurm's programs as shell scripts. In them, $n counts the program's calls, and `touch done` gives every result. */
function cluster(scripts, patience = {}) {
  const folder = files.fresh();
  const jobs = join(folder, "jobs");
  mkdirSync(jobs, { recursive: true });
  const programs = { scontrol: "", scancel: "", squeue: "", sbatch: "echo 7", ...scripts };
  for (const [name, script] of Object.entries(programs)) {
    const head = `#!/bin/sh\necho "$*" >>${name}.calls\nn=0; while read -r _; do n=$((n+1)); done <${name}.calls`;
    writeFileSync(join(folder, name), `${head}\n${script}\nexit 0\n`, { mode: 0o755 });
  }
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
  const notes = [];
  const unfinished = () => (existsSync(join(jobs, "done")) ? [] : ["a", "b", "c", "d"]);
  const batch = { folder, studyStamp: "0", resumed: true, unfinished, note: (note) => notes.push(note) };
  return {
    jobs,
    notes,
    batch,
    run: () => new SlurmRun(batch, {}, { ...PATIENCE, ...patience }).run(),
    calls: (name) =>
      readFileSync(join(jobs, `${name}.calls`), "utf8")
        .trim()
        .split("\n"),
  };
}

test("tasks are followed on the cluster of SBATCH_CLUSTERS, also when resumed without it", async () => {
  const { run, calls } = cluster({
    sbatch: "echo '7;far'",
    squeue: "echo 'CLUSTER: far'; case $n in 2) echo '7_0|RUNNING|None';; 3) touch done;; esac",
  });
  vi.stubEnv("SBATCH_CLUSTERS", "far");
  expect((await run()).size).toBe(0);
  vi.stubEnv("SBATCH_CLUSTERS", undefined);
  await run();
  expect(calls("squeue")).toEqual(Array(4).fill(expect.stringContaining("--clusters=far")));
});

test("time-outs of squeue before and just after submitting are outlasted", async () => {
  const { run, calls } = cluster({ squeue: `case $n in 1|3) ${TIME_OUT};; 4) touch done;; esac` });
  expect([(await run()).size, calls("sbatch").length]).toEqual([0, 1]);
});

test.each([
  ["", /tasks are cancelled\. --resume/],
  [TIME_OUT, /may still be queued.*`scancel --name=fieldgrade-\w+`/],
])("a controller that stays silent leaves no array unmentioned (%#)", async (scancel, message) => {
  const { run, calls } = cluster({ squeue: `[ $n = 1 ] || ${TIME_OUT}`, scancel }, { silence: 10 });
  await expect(run()).rejects.toThrow(message);
  expect(calls("scancel")[0]).toMatch(/^--name=fieldgrade-/);
});

test("an array whose sbatch timed out is not submitted twice", async () => {
  const { run, calls } = cluster({
    sbatch: TIME_OUT,
    squeue: "case $n in 2) echo '7_0|RUNNING|None';; 3) touch done;; esac",
  });
  expect([(await run()).size, calls("sbatch").length]).toEqual([0, 1]);
});

test("under a user's limit on submitted jobs, every task goes in once", async () => {
  const { run, calls } = cluster({
    sbatch: `case $n in 1|3|4) echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1;; 6) touch done;; esac; echo $n`,
  });
  await run();
  expect(calls("sbatch").map((call) => /--array=(\S+)/.exec(call)[1])).toEqual([
    "0-3",
    "0-1",
    "2-3",
    "2-2",
    "2-2",
    "3-3",
  ]);
});

test("a task that ran out of memory is named with its log and --memory, by its state or by its log", async () => {
  const { run, jobs } = cluster({
    sbatch: "touch slurm-7_0.log; for i in 1 2 3; do echo 'Detected 1 oom-kill event(s)' >slurm-7_$i.log; done; echo 7",
    squeue: "[ $n = 1 ] || echo '7_0|OUT_OF_MEMORY|OutOfMemory'",
  });
  expect([...(await run()).values()]).toEqual(
    [0, 1, 2, 3].map(
      (i) => `Slurm task 7_${i} ran out of memory. Raise --memory. Its log is ${jobs}/slurm-7_${i}.log.`,
    ),
  );
});

test("a result that shows late is waited for, but not for ever", async () => {
  const late = cluster({ squeue: "[ $n = 1 ] || echo '7_0|COMPLETED|None'" });
  late.batch.note = (note) => note.includes("shared folder") && writeFileSync(join(late.jobs, "done"), "");
  expect((await late.run()).size).toBe(0);
  expect((await cluster({}, { lateResult: 10 }).run()).get("a")).toMatch(/7_0 ended without a result.*no log/);
});
