import { parseAmount } from "../../../base/amount.js";
import { InputError } from "../../../base/errors.js";
import { type Expression, parseExpression } from "../../../device/drawing/expression.js";
import { DrawingFault, type Size, type Spot } from "../../../device/drawing/strokes.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { attempt } from "../context.js";
import { type Place, suggest } from "../schema/place.js";
import { amountFault, type Measures } from "./dimensions.js";

/** Reads the numbers and expressions of a drawing as functions of its dimensions. */
export class Coordinates {
  /** The names that have been read. */
  readonly used = new Set<string>();
  private readonly derived = new Map<string, Expression | undefined>();
  private readonly scopes = new WeakMap<Dimensions, Record<string, number>>();

  constructor(
    private readonly measures: Measures,
    private readonly metres: number,
    private readonly dimensionsPlace: Place,
  ) {
    for (const name of measures.others.keys()) this.derive(name, []);
  }

  /** Undefined after a fault. */
  size(raw: unknown, place: Place): Size | undefined {
    const parsed = parseAmount(raw, "length");
    if ("value" in parsed) return () => parsed.value * (parsed.bare ? this.metres : 1);
    const expression = this.expressionOf(raw, place, []);
    return (
      expression &&
      ((dimensions) => {
        const value = expression(this.scopeOf(dimensions));
        if (Math.abs(value) < 1e12) return value * this.metres;
        throw new DrawingFault(
          `"${raw}" gives no usable number. Look for a division by 0, or the root of a negative number`,
          place.path.slice(1),
        );
      })
    );
  }

  spot(raw: unknown, place: Place): Spot | undefined {
    if (!Array.isArray(raw) || raw.length !== 2)
      return place.fail("must be a point [x, y], with decimal points and not commas");
    const [x, y] = raw.map((part, axis) => this.size(part, place.at(axis)));
    return x && y && ((dimensions) => [x(dimensions), y(dimensions)]);
  }

  /** All that an expression may name, in the drawing's unit. */
  private scopeOf(dimensions: Dimensions): Record<string, number> {
    let scope = this.scopes.get(dimensions);
    if (!scope) {
      scope = { pi: Math.PI, ...this.measures.inUnit(dimensions) };
      for (const [name, expression] of this.derived) if (expression) scope[name] = expression(scope);
      this.scopes.set(dimensions, scope);
    }
    return scope;
  }

  /** Whether a dimension that is an expression is sound. Those that it uses are entered first. */
  private derive(name: string, users: string[]): boolean {
    if (users.includes(name))
      throw new InputError(`"${name}" depends on itself. Give it, or one that it uses, a value`);
    if (!this.derived.has(name))
      this.derived.set(
        name,
        this.expressionOf(this.measures.others.get(name), this.dimensionsPlace.at(name), [...users, name]),
      );
    return this.derived.get(name) !== undefined;
  }

  private expressionOf(raw: unknown, place: Place, users: string[]): Expression | undefined {
    const { values, others } = this.measures;
    if (typeof raw !== "string") return place.fail("must be a number or an expression");
    if (/^[-+]?[\d.,]+ *[\p{L}°]*$/u.test(raw.trim())) return place.fail(amountFault(raw));
    for (const [call, argument] of raw.matchAll(/(?:sin|cos|tan)\s*\(\s*([\p{L}\w.]+)\s*\)/gu)) {
      const size = Object.hasOwn(values, argument) ? values[argument] : Number(argument);
      if (this.measures.kinds[argument] !== "angle" && Math.abs(size) >= 5)
        place.warn(`${call} takes ${size} as radians. For degrees, name a dimension such as "${size} deg"`);
    }
    let isSound = true;
    const use = (name: string): void => {
      this.used.add(name);
      if (others.has(name)) isSound = this.derive(name, users) && isSound;
      else if (!Object.hasOwn(values, name) && name !== "pi")
        throw new InputError(
          `there is no dimension "${name}". ${suggest(name, [...Object.keys(values), ...others.keys()])}`,
        );
    };
    const expression = attempt(place, () => parseExpression(raw, use));
    return isSound ? expression : undefined;
  }
}
