import type { Dimensions, Shape, Symmetry } from "../geometry/mesh.js";
import type { Material } from "../materials/material.js";
import type { Temperature } from "../materials/thermal.js";
import type { Electrode } from "../time/electrode.js";

/** Everything that a design variable can change. Plain data, so that it can be copied. */
export interface Construction {
  dimensions: Dimensions;
  /** By region. */
  materials: Record<string, Material>;
}

export interface Device extends Construction {
  shape: Shape;
  symmetry: Symmetry;
  electrodes: Electrode[];
  temperature: Temperature;
}
