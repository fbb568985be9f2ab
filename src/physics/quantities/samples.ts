import type { Point } from "../../base/settings.js";
import type { Partials } from "./quantity.js";

/** Which samples are neighbours: those along a curve, two by two, or those at the corners of triangles. */
export interface Links {
  pairs?: ArrayLike<number>;
  triangles?: Int32Array;
}

/** The highest sample near one that was taken. */
export interface Summit {
  from: number;
  sample: number;
  value: number;
}

/** What a maximum is taken over: non-negative values at a fixed list of places. */
export interface Samples {
  readonly count: number;
  /** May give 0 for a sample below `share` times the larger of `known` and the largest sample. */
  valuesAt(potential: Float64Array, known: number, share: number): Float64Array;
  /** Adds the derivatives of Σ weights · values, for the potential of the last `valuesAt`. */
  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void;
  placeOf(sample: number): Point;
  links(): Links;
  /** For a box: adds `amount` times the derivative of one coordinate of a sample's place by those of the nodes. */
  addByPlace?(sample: number, axis: number, amount: number, nodes: Float64Array): void;
  /** For a box: from now on only these samples count, and those of the `rim` are always needed. */
  confine?(inner: number[], rim: number[]): void;
  /**
   * Where samples crowd, `valuesAt` may take the same few each time and give 0 for the others. This then gives the
   * summits among all that may reach a floor, for the potential of the last `valuesAt`.
   */
  summitsAbove?(floor: number): Summit[];
  /** With that: the links, and those that lead from one sample that is taken to the next. */
  bridgedLinks?(): Links;
  /** They are costly, and so are not followed far below the highest. */
  isDear?: boolean;
}

export const neighboursOf = (samples: Samples): Links => samples.bridgedLinks?.() ?? samples.links();

/** Triangles whose corners are the numbers of their nodes in a list. */
export function linksAmong(nodes: Int32Array, corners: Int32Array): Links {
  const sampleOf = new Int32Array(nodes.reduce((most, node) => Math.max(most, node), 0) + 1);
  for (let sample = 0; sample < nodes.length; sample++) sampleOf[nodes[sample]] = sample;
  return { triangles: corners.map((node) => sampleOf[node]) };
}
