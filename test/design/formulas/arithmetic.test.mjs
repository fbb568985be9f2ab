import { expect, test } from "vitest";
import { contestedValueOf } from "../../../src/design/formulas/arithmetic.ts";
import { formulaDialect } from "../../../src/design/formulas/dialect.ts";
import { parseExpression } from "../../../src/device/drawing/expression.ts";
import { near } from "../../support/reports.mjs";

const part = (value, slope, isFlank) => ({ value, gradient: [slope], isFlank });
const OPERANDS = { p: { ...part(4, 1), highs: [part(4, 1), part(2, -1, true)] }, q: part(3, 5) };
const valueOfText = (text, sharpness) =>
  contestedValueOf(
    parseExpression(
      text,
      formulaDialect(() => false, []),
    ),
    (name) => OPERANDS[name],
    sharpness,
  );
const pairs = (contenders) => contenders?.map(({ value, gradient = [0] }) => [value, gradient[0]]);

test.each([
  [
    "max(p, q)",
    [
      [4, 1],
      [3, 5],
      [2, -1],
    ],
    undefined,
  ],
  [
    "min(p, q)",
    undefined,
    [
      [3, 5],
      [4, 1],
    ],
  ],
  [
    "8 / p",
    undefined,
    [
      [2, -0.5],
      [4, 2],
    ],
  ],
  [
    "max(q, 1) - p",
    [
      [-1, 4],
      [-3, -1],
    ],
    [
      [-1, 4],
      [1, 6],
    ],
  ],
  [
    "p + max(q, 2.5)",
    [
      [7, 6],
      [6.5, 1],
      [5, 4],
      [4.5, -1],
    ],
    undefined,
  ],
  [
    "abs(q - 4)",
    [
      [1, -5],
      [-1, 5],
    ],
    undefined,
  ],
  // The lower peak lies beyond the parabola's turning point, where it would seem the higher.
  ["(p - 3.5)^2", undefined, undefined],
])("the values that could take over from %s", (text, highs, lows) => {
  const found = valueOfText(text);
  expect([pairs(found.highs), pairs(found.lows)]).toEqual([highs, lows]);
});

test("what comes of a flank is a flank", () => {
  expect(valueOfText("2 * p").highs.map(({ isFlank }) => isFlank)).toEqual([undefined, true]);
});

test("with a finite sharpness, max and min are p-norms", () => {
  expect(valueOfText("max(p, q)", 2)).toMatchObject({ value: near(5), gradient: [near((4 + 15) / 5)] });
  expect(valueOfText("min(p, q)", 1)).toMatchObject({ value: near(12 / 7), gradient: [near((9 + 80) / 49)] });
});
