import { parseAmount } from "../../../base/amount.js";
import { InputError } from "../../../base/errors.js";
import {
  type Expression,
  namesIn,
  parseExpression,
  valueOfExpression,
  withLeaves,
} from "../../../device/drawing/expression.js";
import { DrawingFault, type Size, type Spot } from "../../../device/drawing/strokes.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { attempt } from "../context.js";
import type { Place } from "../schema/place.js";
import { amountFault, entryOf, type Measures } from "./dimensions.js";

/** One of the copies of a repeated curve. */
export interface Repetition {
  index: number;
  count: number;
}

/** Reads the numbers and expressions of a drawing as functions of its dimensions. */
export class Coordinates {
  /** The names that have been read. */
  readonly used = new Set<string>();
  /** The dimensions that are expressions. Each comes after those that it uses, and is undefined if it is faulty. */
  readonly derived = new Map<string, Expression | undefined>();
  /** The copy that is being read, if any. */
  repetition: Repetition | undefined;
  private readonly scopes = new WeakMap<Dimensions, Record<string, number>>();

  constructor(readonly measures: Measures) {
    for (const name of measures.others.keys()) this.derive(name, []);
  }

  /** Undefined after a fault. `bare` is the metres in a number without a unit. */
  size(raw: unknown, place: Place, bare: number = this.measures.metres): Size | undefined {
    const parsed = parseAmount(raw, "length");
    if ("value" in parsed) return () => parsed.value * (parsed.bare ? bare : 1);
    const expression = this.expressionOf(raw, place, []);
    return (
      expression &&
      ((dimensions) => {
        const value = valueOfExpression(expression, this.scopeOf(dimensions));
        if (Math.abs(value) < 1e12) return value * this.measures.metres;
        throw new DrawingFault(
          `"${raw}" gives no usable number. Look for a division by 0, or the root of a negative number`,
          place.path.slice(1),
        );
      })
    );
  }

  spot(raw: unknown, place: Place, bare?: number): Spot | undefined {
    if (!Array.isArray(raw) || raw.length !== 2)
      return place.fail("must be a point [x, y], with decimal points and not commas");
    const [x, y] = raw.map((part, axis) => this.size(part, place.at(axis), bare));
    return x && y && ((dimensions) => [x(dimensions), y(dimensions)]);
  }

  /** All that an expression may name, in the drawing's unit. */
  private scopeOf(dimensions: Dimensions): Record<string, number> {
    let scope = this.scopes.get(dimensions);
    if (!scope) {
      scope = { pi: Math.PI, ...this.measures.inUnit(dimensions) };
      for (const [name, expression] of this.derived) if (expression) scope[name] = valueOfExpression(expression, scope);
      this.scopes.set(dimensions, scope);
    }
    return scope;
  }

  /** Whether a dimension that is an expression is sound. Those that it uses are entered first. */
  private derive(name: string, users: string[]): boolean {
    if (users.includes(name))
      throw new InputError(`"${name}" depends on itself. Give it, or one that it uses, a value`);
    const { others, places } = this.measures;
    if (!this.derived.has(name))
      this.derived.set(name, this.expressionOf(others.get(name), places[name], [...users, name]));
    return this.derived.get(name) !== undefined;
  }

  /** In a copy, i is its number, and a list stands for its entry i. */
  private inRepetition(name: string): Expression {
    const { repetition, measures } = this;
    if (!repetition) return { name };
    if (name === "i" && measures.has(name))
      throw new InputError('"i" numbers the copies here, and is a dimension too. Rename the dimension');
    if (name === "i") return { number: repetition.index };
    const length = measures.lists.get(name);
    if (length === undefined) return { name };
    if (length < repetition.count)
      throw new InputError(
        `the list "${name}" has ${length} entries for ${repetition.count} copies. Lengthen it, or lower repeat`,
      );
    return { name: entryOf(name, repetition.index) };
  }

  private expressionOf(raw: unknown, place: Place, users: string[]): Expression | undefined {
    const { measures } = this;
    const { values, others } = measures;
    if (typeof raw !== "string") return place.fail("must be a number or an expression");
    if (/^[-+]?[\d.,]+ *[\p{L}°]*$/u.test(raw.trim())) return place.fail(amountFault(raw));
    for (const [call, argument] of raw.matchAll(/(?:sin|cos|tan)\s*\(\s*([\p{L}\w.]+)\s*\)/gu)) {
      const size = Object.hasOwn(values, argument) ? values[argument] : Number(argument);
      if (measures.kinds[argument] !== "angle" && Math.abs(size) >= 5)
        place.warn(`${call} takes ${size} as radians. For degrees, name a dimension such as "${size} deg"`);
    }
    return attempt(place, () => {
      const expression = withLeaves(parseExpression(raw), (leaf) =>
        "name" in leaf ? this.inRepetition(leaf.name) : leaf,
      );
      const areSound = namesIn(expression).map((name) => {
        this.used.add(name);
        if (others.has(name)) return this.derive(name, users);
        if (Object.hasOwn(values, name) || name === "pi") return true;
        throw new InputError(measures.lackOf(name));
      });
      return areSound.includes(false) ? undefined : expression;
    });
  }
}
