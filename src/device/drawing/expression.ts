/** Arithmetic in named numbers, as drawings and formulas write it. It becomes a tree, and is never run as code. */

import { InputError } from "../../base/errors.js";
import { cos, exp, log, sin, tan } from "../../numerics/kernels/elementary.js";

/** An operation is one of + - * / ^, "negate", or a function. */
export type Expression =
  { number: number; unit?: string } | { name: string } | { operation: string; operands: Expression[] };

export const OPERATIONS: Record<string, (...operands: number[]) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  negate: (a) => 0 - a,
  sqrt: Math.sqrt,
  sin,
  cos,
  tan,
  abs: Math.abs,
  exp,
  log,
  min: Math.min,
  max: Math.max,
};

/** What one kind of expression may hold. */
export interface Dialect {
  functions: string[];
  /** For messages: what a name stands for, and what to write. */
  named: string;
  advice: string;
  /** How much of the text after a number is its unit, and how much of that after a name belongs to the name. */
  unitAt?(rest: string): string;
  suffixAt?(rest: string): string;
}

export const OF_DRAWINGS: Dialect = {
  functions: ["sqrt", "sin", "cos", "tan"],
  named: "a dimension",
  advice: "Use numbers without units, dimensions, + - * / ^, brackets, sqrt, sin, cos and tan",
};

const MOST_TOKENS = 400;
const TAKES_SEVERAL = ["min", "max"];

export const isName = (word: string): boolean =>
  /^[\p{L}_][\p{L}\p{N}_]*$/u.test(word) && !OF_DRAWINGS.functions.includes(word);

type Token = { text: string; leaf?: Expression };

function tokensOf(text: string, { unitAt, suffixAt }: Dialect): Token[] {
  const pattern = /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|([\p{L}_][\p{L}\p{N}_]*(?:\[\d+\])*)|(\S))/uy;
  const tokens: Token[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, number, name, symbol] = match;
    const tail = (symbol ? undefined : number ? unitAt : suffixAt)?.(text.slice(pattern.lastIndex)) ?? "";
    pattern.lastIndex += tail.length;
    const leaf = number ? { number: Number(number), unit: tail.trim() || undefined } : { name: name + tail };
    tokens.push(symbol ? { text: symbol } : { text: (number ?? name) + tail, leaf });
    if (tokens.length > MOST_TOKENS) throw new InputError(`this expression is too long. Give a part of it a name`);
  }
  return tokens;
}

/** -a^2 is read as −(a²). */
export function parseExpression(text: string, dialect: Dialect = OF_DRAWINGS): Expression {
  const tokens = tokensOf(text.replace(/[−–]/g, "-"), dialect);
  let at = 0;
  const next = (): string => tokens[at]?.text;
  const refuse = (wanted: string): never => {
    const found = at < tokens.length ? `has "${next()}"` : "ends";
    throw new InputError(`"${text}" ${found} where ${wanted} belongs. ${dialect.advice}`);
  };
  const take = (token: string): boolean => next() === token && ++at > 0;
  const chain = (symbols: string[], part: () => Expression): Expression => {
    let left = part();
    while (symbols.includes(next())) left = { operation: tokens[at++].text, operands: [left, part()] };
    return left;
  };
  const sum = (): Expression => chain(["+", "-"], () => chain(["*", "/"], signed));
  const signed = (): Expression => {
    if (take("+")) return signed();
    if (take("-")) return { operation: "negate", operands: [signed()] };
    const base = atom();
    return take("^") ? { operation: "^", operands: [base, signed()] } : base;
  };
  const bracketed = (takesSeveral: boolean): Expression[] => {
    if (!take("(")) refuse('"("');
    const inner = [sum()];
    while (takesSeveral && take(",")) inner.push(sum());
    return take(")") ? inner : refuse('an operator or ")"');
  };
  const atom = (): Expression => {
    if (next() === "(") return bracketed(false)[0];
    const leaf = tokens[at]?.leaf ?? refuse(`a number or ${dialect.named}`);
    const word = tokens[at++].text;
    // A dimension may be called max or log, so such a word is a function only before a bracket.
    const isCall = OF_DRAWINGS.functions.includes(word) || (dialect.functions.includes(word) && next() === "(");
    return isCall ? { operation: word, operands: bracketed(TAKES_SEVERAL.includes(word)) } : leaf;
  };
  const whole = sum();
  return at < tokens.length ? refuse("an operator") : whole;
}

export function namesIn(expression: Expression): string[] {
  if ("operands" in expression) return [...new Set(expression.operands.flatMap(namesIn))];
  return "name" in expression ? [expression.name] : [];
}

/** With each of its numbers and names replaced. */
export function withLeaves(
  expression: Expression,
  replace: (leaf: Exclude<Expression, { operation: string }>) => Expression,
): Expression {
  if (!("operands" in expression)) return replace(expression);
  return { ...expression, operands: expression.operands.map((operand) => withLeaves(operand, replace)) };
}

/** Units are ignored. */
export function valueOfExpression(expression: Expression, values: Record<string, number>): number {
  if ("number" in expression) return expression.number;
  if ("name" in expression) return values[expression.name];
  return OPERATIONS[expression.operation](...expression.operands.map((operand) => valueOfExpression(operand, values)));
}
