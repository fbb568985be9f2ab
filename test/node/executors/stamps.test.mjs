import { cpSync, existsSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { SILENT } from "../../../src/design/commands/context.ts";
import { executorFor } from "../../../src/node/executors/executor.ts";
import { JobRunner, jobFile, outcomeFile } from "../../../src/node/executors/job-runner.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { RunFolder } from "../../../src/node/store/run-folder.ts";
import { readJson, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";

const files = scratch();
const STUDY = files.study(smallJoint());
const JOB = { name: "point-1", kind: "solve", values: loadStudy(STUDY).variables.map(({ start }) => start) };

/** What a batch finds in the folder. It writes the job and, being interrupted, runs nothing. */
async function found(folder, job = JOB) {
  const placement = { kind: "local", workers: 1 };
  const executor = executorFor(undefined, { folder, placement, listener: SILENT, signal: AbortSignal.abort() });
  return (await executor.withJobs(1, (run) => run([job])))[0].result;
}

function runIn(destination, overrides) {
  const folder = new RunFolder(destination, {
    command: "sweep",
    name: "s",
    study: loadStudy(STUDY, overrides),
    arguments: [],
    options: {},
  });
  folder.release();
  return folder;
}

test("a result counts for its own study only, and a task of an overwritten run writes none", async () => {
  const [out, kept] = [files.fresh(), files.fresh()];
  await found(runIn({ out }, []));
  const oldTask = new JobRunner(out);
  await oldTask.run(JOB.name);
  expect(await found(runIn({ out, resume: true }, ["title=Renamed"]))).toBeDefined();
  cpSync(outcomeFile(out, JOB.name), kept);

  const other = runIn({ out, overwrite: true }, ["time.steps=6"]);
  await found(other);
  await expect(oldTask.run(JOB.name)).rejects.toThrow("holds another run now");
  expect(existsSync(outcomeFile(out, JOB.name))).toBe(false);
  for (const stray of [kept, "test/samples/run-1-sweep/jobs/point-1.result.json"]) {
    rmSync(outcomeFile(out, JOB.name), { force: true });
    cpSync(stray, outcomeFile(out, JOB.name));
    expect(await found(other)).toBeUndefined();
  }
});

test("results of the first release, which have no stamp, are kept", async () => {
  const path = files.fresh();
  cpSync("test/samples/run-1-sweep", path, { recursive: true });
  const { result } = readJson(outcomeFile(path, "point-1"));
  expect(await found({ path }, readJson(jobFile(path, "point-1")))).toEqual(result);
});
