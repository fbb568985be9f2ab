import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { JobBatches } from "../../../src/node/executors/batches.ts";
import { executorFor } from "../../../src/node/executors/executor.ts";
import { jobFile, outcomeFile } from "../../../src/node/executors/job-runner.ts";
import { SlurmRun } from "../../../src/node/executors/slurm.ts";
import { jobStamp, studyStamp } from "../../../src/node/executors/stamps.ts";
import { writeJson } from "../../../src/node/files.ts";
import { readJson, scratch } from "../../support/files.mjs";

const files = scratch();

test("a resumed batch keeps only whole results of the same job, and counts them over all batches", async () => {
  const [path, progress] = [files.fresh(), []];
  const store = (name, outcome, changes) => {
    const job = { name, kind: "search" };
    writeJson(outcomeFile(path, name), { ...outcome, stamp: jobStamp(studyStamp(path), { ...job, ...changes }) });
    return job;
  };
  const stalled = { result: { status: "stalled" } };
  const first = [
    store("whole", stalled),
    store("cut-short", { result: { status: "evaluation-limit" } }),
    store("failed", { failure: "Earlier." }),
    store("another", stalled, { plan: {} }),
  ];
  // An interrupted batch starts nothing, so all that it gives comes from the folder.
  const listener = { jobs: (done, total) => progress.push(`${done} of ${total}`) };
  const context = { folder: { path }, placement: { kind: "local", workers: 1 }, listener, signal: AbortSignal.abort() };
  const batches = new JobBatches(context, 5);
  const lost = { failure: "It was interrupted." };
  expect(await batches.run(first)).toEqual([stalled, lost, lost, lost]);
  expect(await batches.run([store("later", { result: 0 })])).toEqual([{ result: 0 }]);
  expect(progress).toEqual(["1 of 5", "5 of 5"]);
});

test("a stamp ignores the order of keys, but not that of values", () => {
  const stamp = jobStamp("s", { a: 1, b: [1, 2] });
  expect(jobStamp("s", { b: [1, 2], a: 1 })).toBe(stamp);
  expect([jobStamp("s", { a: 1, b: [2, 1] }), jobStamp("t", { a: 1, b: [1, 2] })]).not.toContain(stamp);
});

test("a study's stamp follows its keys and its files, but not its title or its most evaluations", () => {
  const stampOf = (changes, inputs = { mesh: "a" }) => {
    const folder = files.fresh();
    writeJson(join(folder, "study.json"), { title: "A", optimizer: { maxEvaluations: 1, tolerance: 1 }, ...changes });
    writeJson(join(folder, "run.json"), { inputs, created: folder });
    return studyStamp(folder);
  };
  const others = [
    stampOf({ title: "B", optimizer: { maxEvaluations: 2, tolerance: 1 } }),
    stampOf({ optimizer: { tolerance: 2 } }),
    stampOf({}, { mesh: "b" }),
  ];
  expect(others.map((stamp) => stamp === stampOf({}))).toEqual([true, false, false]);
});

test("Slurm gets the jobs that are missing, and each that stays so has the reason that Slurm gave", async () => {
  const [path, progress, waiting] = [files.fresh(), [], []];
  const jobs = ["stored", "solved", "killed", "lost"].map((name) => ({ name, kind: "solve" }));
  const end = ({ name }, stamp) => writeJson(outcomeFile(path, name), { result: name, stamp });
  end(jobs[0], jobStamp(studyStamp(path), jobs[0]));
  const spy = vi.spyOn(SlurmRun.prototype, "run").mockImplementation(async function () {
    waiting.push(this.batch.resumed, this.batch.unfinished());
    end(jobs[1], readJson(jobFile(path, "solved")).stamp);
    end(jobs[2], "of another study");
    waiting.push(this.batch.unfinished());
    return new Map([["killed", "No memory."]]);
  });
  onTestFinished(() => spy.mockRestore());
  const listener = { jobs: (done) => progress.push(done) };
  const executor = executorFor(undefined, { folder: { path, resumed: true }, placement: { kind: "slurm" }, listener });
  expect(await executor.withJobs(4, (run) => run(jobs))).toEqual([
    { result: "stored" },
    { result: "solved" },
    { failure: "No memory." },
    { failure: "Its task ended without a result." },
  ]);
  expect([waiting, progress]).toEqual([
    [true, ["solved", "killed", "lost"], ["killed", "lost"]],
    [1, 1, 2],
  ]);
  expect([executor.threads, executorFor(undefined, { placement: { kind: "local", workers: 3 } }).threads]).toEqual([
    1, 3,
  ]);
});
