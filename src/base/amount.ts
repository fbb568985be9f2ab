import type { Dimension } from "./settings.js";
import { findUnit, toSi, unitsInOtherCase, usualUnit } from "./units.js";

export type Amount = { value: number; bare: boolean } | { fault: string };

export const DIMENSION_NAMES: Record<Dimension, string> = {
  number: "a plain number",
  length: "a length",
  area: "an area",
  time: "a time",
  frequency: "a frequency",
  angle: "an angle",
  voltage: "a voltage",
  field: "a field strength",
  conductivity: "a conductivity",
  permittivity: "a permittivity",
  currentDensity: "a current density",
  energy: "an energy",
  power: "a power",
  temperature: "a temperature",
  charge: "a charge",
  current: "a current",
  capacitance: "a capacitance",
  thermalConductivity: "a thermal conductivity",
  heatCapacity: "a heat capacity per volume",
  heatTransfer: "a heat transfer coefficient",
  heatFlux: "a heat flux",
  pressure: "a pressure",
  perKelvin: "a rate per kelvin",
  activationEnergy: "an activation energy",
};

export const dimensionName = (dimension: Dimension): string =>
  DIMENSION_NAMES[dimension] ?? `an amount in ${usualUnit(dimension)}`;

export function unknownUnit(symbol: string, dimension: Dimension): string {
  const lookalikes = unitsInOtherCase(symbol, dimension);
  if (lookalikes.length > 0)
    return `"${symbol}" is not a unit, because letter case matters. Write ${lookalikes.join(" or ")}`;
  const mend = dimension === "number" ? "Leave it out" : `Use one such as ${usualUnit(dimension)}`;
  return `"${symbol}" is not a unit of ${dimensionName(dimension).replace(/^an? /, "")}. ${mend}`;
}

/** A number or a text such as "0.7 kV/mm" or "0,7 kV/mm", in SI. */
export function parseAmount(raw: unknown, dimension: Dimension): Amount {
  const expected = {
    fault: `must be ${dimensionName(dimension)}, such as "${`2.5 ${usualUnit(dimension)}`.trim()}"`,
  };
  if (typeof raw === "number") return Number.isFinite(raw) ? { value: raw, bare: true } : expected;
  if (typeof raw !== "string") return expected;
  const match = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+))([eE][+-]?\d+)?\s*([^\d.,].*|1\/.*)?$/.exec(
    raw.trim().replace(/[−–]/g, "-"),
  );
  if (!match) return expected;
  const [, digits, exponent = "", written = ""] = match;
  const symbol = written.trim();
  if (!exponent && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    return { fault: `"${digits}" is ambiguous. Write ${digits.replace(",", ".")} or ${digits.replace(",", "")}` };
  }
  if (/^\d/.test(symbol) && !symbol.startsWith("1/")) return { fault: `"${raw}" has a space in its number. Remove it` };
  const unit = findUnit(symbol, dimension);
  if (!unit) return { fault: unknownUnit(symbol, dimension) };
  const value = toSi(Number(digits.replace(",", ".") + exponent), unit);
  return Number.isFinite(value) ? { value, bare: symbol === "" } : expected;
}
