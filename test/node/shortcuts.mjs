// Ways round what takes most of a small command's time, for tests that are about something else.
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import threads from "node:worker_threads";
import { vi } from "vitest";
import { JobBatches } from "../../src/node/executors/batches.ts";
import { JobRunner } from "../../src/node/executors/job-runner.ts";
import * as reportFiles from "../../src/node/store/report-files.ts";
import { writeTables } from "../../src/node/store/table-files.ts";
import { sectionsOf } from "../../src/report/content/index.ts";
import { command } from "../support/cli.mjs";

/** Until the returned function is called, a lock starts no thread for its heartbeat. */
export function withoutHeartbeat() {
  const { Worker } = threads;
  const idle = { on: () => idle, unref() {}, terminate() {} };
  threads.Worker = new Proxy(Worker, { construct: (_, given) => (given[1]?.eval ? idle : new Worker(...given)) });
  syncBuiltinESMExports();
  return () => {
    threads.Worker = Worker;
    syncBuiltinESMExports();
  };
}

/** Runs a command whose report is composed, and has its tables written, but is not drawn. */
export async function undrawnCommand(...words) {
  const restore = withoutHeartbeat();
  const spy = vi.spyOn(reportFiles, "writeReport").mockImplementation(async (run, warn) => {
    writeTables(run, warn);
    sectionsOf(run);
    return join(run.folder, "report.html");
  });
  return command(...words).finally(() => {
    spy.mockRestore();
    restore();
  });
}

/** The same, with its jobs done in this thread. They still pass through the run folder. */
export async function quickCommand(...words) {
  const spy = vi.spyOn(JobBatches.prototype, "runHere").mockImplementation(async (folder, jobs, _, advance) => {
    const runner = new JobRunner(folder);
    for (const [k, { name }] of jobs.entries()) if ((await runner.run(name)) === "") advance(k + 1);
  });
  return undrawnCommand(...words).finally(() => spy.mockRestore());
}
