import type { Table } from "../../base/settings.js";
import type { Profile } from "./profile.js";

export const VACUUM_PERMITTIVITY = 8.8541878128e-12;

/** A conductivity or a permittivity: factor · law(E) · thermal(T). */
export interface Property {
  law: string;
  parameters: Record<string, number | Profile>;
  table?: Table;
  factor: number;
  thermal?: { law: string; parameters: Record<string, number> };
}

export const SIDES = ["conductivity", "permittivity"] as const;
export type Side = (typeof SIDES)[number];
export type Material = Record<Side, Property>;

export const HEAT_SIDES = ["thermalConductivity", "heatCapacity"] as const;
export type HeatSide = (typeof HEAT_SIDES)[number];
export type ThermalMaterial = Record<HeatSide, Property>;

export const meanOf = (parameter: number | Profile): number =>
  typeof parameter === "number"
    ? parameter
    : parameter.values.reduce((sum, value) => sum + value) / parameter.values.length;

export const isNonlinear = ({ law }: Property): boolean => law !== "constant";

/** True if σ and ε are the same everywhere in the region, at every field strength, and neither is 0. */
export function isUniform(material: Material): boolean {
  return SIDES.every((side) => {
    const { law, parameters, thermal } = material[side];
    return law === "constant" && typeof parameters.value === "number" && parameters.value > 0 && !thermal;
  });
}
