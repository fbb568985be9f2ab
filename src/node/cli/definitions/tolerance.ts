import type { Command } from "commander";
import { InputError } from "../../../base/errors.js";
import { studyToRun } from "../../store/resumed-study.js";
import { defineCommand, type SharedOptions, wholeNumber, withSeed, withStudy, withWorkers } from "../options.js";
import { runCommand } from "../run-command.js";

export function addTolerance(program: Command): void {
  const command = defineCommand(program, "tolerance", "estimate the spread that manufacturing tolerances cause", [
    "studies/joint-tolerances.yaml --samples 20",
  ]).option("--samples <count>", "random designs that check the gradient's estimate", wholeNumber(2, 100_000), 100);
  withWorkers(withStudy(withSeed(command))).action(
    async (path: string, options: SharedOptions & { samples: number; seed?: number }) => {
      const { runTolerance } = await import("../../../design/commands/tolerance.js");
      const study = studyToRun(path, "tolerance", options);
      if (study.tolerances.length === 0)
        throw new InputError(
          `${path}: tolerances: there are none. Add some, such as tolerances: { a2: 5%, thickness: 0.2 mm }.`,
        );
      const { samples, seed } = options;
      await runCommand(options, {
        command: "tolerance",
        subject: study,
        decisive: { samples, seed },
        run: (context) => runTolerance(study, samples, seed ?? 1, context),
      });
    },
  );
}
