import type { Dimension } from "../../base/settings.js";
import { findUnit, unitsInOtherCase } from "../../base/units.js";

const WORDS: [RegExp, string][] = [
  [/sec(ond)?s?\b/gi, "s"],
  [/volts?\b/gi, "V"],
  [/amp(ere)?s?\b/gi, "A"],
  [/\bkelvin\b/gi, "K"],
  [/^(deg\.? ?C|celsius|C)$/gi, "°C"],
  [/\bpico/gi, "p"],
  [/\bnano/gi, "n"],
  [/\bmicro/gi, "µ"],
  [/\bmilli/gi, "m"],
  [/\bkilo/gi, "k"],
  [/\bmega/gi, "M"],
];

/** "microseconds" as µs. */
export const abbreviated = (written: string): string =>
  WORDS.reduce((text, [word, symbol]) => text.replace(word, symbol), written);

/** The units that a heading's symbol can mean: itself or, if letter case is in doubt, all that differ from it in case alone. */
export function meaningsOf(written: string, dimension: Dimension, isCaseLost: boolean = false): string[] {
  const symbol = abbreviated(written);
  const others = unitsInOtherCase(symbol, dimension);
  return findUnit(symbol, dimension) && !(isCaseLost && symbol === written && others.length > 1) ? [symbol] : others;
}
