import { type Context, soundEntries } from "./context.js";
import type { QuantityInCases } from "./quantities.js";
import { readAmount } from "./schema/fields.js";
import { type Place, suggest } from "./schema/place.js";
import { type Goal, keyOf, type Limit, ONLY_CASE, type Reference } from "./study.js";

/** All the names by which quantities can be referred to: alone, or in one case. */
export function referencesOf(quantities: Record<string, { cases: string[] }>): Reference[] {
  return Object.entries(quantities).flatMap(([quantity, { cases }]) => [
    { name: quantity, quantity, cases },
    ...cases
      .filter((name) => name !== ONLY_CASE)
      .map((name) => ({ name: keyOf(quantity, name), quantity, cases: [name] })),
  ]);
}

export function buildGoal({ data, root }: Context, measured: Record<string, QuantityInCases>): Goal {
  const references = referencesOf(measured);
  const find = (name: string, place: Place): Reference | undefined => {
    const found = references.find((reference) => reference.name === name);
    if (found || !root.at("quantities", name.split("@")[0]).isSound || !root.at("cases").isSound) return found;
    return place.fail(
      `there is no such quantity. ${suggest(
        name,
        references.map((reference) => reference.name),
      )}`,
    );
  };
  const terms = soundEntries(data.minimize, root.at("minimize")).flatMap(([name, weight, place]) => {
    const reference = find(name, place);
    return reference && weight !== 0 ? [{ ...reference, weight }] : [];
  });
  const limits = soundEntries(data.constraints, root.at("constraints")).flatMap(([name, entry, place]) => {
    const reference = find(name, place);
    if (!reference) return [];
    const { dimension, positive } = measured[reference.quantity].spec.kind;
    const own = (["max", "min"] as const).flatMap((bound): Limit[] => {
      if (entry[bound] === undefined) return [];
      const value = readAmount(entry[bound], place.at(bound), dimension, positive ? { above: 0 } : {});
      entry[bound] = value;
      return [{ ...reference, bound, value }];
    });
    if (own.length === 0) place.fail("needs max or min");
    if (own.length === 2 && own[0].value <= own[1].value) place.at("max").fail("must be greater than min");
    return own;
  });
  return { terms, limits };
}
