import type { Waveform } from "./waveform.js";

/** A conductor: the curve or region of this name. A floating one takes no net current. */
export interface Electrode {
  name: string;
  floating: boolean;
  dc: number;
  parts: Waveform[];
}

export function voltageOf({ dc, parts }: Electrode, time: number): number {
  return parts.reduce((sum, part) => sum + part.voltage(time), dc);
}

/** The far end of open space about an axisymmetric device. */
export const INFINITY: Electrode = { name: "", floating: false, dc: 0, parts: [] };
