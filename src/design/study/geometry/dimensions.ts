import { parseAmount } from "../../../base/amount.js";
import type { Dimension } from "../../../base/settings.js";
import { formatValue, siUnit } from "../../../base/units.js";
import { mapValues } from "../../../base/vectors.js";
import { isName } from "../../../device/drawing/expression.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { amount } from "../schema/fields.js";
import { isMap } from "../schema/groups.js";
import type { Place } from "../schema/place.js";
import { type Source, valueAt } from "../source.js";

const KINDS = ["length", "angle", "number"] as const;

/** What a written amount is, by its unit. Undefined if it is no amount. */
export function kindOf(raw: unknown): Dimension | undefined {
  return KINDS.find((kind) => {
    const parsed = parseAmount(raw, kind);
    return "value" in parsed && (kind === "number" || !parsed.bare);
  });
}

/** A bare number is SI in --set as everywhere, so it must not turn a length into a plain number. */
export function keepKinds({ tree, written }: Source): void {
  const [now, before] = [tree, written].map((study) => valueAt(study, ["geometry", "dimensions"]));
  if (!isMap(now) || !isMap(before)) return;
  for (const [name, raw] of Object.entries(now)) {
    const kind = kindOf(before[name]);
    if (typeof raw === "number" && kind && kind !== "number") now[name] = `${raw} ${siUnit(kind)}`;
  }
}

/** The dimensions that are amounts. */
export class Measures {
  /** In SI. */
  readonly values: Dimensions = {};
  readonly kinds: Record<string, Dimension> = {};
  /** What is written for the others. */
  readonly others = new Map<string, unknown>();

  constructor(
    written: Record<string, unknown> | undefined,
    private readonly metres: number,
    place: Place,
  ) {
    for (const [name, raw] of Object.entries(written ?? {})) {
      const kind = kindOf(raw);
      if (!isName(name))
        place
          .at(name)
          .fail("a name is a letter followed by letters, digits or _, and not that of a function. Rename it");
      else if (!kind) this.others.set(name, raw);
      else
        [this.kinds[name], this.values[name]] = [
          kind,
          amount(kind, "", { plausible: [0, Infinity] }).read(raw, place.at(name)),
        ];
    }
  }

  /** As a drawing or a script takes them: lengths in its unit, and angles in radians. */
  inUnit(dimensions: Dimensions): Record<string, number> {
    return mapValues(dimensions, (value, name) =>
      this.kinds[name] === "length" ? Number((value / this.metres).toPrecision(15)) : value,
    );
  }

  describe(name: string, value: number = this.values[name]): string {
    return `${name} = ${formatValue(value, this.kinds[name])}`;
  }
}

/** What is wrong with something that should be an amount. */
export function amountFault(raw: unknown): string {
  const parsed = parseAmount(raw, "length");
  return "fault" in parsed ? parsed.fault : "";
}
