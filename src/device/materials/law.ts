import type { Settings, Table } from "../../base/settings.js";

/** One value per element, for each of a law's numeric settings. */
export type Columns = Record<string, Float64Array>;

/** A law with its parameters filled in. Every array has one entry per element. */
export interface BoundLaw {
  /** The property and d ln(property)/dE at each field strength. */
  evaluate(field: Float64Array, value: Float64Array, logSlope: Float64Array): void;
  /** d ln(property)/d(parameter), at each field strength. */
  logPartials(field: Float64Array, partials: Columns): void;
}

/** A law at one field strength, with the derivatives of ln(value) by the field and by each parameter. */
export interface LawPoint {
  value: number;
  logSlope: number;
  logPartials: Record<string, number>;
}

/** How a conductivity or a permittivity depends on the field strength. */
export type Law = {
  doc: string;
  settings: Settings;
  /** What is wrong with a combination of parameters, as the key and the mend. */
  fault?(parameters: Record<string, number>): [string, string] | undefined;
} & (
  | {
      /** Plain arithmetic, which the build turns into SIMD kernels. Constants without the field are computed once. */
      at: (field: number, parameters: Record<string, number>) => LawPoint;
    }
  | { bind(parameters: Columns, table: Table | undefined): BoundLaw }
);
