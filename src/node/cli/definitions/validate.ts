import type { Command } from "commander";
import { defineCommand, type SharedOptions, withOutput } from "../options.js";
import { runCommand } from "../run-command.js";

export function addValidate(program: Command): void {
  const command = defineCommand(program, "validate", "reproduce the method's paper, and measured discharges in air", [
    "",
  ]);
  withOutput(command.option("--paper-size", "use a joint mesh of the paper's 52,000 nodes")).action(
    async (options: SharedOptions & { paperSize?: boolean }) => {
      const { PAPER_REFINEMENT, runValidate } = await import("../../../design/commands/validate.js");
      const { withMeasurements } = await import("../../../design/commands/measurements.js");
      const { paperSize } = options;
      await runCommand(options, {
        command: "validate",
        subject: "paper",
        decisive: { paperSize },
        run: ({ listener }) => withMeasurements(runValidate(paperSize ? PAPER_REFINEMENT : 1, listener)),
      });
    },
  );
}
