import Papa from "papaparse";
import { siUnit } from "../base/units.js";
import type { Fields } from "../formats/run/fields.js";
import type { Numbers, RunInfo } from "../formats/run/results.js";
import type { AnyRun } from "../formats/run/stored-run.js";
import { pieceOfEach } from "./content/along-curve.js";
import { profileRows } from "./content/behaviour.js";
import { dimensionOf } from "./content/wording.js";

type Row = Record<string, string | number | boolean | undefined>;

const labelled = (name: string, symbol: string): string => (symbol ? `${name} (${symbol})` : name);

/** Keys with their SI unit, so that a column says what it holds. */
function withUnits(info: RunInfo, design: Numbers, quantities: Numbers = {}): Row {
  return Object.fromEntries([
    ...info.variables
      .filter(({ name }) => name in design)
      .map(({ name, dimension }) => [labelled(name, siUnit(dimension)), design[name]]),
    ...Object.entries(quantities).map(([name, value]) => [labelled(name, siUnit(dimensionOf(info, name))), value]),
  ]);
}

/** They come last in a row, so that the other columns keep the places that they were released with. */
function errorColumns(info: RunInfo, errors: Numbers = {}): Row {
  return Object.fromEntries(
    Object.entries(errors).map(([name, error]) => [
      labelled(`error of ${name}`, siUnit(dimensionOf(info, name))),
      error,
    ]),
  );
}

/** All that single precision holds. `toPrecision` would take most of the time of a large table. */
function toSevenDigits(value: number): number {
  const places = 6 - Math.floor(Math.log10(Math.abs(value)));
  if (!(places >= 0 && places <= 22)) return Number(value.toPrecision(7));
  return Math.round(value * 10 ** places) / 10 ** places;
}

function interfaceRows(designs: [string, Fields][]): Row[] {
  const columnsOf = ({ profile }: Fields): string[] =>
    profile?.times.map((time) => `field at ${Number(time.toPrecision(9))} s (V/m)`) ?? [];
  const hasPieces = designs.some(([, { profile }]) => (profile?.pieces?.length ?? 1) > 1);
  return designs.flatMap(([design, fields]) => {
    const { profile, case: loadCase } = fields;
    if (!profile) return [];
    const [columns, rows, pieceOf] = [columnsOf(fields), profileRows(profile), pieceOfEach(profile)];
    return profile.positions.map((position, i) => {
      const row: Row = { design, case: loadCase, curve: profile.curve, "distance (m)": position };
      for (let n = 0; n < rows.length; n++) row[columns[n]] = toSevenDigits(rows[n][i]);
      // The first row names the times of all designs, so that the piece comes last and moves no other column.
      if (i === 0) for (const column of designs.flatMap(([, own]) => columnsOf(own))) row[column] ??= undefined;
      if (hasPieces) row.piece = pieceOf[i] + 1;
      return row;
    });
  });
}

function tablesOf({ info, result, iterations, designs }: AnyRun): Record<string, Row[]> {
  const tables: Record<string, Row[]> = {
    iterations: iterations.map(({ design, quantities, ...rest }) => ({
      ...rest,
      ...withUnits(info, design, quantities),
    })),
    history: designs().flatMap(([design, { histories }]) =>
      histories.flatMap((history) =>
        history.times.map((time, n) => ({
          design,
          case: history.case,
          "time (s)": time,
          ...Object.fromEntries(Object.entries(history.voltages).map(([name, values]) => [`${name} (V)`, values[n]])),
          "Joule power (W)": history.power[n],
          ...(history.hottest && { "hottest (K)": history.hottest[n] }),
        })),
      ),
    ),
    interface: interfaceRows(designs()),
  };
  if (!result) return tables;
  if ("gradients" in result) {
    const byName = (name: string): Row =>
      Object.fromEntries(
        Object.entries(result.gradients).map(([quantity, gradient]) => [`d ${quantity} (SI)`, gradient[name]]),
      );
    tables.gradients = info.variables.map(({ name }) => ({ variable: name, ...byName(name) }));
  }
  if ("points" in result)
    tables.sweep = result.points.map(({ design, quantities, errors, failure }) => ({
      ...withUnits(info, design, quantities),
      failure,
      ...errorColumns(info, errors),
    }));
  if ("front" in result)
    tables.front = result.front.map(({ design, quantities, errors, study }) => ({
      study,
      ...withUnits(info, design, quantities),
      ...errorColumns(info, errors),
    }));
  if ("rows" in result)
    tables.cost = [...(result.own ?? []), ...result.rows].map(({ spread, ...row }) => ({
      ...row,
      fastest: spread?.[0],
      slowest: spread?.[1],
    }));
  if ("spreads" in result) {
    const sampleAt = (i: number): Numbers =>
      Object.fromEntries(
        Object.entries(result.spreads).map(([name, { sampled }]) => [name, sampled?.values[i] as number]),
      );
    tables.samples = Array.from({ length: result.samples }, (_, i) => withUnits(info, {}, sampleAt(i)));
  }
  return tables;
}

/** A run's numbers as CSV, by the table's name. A text that a spreadsheet would take for a formula gets an apostrophe. */
export function* csvTablesOf(run: AnyRun): Generator<[name: string, text: string]> {
  for (const [name, rows] of Object.entries(tablesOf(run))) {
    const keys = new Set<string>();
    for (const row of rows) for (const key in row) keys.add(key);
    if (rows.length === 0) continue;
    // Numbers need neither quotes nor apostrophes.
    const cellOf = (value: Row[string]): string =>
      typeof value === "number" ? String(value) : Papa.unparse([[value]], { escapeFormulae: /^[=+\-@\t\r]/ });
    const header = [...keys];
    const lines = [header.map(cellOf), ...rows.map((row) => header.map((key) => cellOf(row[key])))];
    yield [name, `\ufeff${lines.map((cells) => `${cells.join(",")}\r\n`).join("")}`];
  }
}
