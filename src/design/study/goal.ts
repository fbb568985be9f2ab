import { type Context, soundEntries } from "./context.js";
import type { Measures } from "./geometry/dimensions.js";
import { readAmount } from "./schema/fields.js";
import { type Place, suggest } from "./schema/place.js";
import { type Goal, keyOf, type Limit, ONLY_CASE, type Reference, type Study } from "./study.js";

/** All the names by which quantities can be referred to: alone, or in one case. */
export function referencesOf(quantities: Record<string, { cases: string[] }>): Reference[] {
  return Object.entries(quantities).flatMap(([quantity, { cases }]) => [
    { name: quantity, quantity, cases },
    ...cases
      .filter((name) => name !== ONLY_CASE)
      .map((name) => ({ name: keyOf(quantity, name), quantity, cases: [name] })),
  ]);
}

/** What to do about a name that is no quantity. */
function mendFor(name: string, { data }: Context, references: Reference[], measures: Measures | undefined): string {
  const kind = measures?.has(name) ? "dimension" : Object.hasOwn(data.variables ?? {}, name) ? "variable" : undefined;
  if (kind)
    return `"${name}" is a ${kind}, and not a quantity. Give it min and max under variables, or add ${name}: { type: formula, formula: ${name} } under quantities`;
  const nearest = suggest(
    name,
    references.map((reference) => reference.name),
  );
  return /[\p{L}\d)] *(?:[+*/^(]| - )/u.test(name) && !nearest.startsWith("Did")
    ? `an expression needs a name. Add NAME: { type: formula, formula: "${name}" } under quantities, and write NAME here`
    : `there is no such quantity. ${nearest}`;
}

export function buildGoal(context: Context, quantities: Study["quantities"], measures: Measures | undefined): Goal {
  const { data, root } = context;
  const references = referencesOf(quantities);
  const find = (name: string, place: Place): Reference | undefined => {
    const found = references.find((reference) => reference.name === name);
    // One that is written and was not read has a fault of its own, or uses something that has.
    const [quantity] = name.split("@");
    const isUnread = Object.hasOwn(data.quantities ?? {}, quantity) && !Object.hasOwn(quantities, quantity);
    if (found || isUnread || !root.at("quantities", quantity).isSound || !root.at("cases").isSound) return found;
    return place.fail(mendFor(name, context, references, measures));
  };
  const terms = soundEntries(data.minimize, root.at("minimize")).flatMap(([name, weight, place]) => {
    const reference = find(name, place);
    return reference && weight !== 0 ? [{ ...reference, weight }] : [];
  });
  const limits = soundEntries(data.constraints, root.at("constraints")).flatMap(([name, entry, place]) => {
    const reference = find(name, place);
    if (!reference) return [];
    const { dimension, positive, formula } = quantities[reference.quantity];
    const own = (["max", "min"] as const).flatMap((bound): Limit[] => {
      if (entry[bound] === undefined) return [];
      const value = readAmount(entry[bound], place.at(bound), dimension, positive && !formula ? { above: 0 } : {});
      entry[bound] = value;
      return [{ ...reference, bound, value }];
    });
    if (own.length === 0) place.fail("needs max or min");
    if (own.length === 2 && own[0].value <= own[1].value) place.at("max").fail("must be greater than min");
    return own;
  });
  return { terms, limits };
}
