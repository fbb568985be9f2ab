// Needs a cluster with the partition "test", two CPUs and MaxArraySize=4, as `.ci/slurm start` makes.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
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
