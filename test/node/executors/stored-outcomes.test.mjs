import { expect, test } from "vitest";
import { JobBatches } from "../../../src/node/executors/batches.ts";
import { outcomeFile } from "../../../src/node/executors/job-runner.ts";
import { jobStamp, studyStamp } from "../../../src/node/executors/stamps.ts";
import { writeJson } from "../../../src/node/files.ts";
import { scratch } from "../../support/files.mjs";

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
