// The entry of a worker thread. A pool serves one run folder.
import { JobRunner } from "./jobs.js";

let runner: JobRunner | undefined;

export default function work({ folder, name }: { folder: string; name: string }): Promise<string> {
  runner ??= new JobRunner(folder);
  return runner.run(name);
}
