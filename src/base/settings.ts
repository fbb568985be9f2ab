/**
 * How a law, waveform or quantity declares its keys. The study reader turns these declarations into
 * validation, the JSON Schema and the reference page.
 */

export type NamedDimension =
  | "number"
  | "length"
  | "area"
  | "time"
  | "frequency"
  | "angle"
  | "voltage"
  | "field"
  | "conductivity"
  | "permittivity"
  | "currentDensity"
  | "energy"
  | "power"
  | "temperature"
  | "charge"
  | "current"
  | "capacitance"
  | "thermalConductivity"
  | "heatCapacity"
  | "heatTransfer"
  | "heatFlux"
  | "pressure"
  | "perKelvin"
  | "activationEnergy";

/** A formula can give one that has no name. That is its SI unit in brackets, such as "[V/s]". */
export type Dimension = NamedDimension | `[${string}]`;

export type Point = [number, number];

/** Two columns in SI, sorted by the first. */
export interface Table {
  x: number[];
  y: number[];
}

export interface NumberSetting {
  /** "own" is the dimension of the property that a law describes. */
  type: Dimension | "own";
  doc: string;
  default?: number;
  above?: number;
  atLeast?: number;
  optional?: boolean;
  /** A bare number outside this range was probably meant in another unit. */
  plausible?: [number, number];
}

export type Setting =
  | NumberSetting
  | { type: "point" | "box"; doc: string; optional?: boolean }
  | { type: "curve" | "region" | "electrode" | "text" | "columnUnits"; doc: string; optional?: boolean }
  | { type: "conductivityTable" | "voltageTable"; doc: string };

export type Settings = Record<string, Setting>;

type ValueOf<S extends Setting> = S["type"] extends "point"
  ? Point
  : S["type"] extends "box"
    ? Point[]
    : S["type"] extends "curve" | "region" | "electrode" | "text"
      ? string
      : S["type"] extends "conductivityTable" | "voltageTable"
        ? Table
        : S["type"] extends "columnUnits"
          ? Record<string, string>
          : number;

export type Values<S extends Settings> = {
  [K in keyof S]: ValueOf<S[K]> | (S[K] extends { optional: true } ? undefined : never);
};

export function isNumberSetting(setting: Setting): setting is NumberSetting {
  return ![
    "point",
    "box",
    "curve",
    "region",
    "electrode",
    "text",
    "columnUnits",
    "conductivityTable",
    "voltageTable",
  ].includes(setting.type);
}
