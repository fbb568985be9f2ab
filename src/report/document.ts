/** A report as plain data: what to say and show, before it becomes HTML, PNG or terminal text. */

import type { Point } from "../base/settings.js";

export interface ChartAxis {
  label: string;
  log?: boolean;
  min?: number;
  max?: number;
}

export interface ChartSeries {
  label: string;
  x: number[];
  y: number[];
  style?: "line" | "dashed" | "points" | "hollow" | "both" | "thick" | "bars";
  /** An index into the palette; by default the series' position. -1 is the grey of guide lines. */
  colour?: number;
}

export interface Chart {
  kind: "chart";
  /** The stem of its PNG file. */
  name: string;
  title: string;
  caption?: string;
  x: ChartAxis;
  /** With `categories`, the series' y are indices into them. */
  y: ChartAxis & { categories?: string[] };
  series: ChartSeries[];
  /** Alternatives for the y of the first series, which a slider chooses among. */
  frames?: { label: string; y: number[] }[];
  frame?: number;
}

export interface Panel {
  label?: string;
  /** In the units of the axes, or their decimal logarithm on a logarithmic axis. */
  xy: Float64Array;
  triangles: Int32Array;
  /** Per triangle or, if `nodal`, per node or per corner of each triangle. NaN stays blank. */
  values: ArrayLike<number>;
  nodal?: boolean | "corners";
  view: [x: Point, y: Point];
  contours?: { values: ArrayLike<number>; levels: number[]; colour: string; width: number; labels?: string[] }[];
  /** `spacing` is the way to a line's neighbour. Where that is only some pixels, the line is drawn thinner. */
  lines?: { ends: ArrayLike<number>; colour: string; width: number; spacing?: Point }[];
  /** A ring and a label or, with a colour of null, the label alone. The first get the best places. */
  marks?: { point: Point; label: string; colour?: string | null }[];
}

/** Panels of colour on one common scale. */
export interface Picture {
  kind: "picture";
  name: string;
  title: string;
  caption?: string;
  x: ChartAxis;
  y: ChartAxis;
  panels: Panel[];
  columns: number;
  trueShape: boolean;
  /** Without a range, it is taken from the values, less their extremes unless it is to be `whole`, and ends by `most`. */
  scale:
    | {
        label: string;
        log?: boolean;
        decades?: number;
        diverging?: boolean;
        whole?: boolean;
        most?: number;
        range?: Point;
      }
    | { legend: { label: string; colour: string }[] };
}

export type Tone = "good" | "warning" | "bad";

export interface TableBlock {
  kind: "table";
  head: string[];
  rows: string[][];
}

export type Block =
  | { kind: "text"; text: string; tone?: Tone }
  | { kind: "code"; text: string; summary?: string; id?: string }
  | TableBlock
  | Chart
  | Picture;

export interface Section {
  title: string;
  blocks: Block[];
  /** A page shows only its title, until it is opened or printed. */
  folded?: boolean;
}

/** The `id` of the block that holds a report's design as a study. The workbench looks for it in a dropped report. */
export const DESIGN_ID = "design-as-study";

export const say = (text: string, tone?: Tone): Block => ({ kind: "text", text, tone });

/** Without the columns that no row fills, and nothing at all without rows. */
export function table(head: string[], rows: string[][]): Block[] {
  const filled = (row: string[]): string[] => row.filter((_, column) => rows.some((cells) => cells[column] !== ""));
  return rows.length > 0 ? [{ kind: "table", head: filled(head), rows: rows.map(filled) }] : [];
}

/** The palette of Okabe and Ito, which colour-blind readers can tell apart. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31"];
export const colourOf = (index: number): string => (index < 0 ? "#666666" : PALETTE[index % PALETTE.length]);

/** Long names would crowd a chart out of its canvas. Their ends tell them apart best. */
export function shortened(name: string, most: number): string {
  const head = Math.floor(most / 3);
  return name.length > most ? `${name.slice(0, head)}…${name.slice(head + 1 - most)}` : name;
}

const TINTS = ["#cfe3f2", "#f6dfc0", "#cdeade", "#efd8e6", "#f3efb9", "#dcd6f0", "#e4d9c8", "#c9ecec"];
/** Pale colours for regions. */
export const tintOf = (index: number): string => TINTS[index % TINTS.length];
