/** FEMM's electrostatic (.fee) and current flow (.fec) problems. Both are lists of properties, then tables of shapes. */

import { InputError } from "../base/errors.js";
import type { Point } from "../base/settings.js";
import { plainText } from "./text.js";

/** A phasor's real and imaginary part. In an electrostatic problem the second is 0. */
export type Phasor = [real: number, imaginary: number];

export interface FemmBoundary {
  name: string;
  type: "voltage" | "mixed" | "surface" | "periodic" | "antiperiodic";
  voltage: Phasor;
  /** The charge or the current that each square metre holds or takes in. */
  density: Phasor;
  /** The flux that leaves a mixed boundary is c0 · V + c1. */
  c0: Phasor;
  c1: Phasor;
}

/** Each pair is along x and along y. */
export interface FemmMaterial {
  name: string;
  permittivity: Point;
  conductivity: Point;
  lossTangent: Point;
  chargeDensity: number;
}

/** A conductor or a point's property. It has a voltage, or else a given charge or current. */
export interface FemmSource {
  name: string;
  voltage?: Phasor;
  load: Phasor;
}

/** A line, or an arc that turns counter-clockwise by `sweep` radians. */
export interface FemmSegment {
  ends: Point[];
  sweep: number;
  boundary?: FemmBoundary;
  conductor?: FemmSource;
}

export interface FemmProblem {
  kind: "electrostatic" | "current flow";
  frequency: number;
  /** As a study writes it. */
  unit: string;
  isPlanar: boolean;
  /** In the unit. Early versions have none, and mean a metre. */
  depth?: number;
  comment: string;
  nodes: { point: Point; property?: FemmSource; conductor?: FemmSource }[];
  segments: FemmSegment[];
  holes: Point[];
  labels: { point: Point; material?: FemmMaterial; isExterior: boolean; isDefault: boolean }[];
  /** All that the file defines, used or not. */
  properties: { name: string }[];
}

const [MOST_FEMM_BYTES, MOST_ROWS] = [50e6, 4000];
const SAVE_AGAIN = "Open it in FEMM, and save it again";
const UNITS = new Map(
  Object.entries({ inches: "in", millimeters: "mm", centimeters: "cm", meters: "m", mils: "mil", microns: "µm" }),
);
const BOUNDARY_TYPES = ["voltage", "mixed", "surface", "periodic", "antiperiodic"] as const;
const TABLES = ["NumPoints", "NumSegments", "NumArcSegments", "NumHoles", "NumBlockLabels"];
const [EXTERIOR, DEFAULT] = [1, 2];

/** A word of the file, and its line. */
type Entry = [text: string, line: number];
/** By their keys in lower case, since FEMM takes no notice of it. */
type Entries = Map<string, Entry>;

class FemmText {
  readonly header: Entries = new Map();
  /** By the word after "Begin". */
  readonly groups = new Map<string, Entries[]>();
  readonly tables = new Map<string, Entry[][]>();

  constructor(
    private readonly path: string,
    text: string,
  ) {
    const lines = text.split("\n").flatMap((line, k): Entry[] => (line.trim() ? [[line.trim(), k + 1]] : []));
    if (!/^\[\w+\]\s*=/.test(lines[0]?.[0] ?? ""))
      throw new InputError(`${path}: this is not a FEMM problem. Name a .fee or .fec file.`);
    let group: Entries | undefined;
    // A file of results is the problem with its solution appended.
    for (let k = 0; k < lines.length && !/^\[solution\]/i.test(lines[k][0]); k++) {
      const [line, number] = lines[k];
      const [, bracket, word, value = ""] =
        /^([[<])(\w+)[\]>]\s*(?:=\s*(.*))?$/s.exec(line) ?? this.refuse(lines[k], "is no key");
      const key = word.toLowerCase();
      if (bracket === "[") this.header.set(key, [value, number]);
      else if (key.startsWith("begin")) {
        group = new Map([["begin", lines[k]]]);
        const all = this.groups.get(key.slice(5)) ?? [];
        if (all.push(group) > MOST_ROWS)
          this.refuse(lines[k], `begins more than ${MOST_ROWS} properties`, "Remove the unused ones");
        this.groups.set(key.slice(5), all);
      } else if (key.startsWith("end")) group = undefined;
      else (group ?? this.refuse(lines[k], "belongs to no property")).set(key, [value, number]);
      if (key === "mu_x" || key === "circuitprops" || key === "kx")
        throw new InputError(
          `${path}: this is a ${key === "kx" ? "heat flow" : "magnetic"} problem. Only electrostatic (.fee) and current flow (.fec) ones can be read.`,
        );
      if (!TABLES.some((name) => name.toLowerCase() === key)) continue;
      const count = this.number([value, number]);
      if (!Number.isInteger(count) || count < 0) this.refuse([value, number], "is no count");
      if (count > MOST_ROWS) this.refuse(lines[k], `is over the limit of ${MOST_ROWS}`, "Simplify the model");
      if (k + count >= lines.length) throw new InputError(`${path}: it is cut off within [${word}]. ${SAVE_AGAIN}.`);
      this.tables.set(
        key,
        lines.slice(k + 1, k + 1 + count).map(([row, own]) => row.split(/\s+/).map((cell): Entry => [cell, own])),
      );
      k += count;
    }
  }

  refuse([text, line]: Entry, fault: string, mend: string = SAVE_AGAIN): never {
    throw new InputError(`${this.path}:${line}: "${text.slice(0, 40)}" ${fault}. ${mend}.`);
  }

  number(entry: Entry): number {
    const value = entry[0] === "" ? Number.NaN : Number(entry[0]);
    return Math.abs(value) < 1e100 ? value : this.refuse(entry, "is no usable number");
  }

  required(key: string): Entry {
    const entry = this.header.get(key.toLowerCase());
    if (!entry) throw new InputError(`${this.path}: it lacks [${key}], so it may be cut off. ${SAVE_AGAIN}.`);
    return entry;
  }

  /** The groups of one kind, which must be as many as their heading says, since shapes name them by their number. */
  properties(heading: string, kind: string): Entries[] {
    const groups = this.groups.get(kind) ?? [];
    if (this.number(this.required(heading)) !== groups.length)
      this.refuse(this.required(heading), `is not the number of entries in [${heading}]`);
    return groups;
  }

  rows(heading: string, columns: number): Entry[][] {
    this.required(heading);
    const rows = this.tables.get(heading.toLowerCase()) ?? [];
    const short = rows.find((row) => row.length < columns);
    if (short)
      this.refuse([short.map(([cell]) => cell).join(" "), short[0][1]], `has too few numbers for [${heading}]`);
    return rows;
  }

  /** The item of a list that a cell names. Properties count from 1, and 0 is none. */
  itemOf<T>(list: T[], entry: Entry, what: string, first: number = 1): T | undefined {
    const index = this.number(entry);
    return index === first - 1 && first > 0
      ? undefined
      : (list[index - first] ?? this.refuse(entry, `is the number of no ${what}`));
  }
}

const unquoted = (entry: Entry | undefined): string => entry?.[0].replace(/^"(.*)"$/s, "$1") ?? "";

export function readFemm(path: string, bytes: Uint8Array): FemmProblem {
  if (bytes.length > MOST_FEMM_BYTES)
    throw new InputError(`${path}: it is over ${MOST_FEMM_BYTES / 1e6} MB. Name the problem, and not its results.`);
  const file: FemmText = new FemmText(path, plainText(path, bytes));
  const blocks = file.properties("BlockProps", "block");
  const hasCurrents = file.header.has("frequency") || blocks.some((block) => block.has("ox"));
  const read = (group: Entries, key: string): number =>
    file.number(group.get(key) ?? file.refuse(group.get("begin") as Entry, `begins a property without <${key}>`));
  const phasor = (group: Entries, key: string): Phasor =>
    hasCurrents ? [read(group, `${key}r`), read(group, `${key}i`)] : [read(group, key), 0];

  const boundaries = file.properties("BdryProps", "bdry").map(
    (group): FemmBoundary => ({
      name: unquoted(group.get("bdryname")),
      type:
        BOUNDARY_TYPES[read(group, "bdrytype")] ??
        file.refuse(group.get("bdrytype") as Entry, "is no type of boundary"),
      voltage: phasor(group, "vs"),
      density: phasor(group, "qs"),
      c0: phasor(group, "c0"),
      c1: phasor(group, "c1"),
    }),
  );
  const materials = blocks.map((group): FemmMaterial => {
    const pair = (key: string): Point => [read(group, `${key}x`), read(group, `${key}y`)];
    return {
      name: unquoted(group.get("blockname")),
      permittivity: pair("e"),
      conductivity: hasCurrents ? pair("o") : [0, 0],
      lossTangent: group.has("ltx") ? pair("lt") : [0, 0],
      chargeDensity: hasCurrents ? 0 : read(group, "qv"),
    };
  });
  const conductors = file.properties("ConductorProps", "conductor").map((group): FemmSource => {
    const type = read(group, "conductortype");
    if (type !== 0 && type !== 1) file.refuse(group.get("conductortype") as Entry, "is no type of conductor");
    return {
      name: unquoted(group.get("conductorname")),
      voltage: type ? phasor(group, "vc") : undefined,
      load: phasor(group, "qc"),
    };
  });
  const pointProperties = file.properties("PointProps", "point").map((group): FemmSource => {
    const load = phasor(group, "qp");
    return {
      name: unquoted(group.get("pointname")),
      voltage: load.some(Boolean) ? undefined : phasor(group, "vp"),
      load,
    };
  });

  const pointIn = ([x, y]: Entry[]): Point => [file.number(x), file.number(y)];
  const nodes = file.rows("NumPoints", 5).map((row) => ({
    point: pointIn(row),
    property: file.itemOf(pointProperties, row[2], "point property"),
    conductor: file.itemOf(conductors, row[4], "conductor"),
  }));
  const points = nodes.map(({ point }) => point);
  const segmentIn = (row: Entry[], isArc: boolean): FemmSegment => {
    const degrees = isArc ? file.number(row[2]) : 0;
    if (isArc && !(degrees > 0 && degrees < 360)) file.refuse(row[2], "is no angle for an arc");
    return {
      ends: row.slice(0, 2).map((cell) => file.itemOf(points, cell, "node", 0) as Point),
      sweep: (degrees * Math.PI) / 180,
      boundary: file.itemOf(boundaries, row[isArc ? 4 : 3], "boundary"),
      conductor: file.itemOf(conductors, row[isArc ? 7 : 6], "conductor"),
    };
  };
  const segments = [
    ...file.rows("NumSegments", 7).map((row) => segmentIn(row, false)),
    ...file.rows("NumArcSegments", 8).map((row) => segmentIn(row, true)),
  ];
  const labels = file.rows("NumBlockLabels", 5).map((row) => {
    const flags = row[5] ? file.number(row[5]) : 0;
    const material = file.itemOf(materials, row[2], "material");
    return { point: pointIn(row), material, isExterior: (flags & EXTERIOR) !== 0, isDefault: (flags & DEFAULT) !== 0 };
  });

  const [unit, type] = [file.required("LengthUnits"), file.required("ProblemType")];
  if (!/^(planar|axi\w*)$/i.test(type[0])) file.refuse(type, "is neither planar nor axisymmetric");
  const isPlanar = /^planar/i.test(type[0]);
  const [frequency = 0, depth] = ["frequency", "depth"].map((key) => {
    const entry = file.header.get(key);
    const value = entry && file.number(entry);
    const isWrong = key === "depth" ? isPlanar && !(Number(value) > 0) : Number(value) < 0;
    return entry && isWrong ? file.refuse(entry, `is no ${key}`, "Mend it in FEMM's problem definition") : value;
  });
  return {
    kind: hasCurrents ? "current flow" : "electrostatic",
    frequency,
    unit: UNITS.get(unit[0].toLowerCase()) ?? file.refuse(unit, "is no unit of FEMM"),
    isPlanar,
    depth,
    comment: unquoted(file.header.get("comment")).replaceAll("\\n", " "),
    nodes,
    segments,
    holes: file.rows("NumHoles", 2).map(pointIn),
    labels,
    properties: [...materials, ...boundaries, ...conductors, ...pointProperties],
  };
}
