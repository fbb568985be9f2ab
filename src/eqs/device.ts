import type { Body } from "../heat/body.js";
import type { Material } from "../materials/material.js";
import type { Electrode } from "../time/electrode.js";

/** Everything that a design variable can change. Plain data, so that it can be copied. */
export interface Construction extends Pick<Body, "dimensions" | "thermalMaterials" | "boundaries"> {
  /** By region. */
  materials: Record<string, Material>;
}

export interface Device extends Construction, Body {
  electrodes: Electrode[];
}
