#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, messageOf, SolveError } from "../base/errors.js";
import { VERSION } from "../run/folder.js";
import { StorageError } from "../run/storage.js";
import { addCheck } from "./commands/check.js";
import { addCompare } from "./commands/compare.js";
import { addFit } from "./commands/fit.js";
import { addInit } from "./commands/init.js";
import { addOptimize } from "./commands/optimize.js";
import { addPareto } from "./commands/pareto.js";
import { addReport } from "./commands/report.js";
import { addSensitivity } from "./commands/sensitivity.js";
import { addSolve } from "./commands/solve.js";
import { addSweep } from "./commands/sweep.js";
import { addTolerance } from "./commands/tolerance.js";
import { addValidate } from "./commands/validate.js";
import { printable } from "./terminal.js";

const COMMANDS = [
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

// A reader that leaves early, as `head` does, must not end the run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

const program = new Command("fieldgrade")
  .description("Design optimizer for high-voltage insulation with field grading materials.")
  .version(VERSION)
  .exitOverride();
for (const add of COMMANDS) add(program);
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
