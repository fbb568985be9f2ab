/** Units that are products of powers of simple ones, such as kV/µs, which formulas take and give. */

import type { Dimension, NamedDimension } from "./settings.js";

/** SI value = number · 10^power · factor + offset. The power of ten is kept apart so that 0.7 kV/mm is exact. */
export interface Unit {
  power: number;
  factor: number;
  offset: number;
}

const BASES = ["V", "A", "m", "s", "K"];
/** The exponent of each of V, A, m, s and K. */
export type Exponents = number[];

export const PLAIN: Exponents = [0, 0, 0, 0, 0];

export const PREFIXES = { f: -15, p: -12, n: -9, µ: -6, m: -3, c: -2, "": 0, k: 3, M: 6, G: 9 };

/** Where two have the same exponents, a formula gives the first. */
const EXPONENTS: Record<NamedDimension, Exponents> = {
  number: PLAIN,
  angle: PLAIN,
  length: [0, 0, 1, 0, 0],
  area: [0, 0, 2, 0, 0],
  time: [0, 0, 0, 1, 0],
  frequency: [0, 0, 0, -1, 0],
  voltage: [1, 0, 0, 0, 0],
  field: [1, 0, -1, 0, 0],
  conductivity: [-1, 1, -1, 0, 0],
  permittivity: [-1, 1, -1, 1, 0],
  currentDensity: [0, 1, -2, 0, 0],
  energy: [1, 1, 0, 1, 0],
  activationEnergy: [1, 1, 0, 1, 0],
  power: [1, 1, 0, 0, 0],
  temperature: [0, 0, 0, 0, 1],
  charge: [0, 1, 0, 1, 0],
  current: [0, 1, 0, 0, 0],
  capacitance: [-1, 1, 0, 1, 0],
  thermalConductivity: [1, 1, -1, 0, -1],
  heatCapacity: [1, 1, -3, 1, -1],
  heatTransfer: [1, 1, -2, 0, -1],
  heatFlux: [1, 1, -2, 0, 0],
  pressure: [1, 1, -3, 1, 0],
  perKelvin: [0, 0, 0, 0, -1],
};

export type CompoundUnit = Unit & { exponents: Exponents };

const PREFIXED: Record<string, Exponents> = {
  V: EXPONENTS.voltage,
  A: EXPONENTS.current,
  m: EXPONENTS.length,
  s: EXPONENTS.time,
  Hz: EXPONENTS.frequency,
  W: EXPONENTS.power,
  J: EXPONENTS.energy,
  C: EXPONENTS.charge,
  F: EXPONENTS.capacitance,
  Pa: EXPONENTS.pressure,
  S: [-1, 1, 0, 0, 0],
  Ω: [1, -1, 0, 0, 0],
  ohm: [1, -1, 0, 0, 0],
};
const UNPREFIXED: Record<string, [Exponents, factor: number]> = {
  K: [EXPONENTS.temperature, 1],
  "%": [PLAIN, 0.01],
  bar: [EXPONENTS.pressure, 1e5],
  rad: [PLAIN, 1],
  deg: [PLAIN, Math.PI / 180],
  "°": [PLAIN, Math.PI / 180],
  in: [EXPONENTS.length, 0.0254],
  mil: [EXPONENTS.length, 2.54e-5],
  min: [EXPONENTS.time, 60],
  h: [EXPONENTS.time, 3600],
  d: [EXPONENTS.time, 86400],
};
const SIMPLE = new Map<string, CompoundUnit>([
  ...Object.entries(PREFIXED).flatMap(([symbol, exponents]) =>
    Object.entries(PREFIXES).map(([prefix, power]): [string, CompoundUnit] => [
      prefix + symbol,
      { power, factor: 1, offset: 0, exponents },
    ]),
  ),
  ...Object.entries(UNPREFIXED).map(([symbol, [exponents, factor]]): [string, CompoundUnit] => [
    symbol,
    { power: 0, factor, offset: 0, exponents },
  ]),
]);

export const productOf = (a: Exponents, b: Exponents, powerOfB: number = 1): Exponents =>
  a.map((exponent, k) => Number((exponent + powerOfB * b[k]).toFixed(9)) + 0);

export const areSameExponents = (a: Exponents, b: Exponents): boolean => a.every((exponent, k) => exponent === b[k]);

/** Reads one such as W/(m²·K) or kV/mm^0.5. */
export function compoundUnitOf(symbol: string): CompoundUnit | undefined {
  const spelled = symbol
    .normalize("NFKC")
    .replace(/−/g, "-")
    .replace(/(?<!\p{L})[uμ](?=\p{L})/gu, "µ")
    .replace(/\/\(([^()/]+)\)/g, (_, below: string) => `/${below.replace(/[·⋅*]/g, "/")}`)
    .replace(/^1\//, "/");
  const whole: CompoundUnit = { power: 0, factor: 1, offset: 0, exponents: PLAIN };
  for (const part of spelled.split(/(?=[/·⋅*])/)) {
    const [, joint, name, written] = /^([/·⋅*]?)([\p{L}%°]+)(?:\^?(-?\d+(?:\.\d+)?))?$/u.exec(part) ?? [];
    const simple = SIMPLE.get(name);
    if (!simple) return undefined;
    const exponent = (joint === "/" ? -1 : 1) * Number(written ?? 1);
    const power = Math.round(exponent * simple.power);
    whole.power += power;
    whole.factor *= simple.factor ** exponent * 10 ** (exponent * simple.power - power);
    whole.exponents = productOf(whole.exponents, simple.exponents, exponent);
  }
  return whole;
}

/** The SI unit of a dimension that has no name, and otherwise undefined. */
export const compoundSymbolOf = (dimension: Dimension): string | undefined => /^\[(.*)\]$/.exec(dimension)?.[1];

export function exponentsOf(dimension: Dimension): Exponents {
  const symbol = compoundSymbolOf(dimension);
  return symbol ? (compoundUnitOf(symbol) as CompoundUnit).exponents : EXPONENTS[dimension as NamedDimension];
}

/** Kelvin alone give a difference of temperatures, which is never written in °C. */
export function dimensionWith(exponents: Exponents): Dimension {
  const named = Object.entries(EXPONENTS).find(([, own]) => areSameExponents(own, exponents))?.[0];
  if (named && named !== "temperature") return named as NamedDimension;
  const factors = (sign: number): string[] =>
    BASES.flatMap((base, k) => {
      const exponent = sign * exponents[k];
      return exponent > 0 ? [base + (["", "²", "³"][exponent - 1] ?? `^${exponent}`)] : [];
    });
  const [above, below] = [factors(1).join("·") || "1", factors(-1)];
  return `[${above}${below.length > 1 ? `/(${below.join("·")})` : below.map((own) => `/${own}`).join("")}]`;
}
