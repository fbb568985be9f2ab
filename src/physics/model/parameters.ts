import { type ColumnRates, type Distribution, LOG_SCALE } from "../../device/materials/distribution.js";
import { HEAT_SIDES, type HeatSide, type Property, SIDES, type Side } from "../../device/materials/material.js";
import type { Profile } from "../../device/materials/profile.js";
import type { Coupling } from "../coupling/coupling.js";
import type { Construction, Device } from "../electric/device.js";
import type { System } from "../electric/system.js";
import type { Boundary } from "../heat/body.js";
import type { Term } from "../terms/term.js";

/** A number in a device that can be differentiated by. */
export type Parameter =
  | { kind: "dimension"; name: string }
  | { kind: "law"; region: string; side: Side | HeatSide | "thickness"; name: string; index?: number }
  | { kind: "thermal"; region: string; name: string }
  | { kind: "gas"; region: string; name: string }
  | { kind: "boundary"; key: string; name: keyof Boundary };

export const isSameParameter = (a: Parameter, b: Parameter): boolean =>
  a.name === b.name && JSON.stringify(a) === JSON.stringify(b);

export function propertyAt(
  { materials, thermalMaterials, coatings }: Construction,
  { region, side }: Extract<Parameter, { kind: "law" }>,
): Property {
  return { ...materials[region], ...thermalMaterials[region], thickness: coatings?.[region] as Property }[side];
}

function slotOf(construction: Construction, parameter: Parameter): [Record<string, number>, string] {
  const { dimensions, materials, boundaries, gases } = construction;
  if (parameter.kind === "gas") return [gases?.[parameter.region].parameters ?? {}, parameter.name];
  if (parameter.kind === "dimension") return [dimensions, parameter.name];
  if (parameter.kind === "boundary") return [boundaries[parameter.key] as Record<string, number>, parameter.name];
  if (parameter.kind === "thermal")
    return [materials[parameter.region].conductivity.thermal?.parameters ?? {}, parameter.name];
  const { parameters } = propertyAt(construction, parameter);
  if (parameter.index === undefined) return [parameters as Record<string, number>, parameter.name];
  return [(parameters[parameter.name] as Profile).values as unknown as Record<string, number>, String(parameter.index)];
}

export function valueOfParameter(construction: Construction, parameter: Parameter): number {
  const [holder, key] = slotOf(construction, parameter);
  return holder[key];
}

export function withValues(device: Device, parameters: Parameter[], values: ArrayLike<number>): Device {
  const { dimensions, materials, thermalMaterials, coatings, gases, boundaries } = device;
  const changed = {
    ...device,
    ...structuredClone({ dimensions, materials, thermalMaterials, coatings, gases, boundaries }),
  };
  parameters.forEach((parameter, j) => {
    const [holder, key] = slotOf(changed, parameter);
    holder[key] = values[j];
  });
  return changed;
}

/** A design's equations. */
export interface Equations {
  system: System;
  coupling?: Coupling;
}

/** Every property of every region that is assembled. */
export function termsOf({ system, coupling }: Equations): { region: string; side: Side | HeatSide; term: Term }[] {
  return [
    ...system.regions.flatMap((own) => SIDES.map((side) => ({ region: own.name, side, term: own[side] }))),
    ...(coupling?.heat.regions ?? []).flatMap((own) =>
      HEAT_SIDES.map((side) => ({ region: own.name, side, term: own[side] })),
    ),
  ];
}

/** What one unit of a parameter does to the nodes, to the elements' material parameters, and to the heat that enters. */
export interface Perturbation {
  velocity?: Float64Array;
  changes: (ColumnRates & { term: Term; side: Side | HeatSide })[];
  addInflow?(time: number, temperature: Float64Array, nodal: Float64Array): void;
}

export function perturbationOf(equations: Equations, parameter: Parameter): Perturbation {
  const [{ device }, exchanges] = [equations.system, equations.coupling?.heat.exchanges];
  if (parameter.kind === "gas") return { changes: [] };
  if (parameter.kind === "boundary") {
    const exchange = exchanges?.get(parameter.key);
    return { changes: [], addInflow: exchange && ((...state) => exchange.addRateBy(parameter.name, ...state)) };
  }
  if (parameter.kind === "dimension") {
    const velocity = device.shape.velocity(device.dimensions, parameter.name);
    const changes = termsOf(equations).flatMap(({ term, side }) => {
      const { thickness } = term.elements;
      const motion = term.elements.motionOf(velocity);
      return [
        ...term.distribution.byMotion(motion),
        ...(thickness?.byMotion(motion).map((rates) => asScaling(thickness, rates)) ?? []),
      ].map((rates) => ({ ...rates, term, side }));
    });
    const addInflow: Perturbation["addInflow"] = (...state) => {
      for (const exchange of exchanges?.values() ?? []) exchange.addRateAlong(velocity, ...state);
    };
    return { velocity, changes, addInflow };
  }
  const side = parameter.kind === "law" ? parameter.side : "conductivity";
  const terms = termsOf(equations).filter(
    (own) => own.region === parameter.region && (own.side === side || side === "thickness"),
  );
  const ratesOf = ({ distribution, elements: { thickness } }: Term): ColumnRates => {
    if (parameter.kind === "thermal") return distribution.byThermalParameter(parameter.name);
    return thickness && side === "thickness"
      ? asScaling(thickness, thickness.byParameter(parameter.name, parameter.index))
      : distribution.byParameter(parameter.name, parameter.index);
  };
  return { changes: terms.map(({ term, side: own }) => ({ ...ratesOf(term), term, side: own })) };
}

/** A coating's thickness is a factor on each of its properties. */
function asScaling({ parameters: { value } }: Distribution, { elements, rates }: ColumnRates): ColumnRates {
  const shares = Array.from(rates, (rate, k) => rate / (typeof value === "number" ? value : value[elements[k]]));
  return { column: LOG_SCALE, elements, rates: shares };
}
