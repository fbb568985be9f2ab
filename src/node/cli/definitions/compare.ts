import type { Command } from "commander";
import { MOST_CONTROL_VALUES } from "../../../design/study/schema/profile.js";
import { studyToRun } from "../../store/resumed-study.js";
import { defineCommand, type SharedOptions, wholeNumber, withResume, withStudy } from "../options.js";
import { runCommand } from "../run-command.js";

export function addCompare(program: Command): void {
  const command = defineCommand(
    program,
    "compare",
    "measure what adjoint, direct and finite-difference gradients cost",
    ["studies/joint.yaml --max-variables 16"],
  ).option("--max-variables <count>", "the most variables to measure", wholeNumber(1, MOST_CONTROL_VALUES), 256);
  withResume(withStudy(command)).action(async (path: string, options: SharedOptions & { maxVariables: number }) => {
    const { runCompare } = await import("../../../design/commands/compare.js");
    const study = studyToRun(path, "compare", options);
    const { maxVariables } = options;
    await runCommand(options, {
      command: "compare",
      subject: study,
      decisive: { maxVariables },
      run: (context) => runCompare(study, maxVariables, context),
    });
  });
}
