/** How a formula's text differs from a drawing's: numbers carry units, and quantities may name a load case. */

import {
  type CompoundUnit,
  compoundSymbolOf,
  compoundUnitOf,
  dimensionWith,
  exponentsOf,
} from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import { findUnit } from "../../base/units.js";
import { type Dialect, OF_DRAWINGS } from "../../device/drawing/expression.js";

const SIMPLE = String.raw`[\p{L}%°º]+(?:[²³]|\^?-?\d+(?:\.\d+)?)?`;
/** A simple unit that is not the beginning of a longer name or of a call. */
const FACTOR = String.raw`${SIMPLE}(?![\p{L}\p{N}_@[(])`;
const FIRST = new RegExp(`^ *(?:1/)?${FACTOR}`, "u");
const FURTHER = new RegExp(String.raw`^(?:[/·⋅*]${FACTOR}|/\(${SIMPLE}(?:[·⋅*]${SIMPLE})+\))`, "u");

export function unitInFormula(symbol: string): CompoundUnit | undefined {
  const celsius = findUnit(symbol, "temperature");
  return celsius ? { ...celsius, exponents: exponentsOf("temperature") } : compoundUnitOf(symbol);
}

/** As many factors as make a unit. One that `isKnown` as a name of the study ends it, so that 100 kV/d divides by d. */
function unitAt(rest: string, isKnown: (name: string) => boolean): string {
  let unit = FIRST.exec(rest)?.[0] ?? "";
  if (unit && !unitInFormula(unit.trim())) {
    const mend = isKnown(unit.trim())
      ? "Put * before it"
      : "Write one such as mm, kV/mm or W, and mind the letter case";
    throw new InputError(`"${unit.trim()}" follows a number, and is not a unit. ${mend}`);
  }
  for (
    let next = unit && FURTHER.exec(rest.slice(unit.length))?.[0];
    next;
    next = FURTHER.exec(rest.slice(unit.length))?.[0]
  ) {
    const longer = compoundUnitOf((unit + next).trim());
    const name = /[²³·⋅]/.test(next) ? undefined : next.match(/\p{L}+\d*/gu)?.find(isKnown);
    if (longer && name && !compoundSymbolOf(dimensionWith(longer.exponents)))
      throw new InputError(
        `"${name}" in "${(unit + next).trim()}" could be a unit or the name in the study. For the name, put spaces around ${next[0]}. For the unit, rename it`,
      );
    if (!longer || name) break;
    unit += next;
  }
  return unit;
}

export function formulaDialect(isKnown: (name: string) => boolean, cases: string[]): Dialect {
  const longestFirst = cases.toSorted((a, b) => b.length - a.length);
  return {
    functions: [...OF_DRAWINGS.functions, "min", "max", "abs", "exp", "log"],
    named: "a name",
    advice:
      "Use quantities, dimensions, numbers with a decimal point and a unit such as 21 kV/mm, + - * / ^, brackets, min, max, abs, sqrt, exp and log",
    unitAt: (rest) => unitAt(rest, isKnown),
    // A case may have a hyphen or a space in its name.
    suffixAt: (rest) => {
      const word = /^@[\p{L}\p{N}_]*/u.exec(rest)?.[0] ?? "";
      const known = word && longestFirst.find((name) => rest.startsWith(`@${name}`) && name.length >= word.length - 1);
      return known ? `@${known}` : word;
    },
  };
}
