// Needs the cluster that `.ci/slurm start` makes. Faults that it cannot produce are in test/executors.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fieldgrade, start, until } from "../support/cli.mjs";
import { scratch } from "../support/files.mjs";
import { smallJoint } from "../support/joint.mjs";

const files = scratch();
const STUDY = files.study(smallJoint({ time: { end: "2 µs", steps: 300 } }));
const SWEEP = ["sweep", STUDY, "--vary", "a2=0.6 kV/mm..0.9 kV/mm", "--points", "10", "--json"];
const ON_SLURM = ["--executor", "slurm", "--partition", "test", "--account", "lab", "--time", "7", "--memory", "300M"];
const slurm = (...words) => execFileSync(words[0], words.slice(1), { encoding: "utf8" });

async function submitted(output) {
  await until(() => /Slurm array \d+/.test(output.stderr));
  return /Slurm array (\d+)/.exec(output.stderr)[1];
}

test("a sweep with one task cancelled resumes to the local results, from a folder with spaces and quotes", async () => {
  const out = join(files.folder, `it's a "run" $(touch oops); %j`);
  const local = await fieldgrade([...SWEEP, "--out", files.fresh()]);

  const { ended, output } = start([...SWEEP, ...ON_SLURM, "--out", out]);
  const id = await submitted(output);
  slurm("scancel", `${id}_3`);
  expect(slurm("scontrol", "show", "job", `${id}_0`)).toMatch(
    /Account=lab.*TimeLimit=00:07:00.*Partition=test.*MinMemoryNode=300M/s,
  );
  const first = await ended;
  expect(first.stderr).toMatch(/10 jobs as Slurm array \d+ of 4 tasks/);
  expect([first.status, first.json.status]).toEqual([1, "incomplete"]);
  expect(first.json.points.flatMap(({ failure }, i) => (failure ? [i] : []))).toEqual([3, 7]);
  expect(first.json.points[3].failure).toMatch(/_3 was cancelled/);

  const written = () => statSync(join(out, "jobs/point-1.result.json")).mtimeMs;
  const before = written();
  const second = await fieldgrade([...SWEEP, ...ON_SLURM, "--out", out, "--resume"]);
  expect(second.stderr).toMatch(/Submitted 2 jobs/);
  expect([second.status, written()]).toEqual([0, before]);
  expect(second.json.points).toEqual(local.json.points);
  expect(readdirSync(join(out, "jobs"))).not.toContain("oops");
});

test("Ctrl-C cancels the array", async () => {
  const { child, ended, output } = start([...SWEEP, ...ON_SLURM, "--out", files.fresh()]);
  await submitted(output);
  child.kill("SIGINT");
  expect((await ended).json.status).toBe("interrupted");
  await until(() => slurm("squeue", "--noheader") === "");
});

test("after a kill, resuming waits for the tasks still at work instead of submitting them again", async () => {
  const out = files.fresh();
  const { child, ended, output } = start([...SWEEP, ...ON_SLURM, "--out", out]);
  await submitted(output);
  child.kill("SIGKILL");
  await ended;
  const resumed = await fieldgrade([...SWEEP, ...ON_SLURM, "--out", out, "--resume"]);
  expect([resumed.json.status, resumed.stderr.includes("Submitted")]).toEqual(["done", false]);
});

test("what Slurm refuses is bad input", async () => {
  const out = files.fresh();
  const { status, stderr } = await fieldgrade([...SWEEP, "--executor", "slurm", "--partition", "none", "--out", out]);
  expect([status, stderr, existsSync(join(out, "result.json"))]).toEqual([
    2,
    expect.stringMatching(/Slurm: .*invalid partition/i),
    false,
  ]);
});

const withEnv = (variables) => ({ env: { ...process.env, ...variables } });
const ENDLESS = ["--set", "time.steps=100000", "--set", "geometry.refinement=2", "--points", "2"];

test("inherited filters hide no task from squeue or scancel", async () => {
  const filters = withEnv({ SQUEUE_PARTITION: "closed", SQUEUE_USERS: "nobody", SCANCEL_PARTITION: "test" });
  const { child, ended, output } = start(
    [...SWEEP, ...ON_SLURM, "--partition", "closed", "--out", files.fresh()],
    filters,
  );
  await until(() => /pending: PartitionDown\. Wait, or choose another --partition/.test(output.stderr));
  child.kill("SIGINT");
  expect((await ended).json.status).toBe("interrupted");
  await until(() => slurm("squeue", "--noheader") === "");
});

test("tasks in a hidden partition are waited for", async () => {
  // Slurm hides nothing from root, so squeue runs as another user.
  const squeue = slurm("sh", "-c", "command -v squeue").trim();
  const bin = files.fresh();
  cpSync(
    files.write("as-nobody", `#!/bin/sh\nexec setpriv --reuid=65534 --regid=65534 --clear-groups ${squeue} "$@"\n`),
    join(bin, "squeue"),
  );
  chmodSync(join(bin, "squeue"), 0o755);
  const { ended, output } = start(
    [...SWEEP, ...ON_SLURM, "--partition", "hidden", "--out", files.fresh()],
    withEnv({ PATH: `${bin}:${process.env.PATH}` }),
  );
  await submitted(output);
  expect([slurm(join(bin, "squeue"), "--noheader"), slurm("squeue", "--noheader")]).toEqual([
    "",
    expect.stringContaining("hidden"),
  ]);
  const { json, stderr } = await ended;
  expect([json.status, stderr.includes("have ended")]).toEqual(["done", false]);
});

test("a run outlasts a controller that stops answering just after it submits", async () => {
  const controller = Number(slurm("cat", join(process.env.SLURM_CONF, "../slurmctld.pid")));
  const { ended, output } = start([...SWEEP, ...ON_SLURM, "--out", files.fresh()]);
  await submitted(output);
  process.kill(controller, "SIGSTOP");
  try {
    await until(() => output.stderr.includes("asked again"));
  } finally {
    process.kill(controller, "SIGCONT");
  }
  expect((await ended).json.status).toBe("done");
});

test("overwriting a killed run with another study cancels its tasks and takes none of their results", async () => {
  const out = files.fresh();
  const other = [...SWEEP, "--set", "time.end=3 µs", "--set", "time.steps=5"];
  const { child, ended, output } = start([...SWEEP, "--set", "time.steps=5000", ...ON_SLURM, "--out", out]);
  await submitted(output);
  await until(() => slurm("squeue", "--noheader", "--states=running") !== "");
  child.kill("SIGKILL");
  await ended;
  const { json, stderr } = await fieldgrade([...other, ...ON_SLURM, "--out", out, "--overwrite"]);
  expect(stderr).toContain("Cancelling the Slurm tasks");
  expect(json.points).toEqual((await fieldgrade([...other, "--out", files.fresh()])).json.points);
  expect(readdirSync(out)).not.toContain("run.lock");
});

test("a task that reaches its time limit is named with its log and --time", async () => {
  const { ended, output } = start([...SWEEP, ...ENDLESS, ...ON_SLURM, "--out", files.fresh()]);
  const id = await submitted(output);
  await until(() => slurm("squeue", "--noheader", "--states=running").trim().split("\n").length === 2);
  slurm("scancel", "--full", "--signal=KILL", `${id}_1`);
  slurm("scontrol", "update", `JobId=${id}_0`, "EndTime=now+2");
  const [late, killed] = (await ended).json.points.map(({ failure }) => failure);
  expect(late).toMatch(new RegExp(`time limit. Raise --time. Its log is .*slurm-${id}_0.log`));
  expect(killed).toMatch(new RegExp(`Its log is .*slurm-${id}_1.log`));
});

test("with room for only two more jobs, the tasks go in by turns", async () => {
  await until(() => slurm("squeue", "--noheader", "--all", "--states=all") === "", 120);
  try {
    for (let held = 0; held < 38; held++)
      slurm("sbatch", "--hold", "--job-name=filler", "--output=/dev/null", "--wrap=true");
    const { json, stderr } = await fieldgrade([...SWEEP, ...ON_SLURM, "--out", files.fresh()]);
    expect(stderr).toMatch(/limit on submitted jobs.*Submitted.*Submitted/s);
    expect(json.status).toBe("done");
  } finally {
    slurm("scancel", "--name=filler");
  }
});
