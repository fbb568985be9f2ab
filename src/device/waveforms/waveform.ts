import type { Settings, Table, Values } from "../../base/settings.js";

/** One part of an electrode's voltage. */
export interface Waveform {
  voltage(time: number): number;
  /** Instants where the slope jumps. Steps land on them and start small again. */
  corners: number[];
  /** Further instants that a step should land on, such as a crest. */
  landmarks: number[];
  /** At most `most` instants in a span, close enough for steps to follow the voltage. Absent if the above do. */
  outline?(from: number, to: number, most: number): number[];
  /** If it repeats for ever. Its corners are then those of the first period. */
  period?: number;
  /** The first and last instant of a record. */
  span?: [number, number];
  /** A record's samples, and the factor on them. */
  record?: Table & { scale: number };
  /** A record's noise as a standard deviation, and the voltage without it. */
  noise?: { size: number; evenedOut: Waveform["voltage"] };
}

export interface WaveformKind<S extends Settings = Settings> {
  doc: string;
  settings: S;
  fault?(values: Values<S>): [string, string] | undefined;
  create(values: Values<S>): Waveform;
}

export function defineWaveform<const S extends Settings>(kind: WaveformKind<S>): WaveformKind {
  return kind as unknown as WaveformKind;
}

export const startSetting = { type: "time", default: 0, atLeast: 0, doc: "When it starts." } as const;
