import { times } from "../../base/vectors.js";
import type { Executor } from "../../design/commands/context.js";
import type { Study } from "../../design/study/study.js";
import { packageFile } from "../package-files.js";
import type { BatchContext } from "./batches.js";

/** Runs the work of one run on this machine's threads, or on Slurm. */
export function executorFor(study: Study | undefined, run: BatchContext): Executor {
  return {
    threads: run.placement.kind === "local" ? run.placement.workers : 1,
    withThreads: async (count, name, use) => {
      const { Piscina } = await import("piscina");
      const { path, overrides, text } = (study as Study).source;
      const options = { filename: packageFile("dist/thread-entry.js"), name, workerData: [path, overrides, text] };
      // Each is a pool of its own, because it keeps what it has solved.
      const threads = times(count, () => new Piscina({ ...options, minThreads: 1, maxThreads: 1 }));
      return use(threads).finally(() => Promise.all(threads.map((thread) => thread.destroy())));
    },
    withJobs: async (total, use) => {
      // A plain solve need not wait for the optimizers to load.
      const { JobBatches } = await import("./batches.js");
      const batches = new JobBatches(run, total);
      return use((jobs) => batches.run(jobs)).finally(() => batches.close());
    },
  };
}
