// Translates each law's `at` function into AssemblyScript that works on two elements at once.
import ts from "typescript";

const OPERATORS = { "+": "add", "-": "sub", "*": "mul", "/": "div", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" };
const FUNCTIONS = {
  "Math.exp": "laneExp",
  "Math.log": "laneLog",
  "Math.sqrt": "f64x2.sqrt",
  "Math.abs": "f64x2.abs",
  "Math.min": "f64x2.pmin",
  "Math.max": "f64x2.pmax",
};

function refuse(node) {
  throw new Error(
    `A law's \`at\` cannot hold "${node.getText()}". It may have constants and one return, made of its arguments, numbers, ?:, ${Object.keys({ ...OPERATORS, ...FUNCTIONS }).join(" ")}.`,
  );
}

/** The code of an expression. `use` gives that of a name. */
function translate(node, use) {
  const own = (part) => translate(part, use);
  if (ts.isIdentifier(node)) return use(node);
  if (ts.isNumericLiteral(node)) return `f64x2.splat(${Number(node.text).toExponential()})`;
  if (ts.isParenthesizedExpression(node)) return own(node.expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return `f64x2.neg(${own(node.operand)})`;
  if (ts.isBinaryExpression(node))
    return `f64x2.${OPERATORS[node.operatorToken.getText()] ?? refuse(node)}(${own(node.left)}, ${own(node.right)})`;
  if (ts.isConditionalExpression(node))
    return `v128.bitselect(${own(node.whenTrue)}, ${own(node.whenFalse)}, ${own(node.condition)})`;
  if (ts.isCallExpression(node))
    return `${FUNCTIONS[node.expression.getText()] ?? refuse(node)}(${node.arguments.map(own).join(", ")})`;
  return refuse(node);
}

const entriesOf = ({ properties }) =>
  Object.fromEntries(properties.map(({ name, initializer }) => [name.getText(), initializer ?? name]));

function parse(at) {
  const [{ expression }] = ts.createSourceFile("law.js", `(${at})`, ts.ScriptTarget.Latest, true).statements;
  const { parameters, body } = expression.expression;
  const statements = body.statements?.slice(0, -1) ?? [];
  const declarations = statements.flatMap((own) => own.declarationList?.declarations ?? refuse(own));
  return {
    field: parameters[0].name.text,
    keys: new Map(parameters[1].name.elements.map(({ name, propertyName = name }) => [name.text, propertyName.text])),
    constants: new Map(declarations.map(({ name, initializer }) => [name.getText(), initializer])),
    result: entriesOf((body.statements?.at(-1) ?? body).expression),
  };
}

/**
 * A law's three kernels, and how many columns they need. The columns hold the parameters, the derivatives by them,
 * and then the constants that do not depend on the field, which `prepare` computes once. With a `mask` of 0, only the
 * first two entries of parameters and constants are read, and with −1 all.
 */
export function kernelsOf(law, parameterKeys, at) {
  const { field, keys, constants, result } = parse(at);
  const varies = (node) =>
    ts.isIdentifier(node)
      ? node.text === field || (constants.has(node.text) && varies(constants.get(node.text)))
      : Boolean(ts.forEachChild(node, varies));
  const steady = [...constants.keys()].filter((name) => !varies(constants.get(name)));
  const column = (index) => `columns + ${index} * stride`;
  const steadyColumn = (name) => column(2 * parameterKeys.length + steady.indexOf(name));

  const kernel = (role, stores) => {
    const lines = new Map();
    const definitionOf = (node, name) => {
      if (name === field) return "v128.load(field + at)";
      if (keys.has(name)) return `v128.load(${column(parameterKeys.indexOf(keys.get(name)))} + (at & mask))`;
      if (role !== "prepare" && steady.includes(name)) return `v128.load(${steadyColumn(name)} + (at & mask))`;
      return translate(constants.get(name) ?? refuse(node), use);
    };
    const use = (node) => {
      if (!lines.has(node.text)) lines.set(node.text, `const $${node.text} = ${definitionOf(node, node.text)};`);
      return `$${node.text}`;
    };
    const ends = stores.map(([address, node]) => `v128.store(${address} + at, ${translate(node, use)});`);
    return `export function ${law}_${role}(count: i32, columns: usize, stride: usize, mask: i32, field: usize, value: usize, logSlope: usize): void {
      for (let at = 0; at < count << 3; at += 16) { ${[...lines.values(), ...ends].join("\n")} }
    }`;
  };
  const partials = entriesOf(result.logPartials);
  const stores = {
    prepare: steady.map((name) => [steadyColumn(name), ts.factory.createIdentifier(name)]),
    evaluate: ["value", "logSlope"].map((name) => [name, result[name]]),
    partials: parameterKeys.map((key, k) => [column(parameterKeys.length + k), partials[key]]),
  };
  return {
    source: Object.entries(stores)
      .map((entry) => kernel(...entry))
      .join("\n"),
    columns: 2 * parameterKeys.length + steady.length,
  };
}
