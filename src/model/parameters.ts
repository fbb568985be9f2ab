import type { Construction, Device } from "../eqs/device.js";
import type { Medium } from "../eqs/medium.js";
import type { Region, System } from "../eqs/system.js";
import type { ColumnRates } from "../materials/distribution.js";
import { type Profile, SIDES, type Side } from "../materials/material.js";

/** A number in a device that can be differentiated by. */
export type Parameter =
  | { kind: "dimension"; name: string }
  | { kind: "law"; region: string; side: Side; name: string; index?: number }
  | { kind: "thermal"; region: string; name: string };

function slotOf({ dimensions, materials }: Construction, parameter: Parameter): [Record<string, number>, string] {
  if (parameter.kind === "dimension") return [dimensions, parameter.name];
  const material = materials[parameter.region];
  if (parameter.kind === "thermal") return [material.conductivity.thermal?.parameters ?? {}, parameter.name];
  const { parameters } = material[parameter.side];
  if (parameter.index === undefined) return [parameters as Record<string, number>, parameter.name];
  return [(parameters[parameter.name] as Profile).values as unknown as Record<string, number>, String(parameter.index)];
}

export function valueOfParameter(construction: Construction, parameter: Parameter): number {
  const [holder, key] = slotOf(construction, parameter);
  return holder[key];
}

export function withValues(device: Device, parameters: Parameter[], values: ArrayLike<number>): Device {
  const changed = { ...device, ...structuredClone({ dimensions: device.dimensions, materials: device.materials }) };
  parameters.forEach((parameter, j) => {
    const [holder, key] = slotOf(changed, parameter);
    holder[key] = values[j];
  });
  return changed;
}

/** What one unit of a parameter does to the nodes and to the elements' material parameters. */
export interface Perturbation {
  velocity?: Float64Array;
  changes: (ColumnRates & { medium: Medium; side: Side })[];
}

export function perturbationOf({ device, regions }: System, parameter: Parameter): Perturbation {
  if (parameter.kind === "dimension") {
    const velocity = device.shape.velocity(device.dimensions, parameter.name);
    const changes = regions.flatMap((region) =>
      SIDES.flatMap((side) =>
        region[side].distribution.byMotion(velocity).map((rates) => ({ ...rates, medium: region[side], side })),
      ),
    );
    return { velocity, changes };
  }
  const side = parameter.kind === "law" ? parameter.side : "conductivity";
  const medium = (regions.find(({ name }) => name === parameter.region) as Region)[side];
  const rates =
    parameter.kind === "law"
      ? medium.distribution.byParameter(parameter.name, parameter.index)
      : medium.distribution.byThermalParameter(parameter.name);
  return { changes: [{ ...rates, medium, side }] };
}
