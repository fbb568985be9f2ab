import type { Point } from "../../base/settings.js";
import { linearSpace, mapValues } from "../../base/vectors.js";
import type { Axis } from "../geometry/mesh.js";
import { laws, sampleLaw } from "./laws.js";
import { type Material, type Property, SIDES } from "./material.js";
import { countAlong, profileAt } from "./profile.js";
import { thermalLaws } from "./thermal.js";

const FIELDS_SAMPLED = 9;

/** The places of all control values along one axis, from 0 to 1. */
function stationsAlong(material: Material, axis: Axis): number[] {
  const shares = SIDES.flatMap((side) => Object.values(material[side].parameters)).flatMap((parameter) =>
    typeof parameter === "number" || countAlong(parameter, axis) === 1
      ? []
      : linearSpace(0, 1, countAlong(parameter, axis)),
  );
  return [...new Set([0, ...shares])];
}

function propertyAt({ law, parameters, table, factor }: Property, place: Point, fields: number[]): number[] {
  const own = mapValues(parameters, (value) => (typeof value === "number" ? value : profileAt(value, place)));
  return Array.from(sampleLaw(laws[law], own, fields, table).values, (value) => factor * value);
}

/** The least and the greatest σ/ε of a material: over its profiles, at these temperatures, and up to a field strength. */
export function relaxationRates(material: Material, temperatures: number[], field: number): [number, number] {
  const { thermal } = material.conductivity;
  const [logFactors, slopes] = [0, 1].map(() => new Float64Array(temperatures.length));
  if (thermal)
    thermalLaws[thermal.law].evaluate(thermal.parameters, Float64Array.from(temperatures), logFactors, slopes);
  const fields = linearSpace(0, field, FIELDS_SAMPLED);
  let [least, greatest] = [Infinity, 0];
  for (const x of stationsAlong(material, 0)) {
    for (const y of stationsAlong(material, 1)) {
      const [conductivities, permittivities] = SIDES.map((side) => propertyAt(material[side], [x, y], fields));
      const rates = conductivities.map((value, k) => value / permittivities[k]);
      [least, greatest] = [Math.min(least, ...rates), Math.max(greatest, ...rates)];
    }
  }
  return [least * Math.exp(Math.min(...logFactors)), greatest * Math.exp(Math.max(...logFactors))];
}
