import { bytesOf, fromBase64, toBase64 } from "../../base/bytes.js";
import type { Point } from "../../base/settings.js";
import type { Axis } from "../../device/geometry/mesh.js";

/** Single precision is plenty for pictures. Packed arrays are base64 of little-endian bytes. */
export type Packed = string;

const packed = (values: ArrayBufferView): Packed => toBase64(bytesOf(values));

export const packReals = (values: ArrayLike<number>): Packed =>
  packed(values instanceof Float32Array ? values : new Float32Array(values));
export const packIntegers = (values: ArrayLike<number>): Packed =>
  packed(values instanceof Int32Array ? values : new Int32Array(values));

export const unpackReals = (packed: Packed): Float64Array =>
  new Float64Array(new Float32Array(fromBase64(packed).buffer));
export const unpackIntegers = (packed: Packed): Int32Array => new Int32Array(fromBase64(packed).buffer);

export interface Drawing {
  coordinates: Packed;
  /** The triangles that have a material, and the index in `regions` of each. */
  triangles: Packed;
  regionOf: Packed;
  regions: string[];
  radial?: Axis;
  /** A conductor's node pairs, and whether they enclose a region of its own. */
  electrodes: { name: string; ends: Packed; triangles?: Packed }[];
  /** The node pairs of each coating, and of each open curve. */
  coatings?: { name: string; ends: Packed }[];
  open?: { name: string; ends: Packed }[];
  probes: { name: string; point: Point }[];
  records?: RecordView[];
}

export interface History {
  case: string;
  times: number[];
  voltages: Record<string, number[]>;
  power: number[];
  hottest?: number[];
  /** Left out for a DC start. */
  start?: "electrostatic" | "periodic";
}

/** The hottest temperature of the steady states, against the largest voltage, up to where they are lost. */
export interface StoredSteadyCurve {
  voltages: number[];
  hottest: number[];
  /** That voltage as the study gives it. */
  given: number;
}

/** The hottest step of the hottest load case. */
export interface HeatFields {
  case: string;
  time: number;
  /** Those that conduct heat, and the temperature at each node. */
  triangles: Packed;
  temperature: Packed;
  curve?: StoredSteadyCurve;
}

/** A stretch of a curve without junctions. It has `count` of the positions, and begins at the distance `offset`. */
export interface CurvePiece {
  count: number;
  offset: number;
  from: Point;
  to: Point;
}

/** Places on a curve, by their distance along it. Its pieces and branches follow one another. */
export interface AlongCurve {
  curve: string;
  positions: number[];
  /** A run that lacks them has only the curve's longest piece. */
  pieces?: CurvePiece[];
}

/** The field strength at each node of a curve, on the side where it is higher. */
export interface SurfaceProfile extends AlongCurve {
  field: Packed;
}

/** The mean tangential field over a window about each position, over time. */
export interface InterfaceProfile extends AlongCurve {
  window: number;
  times: number[];
  /** One row per time. */
  field: Packed;
  /** The charge per area along it at the pictured instant, where it lies between two materials. */
  charge?: (number | null)[];
  /** With several load cases, the largest size over time in each. */
  envelopes?: Record<string, number[]>;
}

export interface LawSample {
  region: string;
  fields: number[];
  conductivity: number[];
  /** The fields between which 98% of the region's volume lies, at DC and at the pictured instant. */
  dcRange: Point;
  peakRange: Point;
}

/** The surroundings of a maximum, in the load case and at the instant in which it occurs. */
export interface PeakView extends Drawing {
  name: string;
  value: number;
  point: Point;
  case: string;
  time: number;
  /** Half the side of the square that it fills. */
  reach: number;
  potential: Packed;
  field: Packed;
  /** Of a surface field: all that it is the maximum of. */
  surface?: SurfaceProfile;
}

/** The worst field line of a margin against inception, and the field in a square about `centre`. */
export interface InceptionView extends PeakView {
  centre: Point;
  gas: { kind: string; surfaceFactor: number };
  /** x and y of its points, the field strength there, and that from which the gas ionizes. */
  line: Record<"points" | "field" | "critical", Packed>;
  /** If the field is proportional to the voltages: the highest of them when a streamer starts. */
  onset?: { electrode: string; voltage: number };
}

/** fields/NAME.json: what a report needs of one solved design. The pictures show one case at one instant. */
export interface Fields extends Drawing {
  case: string;
  time: number;
  peak?: { name: string; point: Point; value?: number };
  peaks?: PeakView[];
  inceptions?: InceptionView[];
  potential: Packed;
  /** Per triangle. */
  field: Packed;
  lossDensity: Packed;
  /** d ln(quantity) / d ln σ per area of the cross-section; NaN outside the nonlinear regions. */
  leverage?: { quantity: string; values: Packed };
  histories: History[];
  profile?: InterfaceProfile;
  laws: LawSample[];
  heat?: HeatFields;
}

/** The files under fields/, by name. */
export interface StoredFields extends Record<"start" | "result", Fields> {
  drawing: Drawing;
  outlines: OutlineView[];
}

/** An entry of fields/outlines.json: a drawing at some dimensions, as far as it can be drawn. */
export interface OutlineView {
  label: string;
  radial?: Axis;
  /** x and y of the points along each edge. */
  edges: { names: string[]; points: Packed }[];
  /** The faces that could be filled, with the index in `regions` of each triangle. */
  fill?: Pick<Drawing, "coordinates" | "triangles" | "regionOf">;
  regions: string[];
  /** The ranges of x and y that hold the device, if a large face surrounds it. */
  detail?: [Point, Point];
  marks: { point: Point; label: string; kind: "name" | "dimension" | "note" | "fault" }[];
  faults: string[];
}

/** A recorded voltage, with the lowest and highest sample of each short stretch. */
export interface RecordView {
  label: string;
  times: number[];
  voltages: number[];
  /** What is solved with at those times, if noise is evened out. */
  solved?: number[];
  /** The end of the run. */
  end: number;
}
