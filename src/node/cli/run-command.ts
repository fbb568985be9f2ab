import { InputError } from "../../base/errors.js";
import type { RunContext } from "../../design/commands/context.js";
import { nameOf } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import type { Results, RunawayResult } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import { answerOf } from "../../report/content/index.js";
import type { BatchContext } from "../executors/batches.js";
import { executorFor } from "../executors/executor.js";
import { finishRun } from "../store/finish.js";
import { RunFolder } from "../store/run-folder.js";
import { jobPlacementOf, type SharedOptions } from "./options.js";
import { ProgressDisplay } from "./progress.js";
import { asText, printable } from "./terminal.js";

const SUCCESSES = ["done", "converged", "undetermined"];
/** Ctrl-C stops these cleanly instead of ending the process. */
const RESUMABLE = ["optimize", "sweep", "pareto", "tolerance", "compare"];
/** These take less time than drawing their reports, so a script that asks for JSON gets no pictures. */
const BRIEF = ["solve", "sensitivity"];

export interface CommandRun {
  command: keyof Results;
  /** A study, or the name or path of what is worked on. */
  subject: Study | string;
  /** The options that decide the result, under the names of their flags. */
  decisive?: Record<string, unknown>;
  /** The run only pictures what is wrong with its input, and then ends with this. */
  refusal?: InputError;
  run(context: RunContext): Promise<StoredRun["result"]> | StoredRun["result"];
}

/** The command line without the options that only say where to write. */
function repeatableArguments(words: string[]): string[] {
  return words.filter((word, i) => !/^--(out(=.*)?|overwrite|resume|json)$/.test(word) && words[i - 1] !== "--out");
}

/** Runs a command in its run folder, then stores, draws and prints the result. */
export async function runCommand(options: SharedOptions, request: CommandRun): Promise<void> {
  const { command, subject, decisive = {} } = request;
  const study = typeof subject === "string" ? undefined : subject;
  const [name, words] = [nameOf(study?.source.path ?? (subject as string)), repeatableArguments(options.words)];
  const placement = jobPlacementOf(options);
  const folder = new RunFolder(options, { command, name, study, arguments: words, options: decisive });
  await runInFolder({ folder, placement }, study, options, request).finally(folder.release);
}

async function runInFolder(
  { folder, placement }: Pick<BatchContext, "folder" | "placement">,
  study: Study | undefined,
  options: SharedOptions,
  request: CommandRun,
): Promise<void> {
  const isResumable = RESUMABLE.includes(request.command);
  const progress = new ProgressDisplay(folder.info);
  if (isResumable || options.json) for (const warning of study?.warnings ?? []) progress.note(`Warning: ${warning}`);

  const controller = new AbortController();
  const interrupt = (): void => {
    progress.note("Stopping. Press Ctrl-C again to quit at once; --resume goes on either way.");
    controller.abort();
  };
  if (isResumable) process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  let result: StoredRun["result"] | RunawayResult;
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
  const { run, page } = await finishRun(
    folder,
    result,
    !(BRIEF.includes(request.command) && options.json),
    progress.note,
  );
  if (request.refusal) throw new InputError(`${request.refusal.message}\nThe drawing so far: ${page}`);
  if (options.json) console.log(JSON.stringify({ ...result, folder: folder.path }, null, 1));
  else console.log(`\n${asText(answerOf(run))}\n\nReport: ${printable(page)}`);
  if (!SUCCESSES.includes(result.status)) {
    process.exitCode = 1;
    if (options.json)
      console.error(printable("message" in result ? result.message : `The run ended as ${result.status}.`));
  }
}
