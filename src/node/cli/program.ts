import { Command, CommanderError } from "commander";
import { InputError, messageOf, SolveError } from "../../base/errors.js";
import { VERSION } from "../../design/commands/run-info.js";
import { StorageError } from "../files.js";
import { addCheck } from "./definitions/check.js";
import { addCompare } from "./definitions/compare.js";
import { addFit } from "./definitions/fit.js";
import { addInit } from "./definitions/init.js";
import { addOpen } from "./definitions/open.js";
import { addOptimize } from "./definitions/optimize.js";
import { addPareto } from "./definitions/pareto.js";
import { addReport } from "./definitions/report.js";
import { addSensitivity } from "./definitions/sensitivity.js";
import { addSolve } from "./definitions/solve.js";
import { addSweep } from "./definitions/sweep.js";
import { addTolerance } from "./definitions/tolerance.js";
import { addValidate } from "./definitions/validate.js";
import { printable } from "./terminal.js";

const COMMANDS = [
  addOpen,
  addInit,
  addCheck,
  addSolve,
  addSensitivity,
  addOptimize,
  addSweep,
  addPareto,
  addTolerance,
  addFit,
  addReport,
  addCompare,
  addValidate,
];

/** 0 done, 1 a run that failed, 2 bad input. */
function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const foreseen = error instanceof InputError || error instanceof SolveError || error instanceof StorageError;
  if (foreseen) console.error(printable(error.message));
  else if (process.env.FIELDGRADE_DEBUG) console.error(error);
  else
    console.error(
      printable(
        `fieldgrade failed unexpectedly: ${messageOf(error)}\nPlease report this with the study. FIELDGRADE_DEBUG=1 shows where it happened.`,
      ),
    );
  return error instanceof InputError ? 2 : 1;
}

/** Does what the words after `fieldgrade` ask, and leaves the exit status in `process.exitCode`. */
export async function runCommandLine(words: string[]): Promise<void> {
  const program = new Command("fieldgrade")
    .description("Design optimizer for high-voltage insulation with field grading materials.")
    .version(VERSION)
    .exitOverride()
    // A run folder records the words, and a command's action is given its options alone.
    .hook("preAction", (_, command) => void command.setOptionValue("words", words));
  for (const add of COMMANDS) add(program);
  await program.parseAsync(words, { from: "user" }).catch((error: unknown) => {
    process.exitCode = exitStatusOf(error);
  });
}
