import type { Command } from "commander";
import { studyToRun } from "../../store/resumed-study.js";
import { defineCommand, repeated, type SharedOptions, wholeNumber, withStudy, withWorkers } from "../options.js";
import { runCommand } from "../run-command.js";

export function addSweep(program: Command): void {
  const command = defineCommand(program, "sweep", "solve over a range of one or two variables", [
    'studies/joint.yaml --vary "a2=0.5 kV/mm..0.9 kV/mm" --vary thickness --points 4',
  ])
    .requiredOption(
      "--vary <variable[=low..high]>",
      "a variable, over its bounds unless a range is given; once or twice",
      repeated,
    )
    .option("--points <count>", "points per variable", wholeNumber(2, 200), 11);
  withWorkers(withStudy(command)).action(
    async (path: string, options: SharedOptions & { vary: string[]; points: number }) => {
      const { runSweep, sweepAxes } = await import("../../../design/commands/sweep.js");
      const study = studyToRun(path, "sweep", options);
      const { vary, points } = options;
      const axes = sweepAxes(study, vary, points);
      await runCommand(options, {
        command: "sweep",
        subject: study,
        decisive: { vary, points },
        run: (context) => runSweep(study, axes, context),
      });
    },
  );
}
