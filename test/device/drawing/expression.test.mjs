import { expect, test } from "vitest";
import { parseExpression, valueOfExpression } from "../../../src/device/drawing/expression.ts";
import { refusalOf } from "../../support/refusal.mjs";

const evaluated = (text) => valueOfExpression(parseExpression(text), { a: 3, ü_2: 8, max: 2, "r[1]": 5 });
test.each([
  ["10 - 4 - a", 3],
  ["24 / 4 / a", 2],
  ["2 ^ a ^ 2", 512],
  ["-a^2", -9],
  ["2^-1", 0.5],
  ["max * r[1]", 10],
  ["1 + 2 * a", 7],
  ["ü_2 − .5e1", 3],
  ["sqrt(a + 1) * cos(0) + sin(0)", 2],
  ["tan(1) * cos(1) / sin(1)", 1],
])("%s is %d", (text, value) => {
  expect(evaluated(text)).toBeCloseTo(value, 12);
});

test.each([
  ["3 mm", 'has "mm" where an operator belongs'],
  ["(a", 'ends where an operator or ")" belongs'],
  ["sin a", 'has "a" where "(" belongs'],
  ["a * / 2", 'has "/" where a number or a dimension belongs'],
])("%s %s", (text, message) => {
  expect(refusalOf(() => evaluated(text))).toContain(message);
});
