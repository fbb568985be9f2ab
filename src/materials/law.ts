import type { Settings, Table } from "../base/settings.js";

/** One value per element, for each of a law's numeric settings. */
export type Columns = Record<string, Float64Array>;

/** A law with its parameters filled in. Every array has one entry per element. */
export interface BoundLaw {
  /** The property and d ln(property)/dE at each field strength. */
  evaluate(field: Float64Array, value: Float64Array, logSlope: Float64Array): void;
  /** d ln(property)/d(parameter), at the field strengths that were evaluated last. */
  logPartials(field: Float64Array, partials: Columns): void;
}

/** How a conductivity or a permittivity depends on the field strength. */
export interface Law {
  doc: string;
  settings: Settings;
  /** What is wrong with a combination of parameters, as the key and the mend. */
  fault?(parameters: Record<string, number>): [string, string] | undefined;
  bind(parameters: Columns, table: Table | undefined): BoundLaw;
}
