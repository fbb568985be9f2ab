import type { Table } from "../../base/settings.js";
import { mapValues } from "../../base/vectors.js";
import { constant } from "./constant.js";
import { exponential } from "./exponential.js";
import { fgm } from "./fgm.js";
import { hopping } from "./hopping.js";
import type { Columns, Law } from "./law.js";
import { power } from "./power.js";
import { tableLaw } from "./table.js";

export const laws: Record<string, Law> = { constant, fgm, exponential, power, hopping, table: tableLaw };

/** A uniform law over a list of field strengths: its values and d ln(value)/d(parameter). */
export function sampleLaw(
  law: Law,
  parameters: Record<string, number>,
  fields: ArrayLike<number>,
  points?: Table,
): { values: Float64Array; logPartials: Columns } {
  const field = Float64Array.from(fields);
  const blank = (): Float64Array => new Float64Array(field.length);
  if ("at" in law) {
    const samples = Array.from(field, (strength) => law.at(strength, parameters));
    return {
      values: Float64Array.from(samples, ({ value }) => value),
      logPartials: mapValues(parameters, (_, key) => Float64Array.from(samples, (own) => own.logPartials[key])),
    };
  }
  const bound = law.bind(
    mapValues(parameters, (value) => blank().fill(value)),
    points,
  );
  const [values, logPartials] = [blank(), mapValues(parameters, blank)];
  bound.evaluate(field, values, blank());
  bound.logPartials(field, logPartials);
  return { values, logPartials };
}
