import type { Unit } from "../../base/compound-units.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit } from "../../base/units.js";
import { abbreviated } from "./spellings.js";

/** The ways to read a unit out of a heading: "E (kV/mm)", "E [kV/mm]", "E in kV/mm", "E / kV/mm", "E_kV_mm". */
export function unitCandidates(heading: string): string[] {
  const bracketed = [...heading.matchAll(/\[([^\]]+)\]|\(((?:[^()]|\([^()]*\))+)\)/g)].map(
    (match) => match[1] ?? match[2],
  );
  const tails = [...heading.matchAll(/[\s/_,:]+/g)].map((match) => heading.slice(match.index + match[0].length));
  const scaled = /\d[eE^]|10[⁻⁰-⁹¹²³]|[x×]\s?10|\blog|\bl[gn]\b/.test(heading);
  const all = bracketed.length > 0 ? bracketed.reverse() : [...tails, ...(/(?<=^CH\d)[VA]$/.exec(heading) ?? [])];
  return scaled
    ? []
    : all.map((symbol) => symbol.trim().replace(/_(per_)?| per /g, "/")).filter((symbol) => symbol !== "");
}

/** The unit that a heading gives to a column of this dimension. */
export function unitIn(heading: string, dimension: Dimension): Unit | undefined {
  const label = heading.replace(/^[#%]\s*/, "");
  const symbols = label === "" ? [] : [...unitCandidates(label), label];
  return symbols.map((symbol) => findUnit(abbreviated(symbol), dimension)).find((unit) => unit !== undefined);
}

/** A heading without its unit, so that "CH1", "ch 1 (V)" and "1" are one channel. */
export function channelOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/ *[([].*|(?<=^ch\d)v$/, "")
    .replace(/^(channel|ch|c)\W*(?=\d)/, "")
    .trim();
}
