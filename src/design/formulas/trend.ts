/** Which load case of a formula is its worst. A utilization grows with its quantities, and a margin falls. */

import { type Expression, valueOfExpression } from "../../device/drawing/expression.js";

/** Nothing is solved yet, so the quantities are tried at sizes all over the range of SI. */
const SIZES = [1e-12, 1e-6, 1e-3, 0.3, 3, 300, 3e4, 3e6, 3e8];
const NUDGE = 1.01;

/**
 * Whether a formula gets less, and never more, as any of its quantities gets worse. `worse` is 1 for a quantity whose
 * largest case is its worst, −1 for the least, and 0 if it does not follow the cases. `fixed` are the other names.
 */
export function fallsWithLoad(
  expression: Expression,
  worse: Record<string, number>,
  fixed: Record<string, number>,
): boolean {
  const names = Object.keys(worse);
  const changes = names.flatMap((name) =>
    SIZES.flatMap((rest) =>
      SIZES.map((own) => {
        const values = { ...fixed, ...Object.fromEntries(names.map((other) => [other, rest])) };
        const [before, after] = [own, own * NUDGE ** worse[name]].map((size) =>
          valueOfExpression(expression, { ...values, [name]: size }),
        );
        return Math.abs(after - before) > 1e-12 * Math.abs(before) ? after - before : 0;
      }),
    ),
  );
  return changes.some((change) => change < 0) && !changes.some((change) => change > 0);
}
