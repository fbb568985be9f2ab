import { formatValue } from "../../base/units.js";
import type { Expression } from "../../device/drawing/expression.js";
import { type Context, soundEntries } from "./context.js";
import { readAmount } from "./schema/fields.js";
import { type Limit, ONLY_CASE, type StudyQuantity, type Variable } from "./study.js";

/** `falling` and `rising` become limits on the least step of a list, which is a formula like any other. */
export function buildOrders(
  { data, root }: Context,
  variables: Variable[],
): { limit: Limit; quantity: StudyQuantity }[] {
  return soundEntries(data.variables, root.at("variables")).flatMap(([group, entry, place]) => {
    const [key, other] = (["falling", "rising"] as const).filter((own) => entry[own] !== undefined);
    const members = variables.filter((variable) => variable.group === group);
    if (!key || members.length === 0) return [];
    const [{ dimension, min, max, grid }] = members;
    if (other) return place.at(other).fail("cannot go with falling. Remove one of them") ?? [];
    if (members.length === 1 || grid)
      return place.at(key).fail("applies to a list of dimensions, or to a profile in one direction. Remove it") ?? [];
    const step = readAmount(entry[key], place.at(key), dimension, { atLeast: 0 });
    entry[key] = step;
    if (step * (members.length - 1) >= max - min)
      place
        .at(key)
        .fail(
          `${members.length} values with steps of ${formatValue(step, dimension)} do not fit between min and max. Lower it, or widen the bounds`,
        );
    const rises = members.slice(1).map(({ start }, k) => start - members[k].start);
    if (rises.every((rise) => (key === "falling" ? rise > 0 : rise < 0)))
      place
        .at(key)
        .warn(`the values run the other way. Write ${key === "falling" ? "rising" : "falling"}, or reverse them`);
    const steps = members.slice(1).map(({ name }, k): Expression => {
      const pair = [{ name: members[k].name }, { name }];
      return { operation: "-", operands: key === "falling" ? pair : pair.reverse() };
    });
    const operands = Object.fromEntries(members.map(({ name, parameter }) => [name, parameter]));
    const [name, cases] = [`${group}.${key}`, [ONLY_CASE]];
    const formula = { expression: { operation: "min", operands: steps }, operands };
    const quantity = {
      dimension,
      positive: false,
      internal: true,
      cases,
      formula,
      label: `least step of ${entry.label ?? group}`,
    };
    return place.isSound
      ? [{ limit: { name, quantity: name, cases, bound: "min" as const, value: step }, quantity }]
      : [];
  });
}
