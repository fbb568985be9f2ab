import type { Command } from "commander";
import { readConductivityPoints } from "../../formats/csv/tables.js";
import { conduct } from "../conduct.js";
import { defineCommand, type SharedOptions, withOutput } from "../options.js";

export function addFit(program: Command): void {
  const command = defineCommand(program, "fit", "fit a1–a4 to measured σ(E) or J(E)", ["studies/measured-fgm.csv"]);
  withOutput(command.argument("<data>", "a CSV file with units in its header")).action(
    async (path: string, options: SharedOptions) => {
      const { runFit } = await import("../../commands/fit.js");
      const warnings: string[] = [];
      const result = await runFit(
        path,
        readConductivityPoints(path, (warning) => warnings.push(warning)),
        warnings,
      );
      await conduct(options, { command: "fit", subject: path, run: () => result });
    },
  );
}
