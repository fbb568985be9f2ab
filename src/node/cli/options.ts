import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { JobPlacement } from "../executors/batches.js";
import type { SlurmSettings } from "../executors/slurm-client.js";
import type { Destination } from "../store/run-folder.js";

export interface SharedOptions extends Destination, SlurmSettings {
  /** The whole command line. */
  words: string[];
  set?: string[];
  json?: boolean;
  executor?: JobPlacement["kind"];
  workers?: number;
}

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    const value = Number(text);
    if (!/^\d+$/.test(text) || value < least || value > most)
      throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
    return value;
  };

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function defineCommand(program: Command, name: string, description: string, examples: string[]): Command {
  const lines = examples.map((example) => `  fieldgrade ${name} ${example}`.trimEnd());
  return program
    .command(name)
    .description(description)
    .addHelpText("after", `\nExample:\n${lines.join("\n")}`);
}

export function withOutput(command: Command): Command {
  return command
    .option("--out <folder>", "the run folder (default: a new one under reports/)")
    .option("--overwrite", "replace an earlier run in that folder")
    .option("--json", "print the result as one JSON document, in SI units");
}

export function withStudy(command: Command): Command {
  return withOutput(
    command
      .argument("<study>", "a YAML or JSON study")
      .option("--set <path=value>", "change a key of the study; may be repeated", repeated),
  );
}

export function withResume(command: Command): Command {
  return command.addOption(
    new Option("--resume", "go on with the run in --out, or with this study's latest").conflicts("overwrite"),
  );
}

export function withWorkers(command: Command): Command {
  return withResume(command)
    .addOption(
      new Option("--executor <where>", "where independent jobs run").choices(["local", "slurm"]).default("local"),
    )
    .option("--workers <count>", "local workers (default: all cores)", wholeNumber(1, 1024))
    .option("--partition <name>", "Slurm's partition")
    .option("--account <name>", "Slurm's account")
    .option("--time <limit>", "Slurm's time limit per task, such as 30 or 2:00:00")
    .option("--memory <size>", "Slurm's memory per task, such as 2G");
}

export function withCheck(command: Command): Command {
  return command.option("--check", "solve again on a mesh twice as fine, with steps half as long");
}

export function withSeed(command: Command): Command {
  return command.option("--seed <number>", "the seed of the random points (default: 1)", wholeNumber(0, 2 ** 31));
}

export function jobPlacementOf({ executor, workers, partition, account, time, memory }: SharedOptions): JobPlacement {
  const settings = { partition, account, time, memory };
  if (executor === "slurm") return { kind: "slurm", ...settings };
  const stray = Object.entries(settings).find(([, value]) => value !== undefined);
  if (stray) throw new InputError(`--${stray[0]} is for Slurm. Add --executor slurm.`);
  return { kind: "local", workers: workers ?? availableParallelism() };
}
