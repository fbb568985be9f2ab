import { dimensionName, parseAmount } from "../../../base/amount.js";
import type { Dimension } from "../../../base/settings.js";
import { formatValue, siUnit } from "../../../base/units.js";
import { mapValues } from "../../../base/vectors.js";
import { isName } from "../../../device/drawing/expression.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { amount } from "../schema/fields.js";
import { isMap } from "../schema/groups.js";
import { Place, suggest } from "../schema/place.js";
import { type Source, valueAt } from "../source.js";

const MOST_ENTRIES = 500;
const KINDS = ["length", "angle", "number"] as const;

/** What a written amount is, by its unit. Undefined if it is no amount. */
export function kindOf(raw: unknown): Dimension | undefined {
  return KINDS.find((kind) => {
    const parsed = parseAmount(raw, kind);
    return "value" in parsed && (kind === "number" || !parsed.bare);
  });
}

export const entryOf = (list: string, index: number): string => `${list}[${index}]`;

/** A bare number is SI in --set as everywhere, so it must not turn a length into a plain number. */
export function keepKinds({ tree, written }: Source): void {
  const keep = (now: unknown, before: unknown): unknown => {
    if (Array.isArray(now) && Array.isArray(before)) return now.map((raw, i) => keep(raw, before[i] ?? before[0]));
    const kind = kindOf(before);
    return typeof now === "number" && kind && kind !== "number" ? `${now} ${siUnit(kind)}` : now;
  };
  const [now, before] = [tree, written].map((study) => valueAt(study, ["geometry", "dimensions"]));
  if (tree !== written && isMap(now) && isMap(before))
    for (const [name, raw] of Object.entries(now)) now[name] = keep(raw, before[name]);
}

/** A device's dimensions. Each entry of a list is one, under a name such as reach[0]. */
export class Measures {
  /** Those that are amounts, in SI. */
  readonly values: Dimensions = {};
  readonly kinds: Record<string, Dimension> = {};
  /** What is written for the others. */
  readonly others = new Map<string, unknown>();
  readonly places: Record<string, Place> = {};
  /** The length of each list. */
  readonly lists = new Map<string, number>();

  /** `metres` are those in the unit of the drawing. */
  constructor(
    written: Record<string, unknown> | undefined,
    readonly metres: number,
    place: Place,
  ) {
    for (const [name, raw] of Object.entries(written ?? {})) {
      if (!isName(name))
        place
          .at(name)
          .fail("a name is a letter followed by letters, digits or _, and not that of a function. Rename it");
      else if (Array.isArray(raw)) this.addList(name, raw, place.at(name));
      else this.add(name, raw, place.at(name));
    }
  }

  /** Those of a template or a given mesh, which has read them itself. All are lengths. */
  static ofLengths(lengths: Dimensions, metres: number): Measures {
    const measures = new Measures({}, metres, new Place());
    for (const [name, value] of Object.entries(lengths))
      [measures.values[name], measures.kinds[name]] = [value, "length"];
    return measures;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.values, name) || this.others.has(name);
  }

  /** Why a name is no dimension. `alternatives` are other names that would do. */
  lackOf(name: string, alternatives: string[] = [], wanted: string = "dimension"): string {
    const list = name.replace(/\[.*/, "");
    const length = this.lists.get(list);
    if (length !== undefined)
      return `"${list}" is a list. Name one of its entries, from ${entryOf(list, 0)} to ${entryOf(list, length - 1)}, and put an expression with [ ] in quotes`;
    const names = [...alternatives, ...Object.keys(this.values), ...this.others.keys(), ...this.lists.keys()];
    return `there is no ${wanted} "${name}"${wanted === "dimension" ? " under geometry.dimensions" : ""}. ${suggest(
      name,
      names.filter((own) => !own.includes("[")),
    )}`;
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

  private add(name: string, raw: unknown, place: Place): void {
    const kind = kindOf(raw);
    this.places[name] = place;
    if (!kind) this.others.set(name, raw);
    else
      [this.kinds[name], this.values[name]] = [kind, amount(kind, "", { plausible: [0, Infinity] }).read(raw, place)];
  }

  private addList(name: string, entries: unknown[], place: Place): void {
    if (entries.length === 0 || entries.length > MOST_ENTRIES) {
      place.fail(`must list from 1 to ${MOST_ENTRIES} values`);
      return;
    }
    this.lists.set(name, entries.length);
    const [kind] = entries.map(kindOf);
    entries.forEach((raw, i) => {
      this.add(entryOf(name, i), raw, place.at(i));
      if (!kindOf(raw)) place.at(i).fail(`${amountFault(raw)}. A list holds amounts, and no expressions`);
      else if (kind && kindOf(raw) !== kind)
        place.at(i).fail(`must be ${dimensionName(kind)}, like the first entry. Give each entry its unit`);
    });
    const { numbers } = place.findings;
    const first = numbers.get(place.at(0).path.join("."));
    if (first) numbers.set(place.path.join("."), { ...first, path: place.path, entries: entries.length });
  }
}

/** What is wrong with something that should be an amount. */
export function amountFault(raw: unknown): string {
  const parsed = parseAmount(raw, "length");
  return "fault" in parsed ? parsed.fault : "";
}
