import type { Dimensions, Shape, Symmetry } from "../../device/geometry/mesh.js";
import type { Property, ThermalMaterial } from "../../device/materials/material.js";
import type { Temperature } from "../../device/materials/thermal.js";
import { type Level, turnsOf } from "../../device/waveforms/cycle.js";
import { MOST_STEPS } from "../time/grid.js";

/** What holds on a curve or in a region: a temperature, or any of the others. Heat that enters is positive. */
export interface Boundary {
  temperature?: Level;
  transfer?: number;
  ambient?: Level;
  flux?: Level;
  power?: Level;
}

/** What heat conduction needs to know of a device under one load. */
export interface Body {
  shape: Shape;
  symmetry: Symmetry;
  dimensions: Dimensions;
  /** For a part that no heat can leave, this is where it starts. */
  temperature: Temperature;
  /** By region or coating. */
  thermalMaterials: Record<string, ThermalMaterial>;
  /** The thickness of each material that lies on the curve of its name, and not in a region. */
  coatings?: Record<string, Property>;
  /** Those of all loads, by their keys in the study. */
  boundaries: Record<string, Boundary>;
  /** For each curve or region, the key of this load's boundary. Without it, the temperature is prescribed. */
  heat?: Record<string, string>;
}

export const holdsTemperature = ({ temperature, transfer }: Boundary): boolean =>
  temperature !== undefined || transfer !== undefined;

/** The instants at which a load cycle turns. */
export function heatCorners({ heat, boundaries }: Pick<Body, "heat" | "boundaries">, end: number): number[] {
  return Object.values(heat ?? {}).flatMap((key) =>
    Object.values(boundaries[key]).flatMap((level) => turnsOf(level, end, MOST_STEPS)),
  );
}
