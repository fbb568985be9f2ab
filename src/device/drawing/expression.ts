import { InputError } from "../../base/errors.js";

export type Expression = (values: Record<string, number>) => number;

const FUNCTIONS: Record<string, (x: number) => number> = {
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
};
const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};
const MOST_TOKENS = 400;

export const isName = (word: string): boolean =>
  /^[\p{L}_][\p{L}\p{N}_]*$/u.test(word) && !Object.hasOwn(FUNCTIONS, word);

/** Reads arithmetic in named numbers, with -a^2 as −(a²). `use` sees each name, and may refuse it. */
export function parseExpression(text: string, use: (name: string) => void): Expression {
  const tokens =
    text.replace(/[−–]/g, "-").match(/(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\S/gu) ?? [];
  if (tokens.length > MOST_TOKENS)
    throw new InputError("this expression is too long. Name a part of it as a dimension");
  let at = 0;
  const refuse = (wanted: string): never => {
    const found = at < tokens.length ? `has "${tokens[at]}"` : "ends";
    throw new InputError(
      `"${text}" ${found} where ${wanted} belongs. Use numbers without units, dimensions, + - * / ^, brackets, sqrt, sin, cos and tan`,
    );
  };
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const combined =
    (symbol: string, a: Expression, b: Expression): Expression =>
    (values) =>
      OPERATIONS[symbol](a(values), b(values));
  const chain = (symbols: string[], part: () => Expression): Expression => {
    let left = part();
    while (symbols.includes(tokens[at])) left = combined(tokens[at++], left, part());
    return left;
  };
  const sum = (): Expression => chain(["+", "-"], () => chain(["*", "/"], signed));
  const signed = (): Expression => {
    if (tokens[at] === "-" || tokens[at] === "+") return combined(tokens[at++], () => 0, signed());
    const base = atom();
    return take("^") ? combined("^", base, signed()) : base;
  };
  const bracketed = (): Expression => {
    if (!take("(")) refuse('"("');
    const inner = sum();
    return take(")") ? inner : refuse('an operator or ")"');
  };
  const atom = (): Expression => {
    const token = tokens[at] ?? "";
    if (token === "(") return bracketed();
    if (!/^\.?\d/.test(token) && !isName(token) && !Object.hasOwn(FUNCTIONS, token)) refuse("a number or a dimension");
    at++;
    if (/^\.?\d/.test(token)) return () => Number(token);
    if (isName(token)) {
      use(token);
      return (values) => values[token];
    }
    const argument = bracketed();
    return (values) => FUNCTIONS[token](argument(values));
  };
  const whole = sum();
  return at < tokens.length ? refuse("an operator") : whole;
}
