import { spanAt } from "../../base/ranges.js";
import type { Dimension } from "../../base/settings.js";
import type { Expression } from "../../device/drawing/expression.js";
import type { ProfileGrid } from "../../formats/run/results.js";
import type { Path } from "../../formats/yaml.js";
import type { Problem } from "../../physics/model/model.js";
import type { Parameter } from "../../physics/model/parameters.js";
import type { QuantityKind } from "../../physics/quantities/quantity.js";
import type { Adaptivity, Meshing } from "./geometry/geometry.js";
import type { StudyData } from "./schema/definition.js";
import type { Source } from "./source.js";

/** A number in the study that results can be differentiated by. */
export interface Input {
  name: string;
  /** Its key in the study. A profile's control values share the profile's key. */
  path: Path;
  /** Of a profile in two directions. */
  grid?: ProfileGrid;
  parameter: Parameter;
  dimension: Dimension;
  start: number;
}

export interface Variable extends Input {
  /** The name in the study, which the values of a profile or of a list share. */
  group: string;
  min: number;
  max: number;
  log: boolean;
  smoothness: number;
}

/** The scatter of one number, or of a whole profile moving together. */
export interface Tolerance {
  name: string;
  inputs: Input[];
  size: number;
  relative: boolean;
}

/** A quantity in some load cases, of which the worst counts. */
export interface Reference {
  /** As the study writes it: "losses" or "losses@lightning". */
  name: string;
  quantity: string;
  cases: string[];
}

/** An expression whose numbers are SI, and what each of its names stands for. */
export interface Formula {
  expression: Expression;
  operands: Record<string, Reference | Parameter>;
}

/** A quantity that is measured in the field, or a formula. */
export interface StudyQuantity
  extends Pick<QuantityKind, "dimension" | "positive" | "maximum" | "isMargin" | "internal"> {
  cases: string[];
  formula?: Formula;
  /** Of one that the study does not name itself. */
  label?: string;
  /** Of a margin, or of a formula that falls as its quantities get worse. */
  leastCounts?: boolean;
}

/** 1 if a quantity's largest load case is its worst, and −1 if its least is. */
export const worstSign = ({ isMargin, leastCounts }: StudyQuantity): number => (isMargin || leastCounts ? -1 : 1);

export interface ObjectiveTerm extends Reference {
  weight: number;
}

export interface Limit extends Reference {
  bound: "max" | "min";
  value: number;
}

export interface Goal {
  terms: ObjectiveTerm[];
  limits: Limit[];
}

/** The one load case of a study that names none. */
export const ONLY_CASE = "";

/** A checked study, in SI. */
export interface Study extends Goal {
  source: Source;
  /** The study with units converted and defaults filled in. It is itself a valid study. */
  data: StudyData;
  title: string;
  /** The files that it reads, by the key that names them. */
  files: { key: Path; path: string }[];
  /** A Gmsh script, and the files that it reads. */
  scripts: string[];
  warnings: string[];
  cases: Record<string, Problem>;
  quantities: Record<string, StudyQuantity>;
  /** The names of the formulas, each after those that it uses. */
  formulaOrder?: string[];
  dimensionKinds: Record<string, Dimension>;
  variables: Variable[];
  tolerances: Tolerance[];
  /** Absent for a fixed mesh. Otherwise `cases` are on the mesh that adapting starts from. */
  adaptivity?: Adaptivity;
  /** The same cases on another mesh. Throws a SolveError if there is none. */
  casesOn(meshing: Meshing): Record<string, Problem>;
}

/** The key of a quantity's value in one case. */
export function keyOf(quantity: string, loadCase: string): string {
  return loadCase === ONLY_CASE ? quantity : `${quantity}@${loadCase}`;
}

export function designOf(inputs: { name: string }[], values: ArrayLike<number>): Record<string, number> {
  return Object.fromEntries(inputs.map(({ name }, j) => [name, values[j]]));
}

export function startOf(inputs: Input[]): number[] {
  return inputs.map(({ start }) => start);
}

/** A large change of a variable: its range, but not far beyond a material parameter's own size. */
export function scaleOf(variable: Variable): number {
  const span = spanAt(variable, variable.start);
  return variable.parameter.kind === "law" ? Math.min(span, 5 * variable.start) : span;
}
