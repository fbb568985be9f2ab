import type { Dimensions, Shape, Symmetry } from "../geometry/mesh.js";
import type { Material } from "../materials/material.js";
import type { Temperature } from "../materials/thermal.js";
import type { Waveform } from "../time/waveforms/waveform.js";

/** A conductor: the curve or region of this name. A floating one takes no net current. */
export interface Electrode {
  name: string;
  floating: boolean;
  dc: number;
  parts: Waveform[];
}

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

export function voltageOf({ dc, parts }: Electrode, time: number): number {
  return parts.reduce((sum, part) => sum + part.voltage(time), dc);
}
