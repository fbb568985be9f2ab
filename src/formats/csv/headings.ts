import type { Unit } from "../../base/compound-units.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit, resemblesUnit } from "../../base/units.js";
import { abbreviated, meaningsOf } from "./spellings.js";

const MEASURED: Dimension[] = ["time", "voltage", "current", "field", "conductivity", "currentDensity", "temperature"];

/** Whether a text is a unit and nothing else, in symbols or in words. "U (V)" is not, though its letters spell µV. */
export const isUnit = (text: string = ""): boolean =>
  /^(?!.*[^/] ?[([])./.test(text) && resemblesUnit(abbreviated(text));

/** Whether a heading says that its numbers are multiplied, or are logarithms. */
export const isScaled = (heading: string): boolean => /\d[eE^]|10[⁻⁰-⁹¹²³]|[x×]\s?10|\blog|\bl[gn]\b/.test(heading);

/** A heading such as V(out) or I(R1), with the unit that a circuit simulator gives it. */
export function probeIn(
  heading: string = "",
): { symbol: string; mayBeUnit?: "as written" | "in another case" } | undefined {
  const [, letter, name] = /^([VI])\(([^\s()]+)\)$/i.exec(heading) ?? [];
  if (!letter || isScaled(name) || /^[kmµu]?[VA](rms|pp|pk?|dc|ac|\/.*)$/i.test(name)) return undefined;
  const [symbol, dimension] = /v/i.test(letter) ? (["V", "voltage"] as const) : (["A", "current"] as const);
  if (meaningsOf(name, dimension).length === 0) return { symbol };
  return { symbol, mayBeUnit: findUnit(abbreviated(name), dimension) ? "as written" : "in another case" };
}

/** The ways to read a unit out of a heading: "E (kV/mm)", "E [kV/mm]", "E in kV/mm", "E / kV/mm", "E_kV_mm". */
export function unitCandidates(heading: string): string[] {
  const bracketed = [...heading.matchAll(/\[([^\]]+)\]|\(((?:[^()]|\([^()]*\))+)\)/g)].map(
    (match) => match[1] ?? match[2],
  );
  const tails = [...heading.matchAll(/[\s/_,:]+/g)].map((match) => heading.slice(match.index + match[0].length));
  const all = bracketed.length > 0 ? bracketed.reverse() : [...tails, ...(/(?<=^CH\d)[VA]$/.exec(heading) ?? [])];
  return isScaled(heading)
    ? []
    : all.map((symbol) => symbol.trim().replace(/_(per_)?| per /g, "/")).filter((symbol) => symbol !== "");
}

/** The unit that a heading gives to a column of this dimension. */
export function unitIn(heading: string, dimension: Dimension): Unit | undefined {
  const label = heading.replace(/^[#%]\s*/, "");
  const symbols = label === "" ? [] : [...unitCandidates(label), label];
  return symbols.map((symbol) => findUnit(abbreviated(symbol), dimension)).find((unit) => unit !== undefined);
}

/** What a heading's unit measures, if it is one that a table may hold. A lone letter may be a name. */
export function dimensionIn(heading: string = ""): Dimension | undefined {
  const symbols = [...unitCandidates(heading), ...(heading.length > 1 ? [heading] : [])];
  return MEASURED.find((dimension) => symbols.some((symbol) => meaningsOf(symbol, dimension).length > 0));
}

/** A heading without its unit, so that "CH1", "ch 1 (V)" and "1" are one channel. */
export function channelOf(heading: string): string {
  const probe = probeIn(heading);
  if (probe && !probe.mayBeUnit) return heading.toLowerCase();
  return heading
    .toLowerCase()
    .replace(/ *[([].*|(?<=^ch\d)v$/, "")
    .replace(/^(channel|ch|c)\W*(?=\d)/, "")
    .trim();
}
