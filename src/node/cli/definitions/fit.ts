import { type Command, InvalidArgumentError } from "commander";
import { DIMENSION_NAMES, parseAmount } from "../../../base/amount.js";
import type { Dimension } from "../../../base/settings.js";
import { usualUnit } from "../../../base/units.js";
import { faultOfUnit, type Specimen, type ToldColumns } from "../../../formats/csv/measured-kinds.js";
import { readConductivityPoints } from "../../../formats/csv/tables.js";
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

function withColumn(text: string, earlier: ToldColumns = []): ToldColumns {
  const [, column, unit] = /^(.*\S)\s*=\s*(\S.*)$/.exec(text.trim().normalize("NFC")) ?? [];
  if (!column) throw new InvalidArgumentError("Give a heading or a number from 1, then = and a unit, such as 2=kV.");
  const fault = faultOfUnit(unit);
  if (fault) throw new InvalidArgumentError(`${fault}.`);
  return [...earlier, [column, unit]];
}

export function addFit(program: Command): void {
  const command = defineCommand(program, "fit", "fit a1–a4, and an activation energy, to measured σ(E), J(E) or I(U)", [
    "studies/measured-fgm.csv",
  ])
    .argument("<data>", "a CSV or .xlsx file of the measured points")
    .option(
      "--column <column=unit>",
      "what a column holds, by its heading or number, such as 2=kV; repeatable",
      withColumn,
    )
    .option("--thickness <length>", "the specimen's thickness, for data against voltage", positive("length"))
    .option("--area <area>", "its electrode's area, for data of current", positive("area"));
  withOutput(command).action(async (path: string, options: SharedOptions & Specimen & { column?: ToldColumns }) => {
    const { runFit } = await import("../../../design/commands/fit.js");
    const warnings: string[] = [];
    const result = await runFit(
      path,
      readConductivityPoints(path, readBytes(path), (warning) => warnings.push(warning), options, options.column),
      warnings,
    );
    await runCommand(options, { command: "fit", subject: path, run: () => result });
  });
}
