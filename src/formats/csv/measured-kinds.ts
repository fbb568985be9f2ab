import type { Dimension } from "../../base/settings.js";
import { findUnit, unitsInOtherCase, usualUnit } from "../../base/units.js";
import { abbreviated } from "./spellings.js";

export const FIELD = { field: /^((electric[ _])?field([ _]?strength)?|E)(?![a-z])/i };
export const RESPONSE = {
  conductivity: /^(conductivity|sigma|σ|kappa|κ)(?![a-z])/i,
  currentDensity: /^(current[ _]?density|J)(?![a-z])/i,
};
export const VOLTAGE = { voltage: /^(voltage|U|V)(?![a-z])/i };
export const CURRENT = { current: /^(current|I)(?![a-z])/i };
export const TEMPERATURE = { temperature: /^temp(erature)?(?![a-z])/i };
export const CAUSES: Dimension[] = ["field", "voltage"];
export const EFFECTS: Dimension[] = ["conductivity", "currentDensity", "current"];
const MEASURED: Dimension[] = [...CAUSES, ...EFFECTS, "temperature"];

/** The plate that current was measured on against voltage, in SI. */
export interface Specimen {
  thickness?: number;
  area?: number;
}

/** Columns that the user names, by a heading or a number, with the unit that says what each holds. */
export type ToldColumns = [column: string, unit: string][];

export const measuredBy = (unit: string): Dimension | undefined =>
  MEASURED.find((dimension) => unit !== "" && findUnit(abbreviated(unit), dimension));

/** Why a unit cannot be that of a measured column. */
export function faultOfUnit(unit: string): string | undefined {
  if (measuredBy(unit)) return undefined;
  const lookalikes = MEASURED.flatMap((dimension) => unitsInOtherCase(unit, dimension));
  return lookalikes.length > 0
    ? `"${unit}" is not a unit, because letter case matters. Write ${lookalikes.join(" or ")}`
    : `"${unit}" is not the unit of a measured column. Use one such as ${MEASURED.map(usualUnit).join(", ")}`;
}
