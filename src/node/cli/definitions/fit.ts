import { type Command, InvalidArgumentError } from "commander";
import { DIMENSION_NAMES, parseAmount } from "../../../base/amount.js";
import type { Dimension } from "../../../base/settings.js";
import { usualUnit } from "../../../base/units.js";
import { readConductivityPoints, type Specimen } from "../../../formats/csv/tables.js";
import { readBytes } from "../../host.js";
import { defineCommand, type SharedOptions, withOutput } from "../options.js";
import { runCommand } from "../run-command.js";

const positive =
  (dimension: Dimension) =>
  (text: string): number => {
    const parsed = parseAmount(text, dimension);
    if ("fault" in parsed || parsed.bare || !(parsed.value > 0))
      throw new InvalidArgumentError(
        `Give ${DIMENSION_NAMES[dimension]} with its unit, such as "2 ${usualUnit(dimension)}".`,
      );
    return parsed.value;
  };

export function addFit(program: Command): void {
  const command = defineCommand(program, "fit", "fit a1–a4, and an activation energy, to measured σ(E), J(E) or I(U)", [
    "studies/measured-fgm.csv",
  ])
    .argument("<data>", "a CSV or .xlsx file with units in its header")
    .option("--thickness <length>", "the specimen's thickness, for data against voltage", positive("length"))
    .option("--area <area>", "its electrode's area, for data of current", positive("area"));
  withOutput(command).action(async (path: string, options: SharedOptions & Specimen) => {
    const { runFit } = await import("../../../design/commands/fit.js");
    const warnings: string[] = [];
    const result = await runFit(
      path,
      readConductivityPoints(path, readBytes(path), (warning) => warnings.push(warning), options),
      warnings,
    );
    await runCommand(options, { command: "fit", subject: path, run: () => result });
  });
}
