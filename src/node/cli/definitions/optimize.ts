import { type Command, Option } from "commander";
import { InputError } from "../../../base/errors.js";
import { checkOptimizer, type OptimizeOptions } from "../../../design/commands/optimize.js";
import { nameOf } from "../../../design/study/load.js";
import { OPTIMIZERS, type OptimizerName } from "../../../formats/run/results.js";
import { studyToRun } from "../../store/resumed-study.js";
import { resumedRun } from "../../store/run-folder.js";
import { defineCommand, type SharedOptions, wholeNumber, withSeed, withStudy, withWorkers } from "../options.js";
import { runCommand } from "../run-command.js";

export function addOptimize(program: Command): void {
  const command = defineCommand(program, "optimize", "find the best design within the bounds and limits", [
    'studies/joint.yaml --set "constraints.losses.max=120 mJ"',
  ])
    .addOption(
      new Option(
        "--optimizer <name>",
        "default: sqp with limits, maxima or several cases, otherwise lbfgsb; cg and nelder-mead are for comparison",
      ).choices(OPTIMIZERS),
    )
    .option("--robust", "optimize the worst of the governing tolerance corners")
    .option("--starts <count>", "start from this many points and show the distinct optima", wholeNumber(2, 10_000));
  withWorkers(withStudy(withSeed(command))).action(
    async (path: string, options: SharedOptions & Partial<OptimizeOptions>) => {
      const { checkOptimizable, defaultOptimizer, runOptimize } = await import("../../../design/commands/optimize.js");
      const study = studyToRun(path, "optimize", options);
      checkOptimizable(study);
      const { robust, starts, seed } = options;
      // A run goes on with the optimizer that it began with.
      const earlier = resumedRun(options, { command: "optimize", name: nameOf(path) })?.options.optimizer as
        | OptimizerName
        | undefined;
      const optimizer = options.optimizer ?? earlier ?? defaultOptimizer(study, robust);
      checkOptimizer(study, optimizer);
      if (robust && study.tolerances.length === 0)
        throw new InputError(`${path}: tolerances: --robust needs them. Add some, such as tolerances: { a2: 5% }.`);
      if (options.executor === "slurm" && !starts)
        throw new InputError(
          "--executor slurm spreads several starts, and one optimization has no independent jobs. Add --starts.",
        );
      const decisive = { optimizer, robust, starts, seed };
      await runCommand(options, {
        command: "optimize",
        subject: study,
        decisive,
        run: (context) => runOptimize(study, decisive, context),
      });
    },
  );
}
