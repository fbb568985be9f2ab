/** An expression's value with its gradient and, where it takes a maximum or a minimum, the values that could take over. */

import { largestAt } from "../../base/vectors.js";
import { type Expression, OPERATIONS } from "../../device/drawing/expression.js";
import type { Contender } from "../../physics/sensitivity/leading-peaks.js";

/** A value that is the largest of its `highs` and the least of its `lows`. Without those, it stands alone. */
export interface Contested extends Contender {
  highs?: Contender[];
  lows?: Contender[];
}

/** Sums of maxima have very many combinations, of which so many of the leading ones are kept. */
const MOST_CONTENDERS = 256;

/** The derivatives of each smooth operation by its operands, given those and its result. */
const SLOPES: Record<string, (operands: number[], result: number) => number[]> = {
  "+": () => [1, 1],
  "-": () => [1, -1],
  "*": ([a, b]) => [b, a],
  "/": ([, b], result) => [1 / b, -result / b],
  "^": ([a, b], result) => [b * a ** (b - 1), result * Math.log(a)],
  negate: () => [-1],
  sqrt: (_, result) => [0.5 / result],
  sin: ([a]) => [Math.cos(a)],
  cos: ([a]) => [-Math.sin(a)],
  tan: (_, result) => [1 + result * result],
  exp: (_, result) => [result],
  log: ([a]) => [1 / a],
};

/** Those that could take over if the value is to be lowered, with `sign` 1, or raised. The leading one comes first. */
export function contendersOf(own: Contested, sign: number): Contender[] {
  const [rivals, others] = sign > 0 ? [own.highs, own.lows] : [own.lows, own.highs];
  // To raise a maximum, it is enough to raise its leader. A blend of parts that tie may have no slope at all.
  return rivals ?? [{ value: own.value, gradient: others?.[0].gradient ?? own.gradient }];
}

/** A constant has no gradient, and an infinite slope does not matter where nothing changes. */
function chained(value: number, operands: Contender[], slopes: number[]): Contender {
  const size = operands.find(({ gradient }) => gradient)?.gradient?.length;
  if (size === undefined) return { value };
  const gradient = new Array(size).fill(0);
  operands.forEach((operand, k) => {
    operand.gradient?.forEach((rate, j) => {
      if (rate !== 0) gradient[j] += slopes[k] * rate;
    });
  });
  return { value, gradient, isFlank: operands.some(({ isFlank }) => isFlank) || undefined };
}

function leading(all: Contender[], sign: number): Contender[] | undefined {
  return all.length > 1 ? all.sort((a, b) => sign * (b.value - a.value)).slice(0, MOST_CONTENDERS) : undefined;
}

/** A smooth function of some values. Each combination of their contenders gives one of its own. */
export function smoothly(operation: string, operands: Contested[]): Contested {
  const apply = (own: Contender[]): [Contender, number[]] => {
    const values = own.map(({ value }) => value);
    const value = OPERATIONS[operation](...values);
    const slopes = SLOPES[operation](values, value);
    return [chained(value, own, slopes), slopes];
  };
  const [main, slopes] = apply(operands);
  const [highs, lows] = [1, -1].map((sign) => {
    const choices = operands.map((operand, k) => contendersOf(operand, sign * slopes[k]));
    const combinations = choices.reduce<Contender[][]>(
      (heads, own) => heads.flatMap((head) => own.map((part) => [...head, part])),
      [[]],
    );
    // Beyond a turning point of the function, a contender would seem to have taken over already.
    const isBehind = ({ value, gradient = [] }: Contender): boolean =>
      sign * (value - main.value) <= 0 && Number.isFinite(value) && gradient.every(Number.isFinite);
    return leading(combinations.map((own) => apply(own)[0]).filter(isBehind), sign);
  });
  return { ...main, highs, lows };
}

/** The largest with `sign` 1, and the least with −1. Of positive values, a finite `sharpness` takes their p-norm. */
export function extremeOf(operands: Contested[], sign: number, sharpness: number = Infinity): Contested {
  const values = operands.map(({ value }) => value);
  const winner = operands[largestAt(values.map((value) => sign * value))];
  if (values.some(Number.isNaN)) return { value: Number.NaN };
  if (sharpness < Infinity && winner.value > 0) {
    const p = sign * sharpness;
    const shares = values.map((value) => (value > 0 ? (value / winner.value) ** p : 0));
    const total = shares.reduce((sum, share) => sum + share);
    const norm = winner.value * total ** (1 / p);
    return chained(
      norm,
      operands,
      shares.map((share, k) => (share > 0 ? (share * norm) / (total * values[k]) : 0)),
    );
  }
  const all = leading(
    operands.flatMap((operand) => contendersOf(operand, sign)),
    sign,
  );
  return { ...winner, [sign > 0 ? "highs" : "lows"]: all };
}

/** Its numbers must be SI. */
export function contestedValueOf(
  expression: Expression,
  operandOf: (name: string) => Contested,
  sharpness: number = Infinity,
): Contested {
  if ("number" in expression) return { value: expression.number };
  if ("name" in expression) return operandOf(expression.name);
  const { operation } = expression;
  const operands = expression.operands.map((operand) => contestedValueOf(operand, operandOf, sharpness));
  if (operation === "abs") return extremeOf([operands[0], smoothly("negate", operands)], 1);
  if (operation === "max" || operation === "min") return extremeOf(operands, operation === "max" ? 1 : -1, sharpness);
  return smoothly(operation, operands);
}
