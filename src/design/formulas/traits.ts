/** What can be told of a formula before anything is solved: its unit and its sign. */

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
}

export type Leaf = Exclude<Expression, { operation: string }>;

const VERBS: Record<string, string> = { "+": "adds", "-": "subtracts", min: "compares", max: "compares" };

const described = ({ exponents = PLAIN, isTemperature }: Traits): string =>
  dimensionName(isTemperature ? "temperature" : dimensionWith(exponents));

const isPlain = ({ exponents = PLAIN }: Traits): boolean => areSameExponents(exponents, PLAIN);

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
    };
  }
  if (operation === "*" || operation === "/") {
    const power = operation === "*" ? 1 : -1;
    return {
      exponents: productOf(a.exponents ?? PLAIN, b.exponents ?? PLAIN, power),
      positive: arePositive,
    };
  }
  if (operation === "negate") return { exponents: a.exponents, positive: false };
  if (operation === "abs") return a;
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
    };
  }
  if (!isPlain(a))
    throw new InputError(
      `${operation} takes a plain number, and this is ${named(0)}. Divide it by its unit, as in gap / (1 mm)`,
    );
  return { exponents: PLAIN, positive: operation === "exp" };
}
