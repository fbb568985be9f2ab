/** Reads a study's formulas: what each name stands for, whether the units fit, and in which load cases they count. */

import { dimensionWith, exponentsOf, PLAIN, productOf } from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import { toSi, usualUnit } from "../../base/units.js";
import { type Expression, parseExpression, valueOfExpression, withLeaves } from "../../device/drawing/expression.js";
import { formulaDialect, unitInFormula } from "../formulas/dialect.js";
import { type Leaf, type Traits, traitsOf } from "../formulas/traits.js";
import { fallsWithLoad } from "../formulas/trend.js";
import { attempt, type Context, soundEntries } from "./context.js";
import type { Coordinates } from "./geometry/coordinates.js";
import { suggest } from "./schema/place.js";
import { type Formula, ONLY_CASE, type StudyQuantity, type Variable, worstSign } from "./study.js";

/** A name whose own fault has been reported. */
class Unsound extends Error {}

const MOST_NESTED = 50;
const MOST_LEAVES = 5000;

class FormulaReader {
  /** Each comes after those that it uses. */
  readonly read = new Map<string, StudyQuantity>();
  private readonly texts: Map<string, string>;
  private readonly begun: string[] = [];

  constructor(
    private readonly context: Context,
    private readonly measured: Record<string, StudyQuantity>,
    private readonly coordinates: Coordinates,
    private readonly variables: Variable[],
  ) {
    const entries = soundEntries(context.data.quantities, context.root.at("quantities"));
    this.texts = new Map(
      entries.flatMap(([name, { type, formula }]) => (type === "formula" ? [[name, formula as string]] : [])),
    );
    for (const name of this.texts.keys()) this.quantityOf(name);
  }

  private quantityOf(name: string): StudyQuantity | undefined {
    const place = this.context.root.at("quantities", name, "formula");
    if (Object.hasOwn(this.measured, name)) return this.measured[name];
    if (this.read.has(name) || !this.texts.has(name) || !place.isSound) return this.read.get(name);
    if (this.begun.includes(name)) {
      const circle = [...this.begun.slice(this.begun.indexOf(name)), name].join(" → ");
      throw new InputError(`this depends on itself: ${circle}. Write one of them without the others`);
    }
    if (this.begun.length > MOST_NESTED)
      throw new InputError(`formulas use each other more than ${MOST_NESTED} deep. Join some`);
    this.begun.push(name);
    try {
      attempt(place, () => this.read.set(name, this.build(name)));
    } catch (error) {
      if (!(error instanceof Unsound)) throw error;
      this.texts.delete(name);
    }
    this.begun.pop();
    return this.read.get(name);
  }

  private build(own: string): StudyQuantity {
    const { data, root } = this.context;
    const caseNames = Object.keys(data.cases ?? {});
    const isKnown = (name: string): boolean =>
      Object.hasOwn(data.quantities, name) ||
      this.coordinates.measures.has(name) ||
      this.variables.some((variable) => variable.name === name);
    const written = parseExpression(this.texts.get(own) as string, formulaDialect(isKnown, caseNames));
    const operands: Formula["operands"] = {};
    const traits = new Map<Leaf, Traits>();
    const expression = withLeaves(written, (leaf) => {
      const [resolved, known] = "name" in leaf ? this.resolve(leaf.name, own, operands) : numberOf(leaf);
      traits.set(leaf, known);
      return resolved;
    });
    const { exponents = PLAIN, isTemperature, positive } = traitsOf(written, (leaf) => traits.get(leaf) as Traits);
    const dimension = isTemperature ? "temperature" : dimensionWith(exponents);
    if (!exponents.every((exponent) => Number.isInteger(2 * exponent)))
      throw new InputError(
        `this comes out in ${usualUnit(dimension)}. Divide by the unit before taking a power, as in (gap / (1 mm))^-0.38`,
      );

    const following = Object.values(operands).flatMap((operand) =>
      "quantity" in operand && operand.name === operand.quantity ? operand.cases : [],
    );
    const listed = data.quantities[own].cases;
    for (const unknown of (listed ?? []).filter((name) => !caseNames.includes(name)))
      root.at("quantities", own, "cases").fail(`there is no case "${unknown}". ${suggest(unknown, caseNames)}`);
    const cases = caseNames.filter((name) => (listed ?? following).includes(name));
    return {
      dimension,
      positive,
      cases: cases.length > 0 ? cases : [ONLY_CASE],
      leastCounts: this.falls({ expression, operands }),
      formula: { expression, operands },
    };
  }

  private falls({ expression, operands }: Formula): boolean {
    const [worse, fixed]: Record<string, number>[] = [{}, {}];
    for (const [name, operand] of Object.entries(operands)) {
      if ("quantity" in operand)
        worse[name] = name === operand.quantity ? worstSign(this.quantityOf(name) as StudyQuantity) : 0;
      else
        fixed[name] =
          this.variables.find(({ parameter }) => parameter === operand)?.start ??
          this.coordinates.measures.values[operand.name];
    }
    return fallsWithLoad(expression, worse, fixed);
  }

  private resolve(name: string, user: string, operands: Formula["operands"]): [Expression, Traits] {
    const { quantities } = this.context.data;
    const { measures } = this.coordinates;
    const [quantity, loadCase] = name.split("@");
    const variable = this.variables.find((own) => own.name === name);
    const isOfDesign = measures.has(name) || variable !== undefined;
    // A formula may be named after the dimension that it passes on.
    if (Object.hasOwn(quantities, quantity) && !(isOfDesign && name === user)) {
      if (isOfDesign && this.texts.get(name) !== name)
        throw new InputError(
          `"${name}" is both a quantity and a ${measures.has(name) ? "dimension" : "variable"}. Rename the quantity`,
        );
      const found = this.quantityOf(quantity);
      if (!found) throw new Unsound();
      const named = found.cases.filter((own) => own !== ONLY_CASE);
      if (loadCase !== undefined && !named.includes(loadCase))
        throw new InputError(
          `"${quantity}" has no case "${loadCase}". ${named.length > 0 ? suggest(loadCase, named) : `Write ${quantity} alone`}`,
        );
      operands[name] = { name, quantity, cases: loadCase === undefined ? found.cases : [loadCase] };
      const { dimension, positive } = found;
      return [{ name }, { exponents: exponentsOf(dimension), isTemperature: dimension === "temperature", positive }];
    }
    if (measures.has(name)) return this.dimensionOf(name, operands);
    if (variable) {
      operands[name] = variable.parameter;
      const { dimension, min, start } = variable;
      return [
        { name },
        {
          exponents: exponentsOf(dimension),
          isTemperature: dimension === "temperature",
          positive: min > 0 && start > 0,
        },
      ];
    }
    if (name === "pi") return numberOf({ number: Math.PI });
    if (Object.hasOwn(this.context.data.variables ?? {}, name) && !this.context.root.at("variables", name).isSound)
      throw new Unsound();
    const others = [...Object.keys(quantities).filter((own) => own !== user), ...this.variables.map((own) => own.name)];
    throw new InputError(measures.lackOf(name, others, "quantity or dimension"));
  }

  /** In SI. One that is an expression is written out, since the drawing works it out in its own unit. */
  private dimensionOf(name: string, operands: Formula["operands"]): [Expression, Traits] {
    const { derived, measures } = this.coordinates;
    const times = (expression: Expression, factor: number): Expression => ({
      operation: "*",
      operands: [expression, { number: factor }],
    });
    let leaves = 0;
    const inUnit = (own: string): Expression => {
      if (++leaves > MOST_LEAVES)
        throw new InputError(`the dimension "${name}" is too involved for a formula. Simplify it`);
      if (derived.has(own))
        return withLeaves(derived.get(own) as Expression, (leaf) => ("name" in leaf ? inUnit(leaf.name) : leaf));
      if (!measures.has(own)) return { number: Math.PI };
      operands[`dimension ${own}`] = { kind: "dimension", name: own };
      return times({ name: `dimension ${own}` }, measures.kinds[own] === "length" ? 1 / measures.metres : 1);
    };
    // A bare number in a drawing may be a length, so a sum has the unit of its highest part.
    const degreeOf = (expression: Expression): number => {
      if (!("operation" in expression))
        return Number("name" in expression && measures.kinds[expression.name.split(" ")[1]] === "length");
      const { operation, operands: parts } = expression;
      const [a, b] = parts.map(degreeOf);
      const power = operation === "^" ? valueOfExpression(parts[1], {}) || 0 : 0.5;
      const degrees: Record<string, number> = {
        "+": a || b,
        "-": a || b,
        "*": a + b,
        "/": a - b,
        negate: a,
        "^": a * power,
        sqrt: a * power,
      };
      return degrees[operation] ?? 0;
    };
    const expression = inUnit(name);
    const degree = degreeOf(expression);
    const bound = this.variables.find(({ parameter }) => parameter.kind === "dimension" && parameter.name === name);
    const positive = measures.values[name] > 0 && (bound?.min ?? 1) > 0;
    const inSi = derived.has(name) ? times(expression, measures.metres ** degree) : { name: `dimension ${name}` };
    return [inSi, { exponents: productOf(PLAIN, exponentsOf("length"), degree), positive }];
  }
}

function numberOf({ number, unit: symbol }: { number: number; unit?: string }): [Expression, Traits] {
  const unit = symbol === undefined ? undefined : unitInFormula(symbol);
  const value = unit ? toSi(number, unit) : number;
  if (!Number.isFinite(value)) throw new InputError("a number in it is too large. Check its exponent");
  const exponents = unit?.exponents ?? (value === 0 ? undefined : PLAIN);
  return [{ number: value }, { exponents, isTemperature: (unit?.offset ?? 0) !== 0, positive: value > 0 }];
}

/** Each comes after those that it uses. */
export function buildFormulas(...parts: ConstructorParameters<typeof FormulaReader>): Map<string, StudyQuantity> {
  return new FormulaReader(...parts).read;
}
