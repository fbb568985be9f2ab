/** What can be told of a formula before anything is solved: its unit, its sign, and which way it follows its quantities. */

import { dimensionName } from "../../base/amount.js";
import { areSameExponents, dimensionWith, type Exponents, PLAIN, productOf } from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import { type Expression, namesIn, valueOfExpression } from "../../device/drawing/expression.js";

export interface Traits {
  /** Undefined for a bare 0, which has any unit. */
  exponents?: Exponents;
  /** A temperature, as opposed to a difference of two. */
  isTemperature?: boolean;
  positive: boolean;
  /** 1 if it grows as the load cases get worse, −1 if it falls, 0 if it does not change, and NaN if that depends. */
  trend: number;
}

export type Leaf = Exclude<Expression, { operation: string }>;

const VERBS: Record<string, string> = { "+": "adds", "-": "subtracts", min: "compares", max: "compares" };

const described = ({ exponents = PLAIN, isTemperature }: Traits): string =>
  dimensionName(isTemperature ? "temperature" : dimensionWith(exponents));

const isPlain = ({ exponents = PLAIN }: Traits): boolean => areSameExponents(exponents, PLAIN);

const together = (trends: number[]): number =>
  trends.reduce((sum, trend) => (sum === 0 || sum === trend ? trend : trend === 0 ? sum : Number.NaN), 0);

function written(expression: Expression): string {
  const names = namesIn(expression);
  return "name" in expression
    ? ` (${expression.name})`
    : names.length > 0
      ? ` (with ${names.slice(0, 3).join(", ")})`
      : "";
}

/** Throws an InputError if its units do not fit. */
export function traitsOf(expression: Expression, ofLeaf: (leaf: Leaf) => Traits): Traits {
  if (!("operation" in expression)) return ofLeaf(expression);
  const { operation, operands } = expression;
  const all = operands.map((operand) => traitsOf(operand, ofLeaf));
  const [a, b] = all;
  const named = (k: number): string => described(all[k]) + written(operands[k]);
  const arePositive = all.every(({ positive }) => positive);
  // Through a factor of unknown sign, a trend is lost.
  const scaled = (trend: number, isKnown: boolean): number => (trend === 0 || isKnown ? trend : Number.NaN);

  if (operation in VERBS) {
    const first = Math.max(
      0,
      all.findIndex(({ exponents }) => exponents),
    );
    const { exponents } = all[first];
    const odd = all.findIndex((own) => own.exponents && !areSameExponents(own.exponents, exponents ?? PLAIN));
    if (odd >= 0) {
      const mend = [first, odd].some((k) => isPlain(all[k]))
        ? "Give the number its unit, as in 3 mm, here or where it is defined"
        : "Divide each by an amount of its own kind, as in peak / (21 kV/mm)";
      throw new InputError(`this ${VERBS[operation]} ${named(first)} and ${named(odd)}. ${mend}`);
    }
    return {
      exponents,
      isTemperature: VERBS[operation] === "compares" && all.every(({ isTemperature }) => isTemperature),
      positive: operation === "max" ? all.some(({ positive }) => positive) : arePositive && operation !== "-",
      trend: together(all.map(({ trend }, k) => (operation === "-" && k > 0 ? -trend : trend))),
    };
  }
  if (operation === "*" || operation === "/") {
    const power = operation === "*" ? 1 : -1;
    return {
      exponents: productOf(a.exponents ?? PLAIN, b.exponents ?? PLAIN, power),
      positive: arePositive,
      trend: together([scaled(a.trend, b.positive), scaled(power * b.trend, a.positive)]),
    };
  }
  if (operation === "negate") return { exponents: a.exponents, positive: false, trend: -a.trend };
  if (operation === "abs") return { ...a, trend: scaled(a.trend, a.positive) };
  if (operation === "sqrt" || operation === "^") {
    if (b && !isPlain(b))
      throw new InputError(`a power must be a plain number, and this is ${named(1)}. Divide it by its unit`);
    const power = b ? valueOfExpression(operands[1], {}) : 0.5;
    if (!Number.isFinite(power) && !isPlain(a))
      throw new InputError(
        `${named(0)} can only be raised to a power that is written as a number. Divide it by its unit first, as in gap / (1 mm)`,
      );
    // A fractional power exists for positive numbers alone.
    const positive = a.positive || power % 1 !== 0;
    return {
      exponents: productOf(PLAIN, a.exponents ?? PLAIN, Number.isFinite(power) ? power : 0),
      positive,
      trend: together([
        scaled(Math.sign(power) * a.trend || scaled(a.trend, false), positive),
        scaled(b?.trend ?? 0, false),
      ]),
    };
  }
  if (!isPlain(a))
    throw new InputError(
      `${operation} takes a plain number, and this is ${named(0)}. Divide it by its unit, as in gap / (1 mm)`,
    );
  return {
    exponents: PLAIN,
    positive: operation === "exp",
    trend: scaled(a.trend, ["exp", "log"].includes(operation)),
  };
}
