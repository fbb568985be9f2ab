import { InputError } from "../../base/errors.js";
import type { RunContext } from "../../design/commands/context.js";
import { nameOf } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import type { Results, RunawayResult } from "../../formats/run/results.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import { answerOf } from "../../report/content/index.js";
import type { JobPlacement } from "../executors/batches.js";
import { executorFor } from "../executors/executor.js";
import { finishRun } from "../store/finish.js";
import { RunFolder } from "../store/run-folder.js";
import { jobPlacementOf, type SharedOptions } from "./options.js";
import { ProgressDisplay } from "./progress.js";
import { asText, printable } from "./terminal.js";

const SUCCESSES = ["done", "converged", "undetermined"];

export interface CommandRun<C extends keyof Results> {
  command: C;
  /** A study, or the name or path of what is worked on. */
  subject: Study | string;
  /** The options that decide the result, under the names of their flags. */
  decisive?: Record<string, unknown>;
  /** Ctrl-C stops it cleanly instead of ending the process. */
  resumable?: boolean;
  /** It takes less time than drawing its report, so a script that asks for JSON gets no pictures. */
  brief?: boolean;
  /** The run only pictures what is wrong with its input, and then ends with this. */
  refusal?: InputError;
  run(context: RunContext): Promise<Results[C]> | Results[C];
}

/** The command line without the options that only say where to write. */
function repeatableArguments(words: string[]): string[] {
  return words.filter((word, i) => !/^--(out(=.*)?|overwrite|resume|json)$/.test(word) && words[i - 1] !== "--out");
}

/** Runs a command in its run folder, then stores, draws and prints the result. */
export async function runCommand<C extends keyof Results>(
  options: SharedOptions,
  request: CommandRun<C>,
): Promise<void> {
  const study = typeof request.subject === "string" ? undefined : request.subject;
  const path = study?.source.path ?? (request.subject as string);
  const placement = jobPlacementOf(options);
  const folder = new RunFolder(options, {
    command: request.command,
    name: nameOf(path),
    study,
    arguments: repeatableArguments(options.words),
    options: request.decisive ?? {},
  });
  try {
    await runInFolder(folder, placement, options, request);
  } finally {
    folder.release();
  }
}

async function runInFolder<C extends keyof Results>(
  folder: RunFolder,
  placement: JobPlacement,
  options: SharedOptions,
  request: CommandRun<C>,
): Promise<void> {
  const study = typeof request.subject === "string" ? undefined : request.subject;
  const progress = new ProgressDisplay(folder.info);
  if (request.resumable || options.json)
    for (const warning of study?.warnings ?? []) progress.note(`Warning: ${warning}`);

  const controller = new AbortController();
  const interrupt = (): void => {
    progress.note("Stopping. Press Ctrl-C again to quit at once; --resume goes on either way.");
    controller.abort();
  };
  if (request.resumable) process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  let result: Results[C] | RunawayResult;
  try {
    const context = { folder, listener: progress, signal: controller.signal };
    result = await request.run({ ...context, executor: executorFor(study, { ...context, placement }) });
  } catch (error) {
    if (!(error instanceof Runaway)) throw error;
    result = { status: "runaway", message: error.message, curve: error.curve, warnings: study?.warnings ?? [] };
  } finally {
    progress.stop();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
  const { run, page } = await finishRun(folder, result, !(request.brief && options.json), progress.note);
  if (request.refusal) throw new InputError(`${request.refusal.message}\nThe drawing so far: ${page}`);
  if (options.json) console.log(JSON.stringify({ ...result, folder: folder.path }, null, 1));
  else console.log(`\n${asText(answerOf(run))}\n\nReport: ${printable(page)}`);
  if (!SUCCESSES.includes(result.status)) {
    process.exitCode = 1;
    if (options.json)
      console.error(printable("message" in result ? result.message : `The run ended as ${result.status}.`));
  }
}
