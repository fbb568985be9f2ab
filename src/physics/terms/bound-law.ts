import type { Table } from "../../base/settings.js";
import { mapValues, times } from "../../base/vectors.js";
import type { Columns } from "../../device/materials/law.js";
import { laws } from "../../device/materials/laws.js";
import { lawColumns } from "../../numerics/kernels/kernels.generated.js";
import type { Elements } from "./elements.js";

/** A law on some elements. The arrays that it is given must be columns of theirs. */
export interface ElementLaw {
  /** The property and d ln(property)/dE at each field strength. */
  evaluate(field: Float64Array, value: Float64Array, logSlope: Float64Array): void;
  /** d ln(property)/d(parameter). The arrays are reused by the next call. */
  logPartials(field: Float64Array): Columns;
}

/** How many of the elements' columns a law takes. */
export const columnsOfLaw = (name: string): number => lawColumns[name] ?? 0;

function filled(column: Float64Array, parameter: number | Float64Array): Float64Array {
  if (typeof parameter === "number") return column.fill(parameter);
  column.set(parameter);
  return column;
}

export function bindLaw(
  name: string,
  parameters: Record<string, number | Float64Array>,
  table: Table | undefined,
  elements: Elements,
): ElementLaw {
  const law = laws[name];
  const { count, kernels, stride } = elements;
  if ("bind" in law) {
    const bound = law.bind(
      mapValues(parameters, (own) => filled(new Float64Array(count), own)),
      table,
    );
    const partials = mapValues(parameters, () => new Float64Array(count));
    return {
      evaluate: bound.evaluate,
      logPartials: (field) => {
        bound.logPartials(field, partials);
        return partials;
      },
    };
  }
  const keys = Object.keys(law.settings);
  const columns = times(columnsOfLaw(name), () => elements.column());
  const isUniform = keys.every((key) => typeof parameters[key] === "number");
  const [distinct, mask] = isUniform ? [2, 0] : [count, -1];
  for (const [k, key] of keys.entries())
    filled(new Float64Array(columns[k].buffer, columns[k].byteOffset, distinct), parameters[key]);
  const partials = Object.fromEntries(keys.map((key, k) => [key, columns[keys.length + k]]));
  const [first, evaluate] = [columns[0].byteOffset, kernels[`${name}_evaluate`]];
  kernels[`${name}_prepare`](distinct, first, stride, mask);
  return {
    evaluate: (field, value, logSlope) =>
      evaluate(count, first, stride, mask, field.byteOffset, value.byteOffset, logSlope.byteOffset),
    logPartials: (field) => {
      kernels[`${name}_partials`](count, first, stride, mask, field.byteOffset);
      return partials;
    },
  };
}
