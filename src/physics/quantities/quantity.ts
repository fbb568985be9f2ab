import type { Dimension, Point, Settings, Values } from "../../base/settings.js";
import type { Dimensions } from "../../device/geometry/mesh.js";
import type { Side } from "../../device/materials/material.js";
import type { Branch } from "../coupling/branch.js";
import type { Coupling } from "../coupling/coupling.js";
import type { Device } from "../electric/device.js";
import type { System } from "../electric/system.js";
import type { LossWeights } from "../terms/term.js";
import type { Stage } from "../time/schemes.js";

export interface Reading {
  value: number;
  /** What the derivatives belong to. It differs from `value` only for a maximum that is smoothed. */
  smooth: number;
  /** When and where a maximum occurs. */
  time?: number;
  point?: Point;
}

/** A part of a quantity that is Σ weights · the nodal currents or charges, at the stage's potential times `scale`. */
export interface FluxSum {
  side: Side;
  weights: Float64Array;
  scale?: number;
}

/** The partial derivatives of a quantity, for a quantity to add to. */
export interface Partials {
  /** By the state of one stage: its potential and, with heat, its temperatures. */
  potential: Float64Array;
  /** By the Joule power of that stage. */
  power: number;
  /** Parts that depend on the materials themselves. Their derivatives are taken for the quantity. */
  sums: (FluxSum | LossWeights)[];
  /** By the node coordinates. Absent if no variable moves them. */
  nodes: Float64Array | undefined;
  /** By the coordinates of the points in its settings, in their order. */
  points: Point[];
  /** By the parameters of the gas in its region. */
  gas: Record<string, number>;
}

/** One of the leading peaks of a maximum. `weight` is the derivative of the whole p-norm by its own. */
export interface PeakPart extends Pick<Reading, "value" | "smooth">, Pick<Quantity, "differentiate"> {
  weight: number;
  /** It lies on the way up to a higher one. */
  isFlank?: boolean;
}

/** A node at which a quantity may hide from the mesh, and the size that it asks of the elements there. */
export interface FinerSpot {
  node: number;
  size: number;
  /** Its value cannot be trusted until it has that size. */
  isUnresolved: boolean;
  /** The share of the value that the elements there may miss. */
  doubt: number;
}

/** A quantity during one run: it sees every stage, and can then be differentiated stage by stage. */
export interface Quantity {
  observe(stage: Stage, potential: Float64Array, power: number): void;
  read(): Reading;
  /** What is measured, at the last step observed: an integral so far, or the value that counts at some instant. */
  level(): number;
  /** False if the quantity does not depend on this stage. */
  differentiate(stage: Stage, potential: Float64Array, partials: Partials): boolean;
  /** Of a maximum; see `Peak`. */
  watchPeaks?(): void;
  peaks?(most: number): PeakPart[];
  /** After the run. */
  finerSpots?(): FinerSpot[];
}

export interface QuantityKind<S extends Settings = Settings> {
  doc: string;
  settings: S;
  dimension: Dimension;
  /** Never negative, so its logarithm can be optimized. */
  positive: boolean;
  /** An integral over time, as opposed to a value at one instant. */
  integrated?: boolean;
  /** A maximum over places and steps. */
  maximum?: boolean;
  /** The reciprocal of such a maximum, so that its least is its worst. */
  leastCounts?: boolean;
  /** A maximum of the field at points, not of a mean, so it has no limit where the field is singular. */
  pointwise?: boolean;
  /** Holds a rate of change over the step that leads up to its `at`. */
  isRate?: boolean;
  /** Its `region` may be a coating. */
  takesCoating?: boolean;
  /** Needs a load with heat. */
  heated?: boolean;
  /** A property of the steady states, not of the run. Of several load cases, its least counts. */
  isMargin?: boolean;
  /** Measured for fieldgrade's own use, and not among a study's results. */
  internal?: boolean;
  /** The nodes that it reads, if not all those of the regions that it names. */
  reads?(values: Values<S>, device: Device): number[];
  /** Reasons not to trust it on this device. Throws a SolveError if it cannot be measured there. */
  warnings?(values: Values<S>, device: Device): string[];
  /** A maximum is a p-norm with p = `sharpness`, and exact if that is infinite. */
  create(
    values: Values<S>,
    system: System,
    sharpness: number,
    heat: { coupling?: Coupling; branch?: Branch },
  ): Quantity;
}

/** A quantity as a study defines it. */
export interface QuantitySpec {
  kind: QuantityKind;
  values: Record<string, unknown>;
  /** If its points follow the dimensions: those of its values at other dimensions. */
  movedTo?(dimensions: Dimensions): Record<string, Point | Point[]>;
}

/** A quantity whose points stand still at these dimensions. */
export const specAt = ({ kind, values, movedTo }: QuantitySpec, dimensions: Dimensions): QuantitySpec => ({
  kind,
  values: { ...values, ...movedTo?.(dimensions) },
});

/** Its points, or the corners of its box. */
export const pointsOfSpec = (spec: QuantitySpec): Point[] => [
  ...settingsOfType<Point>(spec, "point"),
  ...settingsOfType<Point[]>(spec, "box").flat(),
];

export function defineQuantity<const S extends Settings>(kind: QuantityKind<S>): QuantityKind {
  return kind as unknown as QuantityKind;
}

/** The values of those settings of a quantity that have one type. */
export function settingsOfType<T>({ kind, values }: QuantitySpec, type: Settings[string]["type"]): T[] {
  return Object.keys(kind.settings)
    .filter((key) => kind.settings[key].type === type && values[key] !== undefined)
    .map((key) => values[key] as T);
}

export const atSetting = {
  type: "time",
  default: 0,
  doc: "The instant. 0 is the DC steady state, unless a record begins earlier. Then it may be negative too.",
} as const;

/** A value of each step, of which the one at an instant counts. */
export function atInstant(
  at: number,
  measure: (stage: Stage, state: Float64Array) => number,
  differentiate: Quantity["differentiate"],
): Quantity {
  let [value, level] = [0, 0];
  return {
    observe: (stage, state) => {
      level = measure(stage, state);
      if (isAt(stage, at)) value = level;
    },
    level: () => level,
    read: () => ({ value, smooth: value }),
    differentiate,
  };
}

/** A quantity is created with its instants moved onto the grid. */
export function isAt(stage: Stage, time: number): boolean {
  return stage.isStep && stage.time === time;
}
