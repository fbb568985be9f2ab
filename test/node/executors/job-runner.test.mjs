import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { InputError, SolveError } from "../../../src/base/errors.ts";
import { SessionWorker } from "../../../src/design/commands/jobs.ts";
import { JobRunner, jobFile, outcomeFile } from "../../../src/node/executors/job-runner.ts";
import { jobStamp } from "../../../src/node/executors/stamps.ts";
import { StorageError, writeJson } from "../../../src/node/files.ts";
import { readJson, readLines, scratch } from "../../support/files.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";

const files = scratch();
const { folder } = files;
writeJson(join(folder, "study.json"), layersStudy(files.mesh(layers())));
const runner = new JobRunner(folder);
afterEach(() => vi.restoreAllMocks());

function run(name, work) {
  const job = { name, kind: "search" };
  writeJson(jobFile(folder, name), { ...job, stamp: jobStamp(runner.studyStamp, job) });
  vi.spyOn(SessionWorker.prototype, "runJob").mockImplementation(async (_, openLog) => work(openLog));
  return runner.run(name);
}
const failing = (error) => () => Promise.reject(error);

test.each([SolveError, InputError])("a foreseen failure is the job's outcome (%#)", async (Failure) => {
  expect(await run(Failure.name, failing(new Failure("No.")))).toBe("");
  expect(readJson(outcomeFile(folder, Failure.name))).toEqual({
    failure: "No.",
    stamp: readJson(jobFile(folder, Failure.name)).stamp,
  });
});

test("a failure to store is handed back, any other is thrown, and neither is an outcome", async () => {
  expect(await run("full", failing(new StorageError("Full.")))).toBe("Full.");
  await expect(run("bug", failing(new TypeError("Bug.")))).rejects.toThrow("Bug.");
  expect(["full", "bug"].filter((name) => existsSync(outcomeFile(folder, name)))).toEqual([]);
});

test("a job whose run is replaced meanwhile adds no more to its log, and leaves no outcome", async () => {
  const work = (openLog) => {
    const log = openLog("log.jsonl");
    log.append(1);
    rmSync(jobFile(folder, "late"));
    expect(() => log.append(2)).toThrow("holds another run now");
    return { result: 1 };
  };
  await expect(run("late", work)).rejects.toThrow(`${folder} holds another run now, so late is dropped.`);
  expect([readLines(folder, "jobs/late/log.jsonl"), existsSync(outcomeFile(folder, "late"))]).toEqual([[1], false]);
});
