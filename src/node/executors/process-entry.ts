// The entry of a process that does jobs: node process-entry.js FOLDER JOB…
import { messageOf } from "../../base/errors.js";
import { JobRunner } from "./job-runner.js";

const [folder, ...names] = process.argv.slice(2);
try {
  const runner = new JobRunner(folder);
  // A task may start long after its run was overwritten.
  if ((process.env.FIELDGRADE_STUDY_STAMP ?? runner.studyStamp) !== runner.studyStamp)
    throw new Error(`${folder} holds another study now, so this task does nothing.`);
  for (const name of names) process.stdout.write(await runner.run(name));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
