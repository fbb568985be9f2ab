import { DIMENSION_NAMES } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import type { Dimension } from "../../base/settings.js";
import type { Warn } from "../text.js";
import { type Column, readColumns, type TableColumns, warnOfBareColumns } from "./columns.js";
import { measuredAdvice } from "./measured-advice.js";
import {
  CAUSES,
  CURRENT,
  EFFECTS,
  FIELD,
  measuredBy,
  RESPONSE,
  type Specimen,
  TEMPERATURE,
  type ToldColumns,
  VOLTAGE,
} from "./measured-kinds.js";
import { splitRows, tableText } from "./rows.js";
import { type FoundColumn, Sheet, type WantedColumn } from "./sheet.js";

const MOST_LINES = 50_000;

function temperatureIn(headings: string[]): number | undefined {
  // A hyphen right after a name, as in "J-40C", is no minus sign.
  const [, minus, number, unit] =
    /((?<![\p{L}\d)\]])[-–]|−)?(\d+(?:[.,]\d+)?) ?(°C|ºC|degC|C|K)\b/u.exec(headings.join(" ")) ?? [];
  if (number === undefined) return undefined;
  return (minus ? -1 : 1) * Number(number.replace(",", ".")) + (unit === "K" ? 0 : 273.15);
}

/** The column of the cause, those of the effect, and perhaps one of temperatures. Several effects have `levels` instead. */
function choose(sheet: Sheet, told: ToldColumns, isFit: boolean): { found: FoundColumn[]; levels: number[] } {
  const choice = isFit ? "--column" : "the key columns";
  const given = told.map(([name, unit]) => {
    const dimension = measuredBy(unit) as Dimension;
    return sheet.column(sheet.indexOf(name, dimension), dimension, unit);
  });
  const taken = given.map(({ index }) => index);
  const twice = taken.find((index, k) => taken.indexOf(index) < k);
  if (twice !== undefined) throw sheet.refusal(`column ${twice + 1} is named twice`);
  const toldOf = (dimensions: Dimension[]): FoundColumn[] =>
    given.filter(({ dimension }) => dimensions.includes(dimension));
  const has = (wanted: WantedColumn): boolean => sheet.candidates(wanted, taken).length > 0;
  const one = (dimensions: Dimension[], wanted: WantedColumn): FoundColumn => {
    const own = toldOf(dimensions);
    if (own.length > 1)
      throw sheet.refusal(
        `columns ${own.map(({ index }) => index + 1).join(" and ")} are both told to hold ${dimensions.map((dimension) => DIMENSION_NAMES[dimension]).join(" or ")}. Name one`,
      );
    return own[0] ?? sheet.single(sheet.candidates(wanted, taken), wanted, choice);
  };
  const cause = one(CAUSES, !has(FIELD) && has(VOLTAGE) ? { ...VOLTAGE, ...FIELD } : FIELD);
  const effect = !has(RESPONSE) && has(CURRENT) ? CURRENT : RESPONSE;
  const series = toldOf(EFFECTS).length > 0 ? toldOf(EFFECTS) : sheet.candidates(effect, taken);
  const levels = series.flatMap(({ index }) => temperatureIn(sheet.headings[index]) ?? []);
  const isTemperatureTold = toldOf(["temperature"]).length > 0;
  if (isTemperatureTold && !isFit)
    throw sheet.refusal("a table law takes no column of temperatures. `fieldgrade fit` does");
  const isAlike = series.every(({ dimension }) => dimension === series[0].dimension);
  if (isFit && !isTemperatureTold && isAlike && series.length > 1 && levels.length === series.length)
    return { found: [cause, ...series], levels };
  const temperature = isFit && (isTemperatureTold || has(TEMPERATURE)) ? [one(["temperature"], TEMPERATURE)] : [];
  return { found: [cause, one(EFFECTS, effect), ...temperature], levels: [] };
}

/** Bare numbers are SI, unless they are far too small for that. */
function checkBareColumns(sheet: Sheet, found: FoundColumn[], columns: Column[], isFit: boolean): void {
  const [field, , temperature] = columns;
  if (field.dimension === "field" && field.assumedSi && field.values.every((value) => Math.abs(value) < 1e4))
    throw sheet.refusal("the fields have no unit and are too small for V/m");
  if (
    temperature?.dimension === "temperature" &&
    temperature.assumedSi &&
    temperature.values.some((value) => value < 200)
  )
    throw new InputError(
      `${sheet.path}: the temperatures have no unit. If they are in °C, add --column ${found[2].index + 1}=degC.`,
    );
  warnOfBareColumns(sheet, found, `Say otherwise with ${isFit ? "--column" : "the key columns"}`);
}

/**
 * A column of fields, one of σ or J and, with a specimen, one of temperatures if the file gives them: in a column, or
 * in the headings of several series.
 */
export function measuredColumns(
  path: string,
  bytes: Uint8Array,
  warn: Warn,
  told: ToldColumns,
  specimen?: Specimen,
): TableColumns {
  const source = splitRows(path, tableText(path, bytes, warn), MOST_LINES);
  const sheet = new Sheet(path, source, warn, (own) => measuredAdvice(own, told, specimen));
  const { found, levels } = choose(sheet, told, specimen !== undefined);
  const isSure = found.every(({ index }) => told.some(([name]) => name === String(index + 1)));
  const read = readColumns(sheet, found, { isSure });
  const { thickness, area } = specimen ?? {};
  const [first, second] = read.columns;
  const needs = [first.dimension === "voltage", second.dimension === "current"];
  const flags = ["--thickness", "--area"];
  const lacking = flags.filter((_, k) => needs[k] && ![thickness, area][k]);
  if (lacking.length > 0)
    throw new InputError(
      `${path}: its ${needs[0] ? "voltages" : "currents"} need the specimen's size. ${specimen ? "Add" : "Fit a law with `fieldgrade fit`, adding"} ${lacking.join(" and ")}, such as --thickness "1 mm" --area "20 cm²".`,
    );
  for (const flag of flags.filter((_, k) => !needs[k] && [thickness, area][k]))
    warn(`${path}: ${flag} is not used, since the file needs none.`);
  const columns = read.columns.map((column): Column => {
    const [dimension, size] =
      column.dimension === "voltage"
        ? (["field", thickness] as const)
        : (["currentDensity", column.dimension === "current" && area] as const);
    return size ? { ...column, dimension, values: column.values.map((value) => value / size) } : column;
  });
  checkBareColumns(sheet, found, columns, specimen !== undefined);
  if (levels.length === 0) return { ...read, columns };
  const temperatures = levels.flatMap((level) => read.lines.map(() => level));
  return {
    lines: levels.flatMap(() => read.lines),
    columns: [
      { ...columns[0], values: levels.flatMap(() => columns[0].values) },
      { ...columns[1], values: columns.slice(1).flatMap(({ values }) => values) },
      { dimension: "temperature", values: temperatures, assumedSi: false },
    ],
  };
}
