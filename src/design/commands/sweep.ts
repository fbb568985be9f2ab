import { parseAmount } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import { fromShare } from "../../base/ranges.js";
import { formatValue } from "../../base/units.js";
import { linearSpace } from "../../base/vectors.js";
import type { SweepResult } from "../../formats/run/results.js";
import { suggest } from "../study/schema/place.js";
import { designOf, type Study, type Variable } from "../study/study.js";
import { type RunContext, runJobs, statusOf } from "./context.js";

const MOST_WARNINGS = 4;

export interface SweepAxis {
  variable: Variable;
  values: number[];
}

/** Reads "a2" or "a2=0.5 kV/mm..0.9 kV/mm". Without a range, the variable's bounds are swept. */
export function sweepAxes({ variables }: Study, written: string[], points: number): SweepAxis[] {
  const axes = written.map((entry) => {
    const [name, range] = entry.split("=").map((part) => part.trim());
    const variable = variables.find((candidate) => candidate.name === name);
    const entries = variables.filter(({ group }) => group === name);
    if (!variable && entries.length > 0)
      throw new InputError(`--vary ${entry}: that has several values. Name one, such as --vary "${entries[0].name}".`);
    if (!variable)
      throw new InputError(
        `--vary ${entry}: the study has no such variable. ${suggest(
          name,
          variables.map((known) => known.name),
        )}`,
      );
    const ends = (range?.split("..") ?? [variable.min, variable.max]).map((end) =>
      parseAmount(end, variable.dimension),
    );
    const [min, max] = ends.map((end) => {
      if ("fault" in end) throw new InputError(`--vary ${entry}: each end of the range ${end.fault}.`);
      return end.value;
    });
    if (ends.length !== 2 || !(min < max) || (variable.log && min <= 0))
      throw new InputError(`--vary ${entry}: write the range as LOW..HIGH, with LOW below HIGH.`);
    return {
      variable,
      values: linearSpace(0, 1, points).map((share) => fromShare({ min, max, log: variable.log }, share)),
    };
  });
  if (axes.length > 2 || axes[0]?.variable === axes[1]?.variable)
    throw new InputError("--vary: name one variable, or two different ones, such as --vary a2 --vary thickness.");
  return axes;
}

export async function runSweep(study: Study, axes: SweepAxis[], context: RunContext): Promise<SweepResult> {
  const swept = axes.map(({ variable }) => variable);
  const grid = axes.reduce<number[][]>(
    (rows, { values }) => rows.flatMap((row) => values.map((value) => [...row, value])),
    [[]],
  );
  const jobs = grid.map((point, i) => ({
    name: `point-${i + 1}`,
    kind: "solve" as const,
    values: study.variables.map((variable) => point[swept.indexOf(variable)] ?? variable.start),
  }));
  const outcomes = await runJobs(context, jobs);
  const points = outcomes.map(({ result, errors, failure }, i) => ({
    design: designOf(swept, grid[i]),
    quantities: result,
    errors,
    failure,
  }));
  const pointWarnings = outcomes.flatMap(({ result, warnings = [] }, i) => {
    const where = swept.map(({ name, dimension }, k) => `${name} = ${formatValue(grid[i][k], dimension)}`);
    const disorders = study.limits
      .filter(({ name, value }) => study.quantities[name]?.internal && (result?.[name] ?? Infinity) < value)
      .map(({ name }) => `This design does not keep variables.${name}.`);
    return [...disorders, ...warnings].map((warning) => `At ${where.join(", ")}: ${warning}`);
  });
  const failed = points.filter(({ failure }) => failure);
  return {
    status: statusOf(context, failed.length),
    axes: axes.map(({ variable, values }) => ({ name: variable.name, values })),
    points,
    warnings: [
      ...study.warnings,
      ...pointWarnings.slice(0, MOST_WARNINGS),
      ...(pointWarnings.length > MOST_WARNINGS
        ? [
            `${pointWarnings.length - MOST_WARNINGS} more warnings are left out. The errors of all points are in tables/sweep.csv.`,
          ]
        : []),
      ...(failed.length > 0
        ? [`${failed.length} of ${points.length} points have no result. The first: ${failed[0].failure}`]
        : []),
    ],
  };
}
