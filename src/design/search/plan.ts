// What a search is asked, and what it hands on. All is plain data, which run folders store under these keys.

import type { OptimizerName, Optimum } from "../../formats/run/results.js";
import type { ToleranceCorner } from "../formulation/formulation.js";
import type { Layout } from "../session/discrete-study.js";
import type { Readings } from "../session/readings.js";
import type { Goal, Reference } from "../study/study.js";

/** The exponents of the p-norms that stand in for maxima, from the first round to the last. */
export const SHARPNESSES = [100, 1000];

/** A solved design: a point of the unit cube, and its readings in each scenario. */
export type SolvedPoint = { x: number[]; readings: Readings[] };

/** Where a search ended, and what it had learnt. */
export interface SearchState {
  layout: Layout;
  corners: ToleranceCorner[];
  /** The study's own design or, if that is in thermal runaway, the first that is not. */
  first: { design: number[]; layout: Layout };
  /** Its readings, by which the objective is scaled. */
  reference: Readings;
  /** By how much the finer mesh has tightened each constraint. */
  corrections: number[];
  point: SolvedPoint;
  pairs: [SolvedPoint, SolvedPoint][];
  multipliers: number[];
}

/** One optimization. It is plain data, so that a worker can be given it. */
export interface SearchPlan {
  optimizer: OptimizerName;
  /** Against the worst of the governing tolerance corners. The session must then vary all inputs. */
  robust?: boolean;
  /** Makes the limits hold on the finer mesh too. */
  finer?: boolean;
  /** A factor on the gain that is not worth a step. */
  slack?: number;
  goal?: Goal;
  /** Is differentiated as well, for a later search that goes on from this one. */
  watched?: Reference[];
  start?: number[];
  /** Goes on from another search's end. Its multipliers must be those of this plan's limits. */
  from?: SearchState;
}

export type SearchResult = Optimum & { state: SearchState };
