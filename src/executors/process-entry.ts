// The entry of a process that does jobs: node process-entry.js FOLDER JOB…
import { messageOf } from "../base/errors.js";
import { JobRunner } from "./jobs.js";

const [folder, ...names] = process.argv.slice(2);
try {
  const runner = new JobRunner(folder);
  for (const name of names) process.stdout.write(await runner.run(name));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
