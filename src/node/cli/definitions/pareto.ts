import type { Command } from "commander";
import type { ParetoOptions } from "../../../design/commands/pareto.js";
import { studyToRun } from "../../store/resumed-study.js";
import { defineCommand, type SharedOptions, wholeNumber, withStudy, withWorkers } from "../options.js";
import { runCommand } from "../run-command.js";

export function addPareto(program: Command): void {
  const command = defineCommand(program, "pareto", "trace the front of the objective against the losses", [
    'studies/joint.yaml --points 3 --from "60 mJ" --to "150 mJ"',
  ])
    .option("--points <count>", "points on the front", wholeNumber(2, 200), 12)
    .option("--against <quantity>", "the quantity to trade against (default: the study's losses)")
    .option("--from <amount>", "its lowest limit (default: just above the lowest that can be reached)")
    .option("--to <amount>", "its highest limit (default: its value without a limit)");
  withWorkers(withStudy(command)).action(async (path: string, options: SharedOptions & ParetoOptions) => {
    const [{ paretoPlan, runPareto }, { checkOptimizable }] = await Promise.all([
      import("../../../design/commands/pareto.js"),
      import("../../../design/commands/optimize.js"),
    ]);
    const study = studyToRun(path, "pareto", options);
    checkOptimizable(study);
    const { points, against, from, to } = options;
    const plan = paretoPlan(study, options);
    await runCommand(options, {
      command: "pareto",
      subject: study,
      decisive: { points, against, from, to },
      run: (context) => runPareto(study, plan, context),
    });
  });
}
