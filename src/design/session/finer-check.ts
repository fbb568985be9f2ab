import { SolveError } from "../../base/errors.js";
import { formatNumber, formatPercent } from "../../base/units.js";
import type { Numbers, Solved } from "../../formats/run/results.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { Study } from "../study/study.js";
import { meshMend } from "./assessment.js";
import type { DiscreteStudy } from "./discrete-study.js";
import type { Note } from "./notes.js";
import { type Readings, solvedOf } from "./readings.js";

/** A difference from the finer discretization beyond this earns a warning. */
const TRUSTED_DIFFERENCE = 0.01;

/** A temperature is judged by its rise over that of a room, or by this many kelvin if that is less. */
const [ROOM, LEAST_RISE] = [293.15, 20];

/** Without readings if the design could not be solved. */
export interface Finer {
  readings?: Readings[];
  solved?: Solved;
  /** The finding, if that is why. */
  runaway?: string;
  /** What to say of the quantities on the study's own mesh. */
  warnings(quantities: Numbers): string[];
}

/** Sums up what `solve` finds on the finer mesh. */
export async function onFiner(
  study: Study,
  design: number[],
  note: Note | undefined,
  solve: () => Promise<[DiscreteStudy, Readings[]]>,
): Promise<Finer> {
  note?.("Solving the design again on a finer mesh with shorter steps");
  try {
    const [discrete, readings] = await solve();
    const solved = solvedOf(study, discrete.models, design, readings[0]);
    Object.values(discrete.models)[0].discretization.memory.release();
    const warnings = (quantities: Numbers): string[] =>
      Object.entries(solved.quantities).flatMap(([name, value]) => {
        const zero =
          study.quantities[name.split("@")[0]].dimension === "temperature" ? Math.min(ROOM, value - LEAST_RISE) : 0;
        const { internal, formula, positive } = study.quantities[name.split("@")[0]];
        // A formula with a sign may lie at 0, and its quantities have warnings of their own.
        if (internal || (formula && !positive)) return [];
        const difference = (value - zero) / (quantities[name] - zero) - 1;
        return Math.abs(difference) > TRUSTED_DIFFERENCE
          ? [
              `${name} changes by ${zero ? `${formatNumber(value - quantities[name], 2)} K` : formatPercent(difference, true)} on a finer mesh with shorter steps. ${meshMend(study)}, or shorten the steps.`,
            ]
          : [];
      });
    return { readings, solved, warnings };
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    const runaway = error instanceof Runaway ? error.message : undefined;
    return {
      runaway,
      warnings: () => [`The design was not checked on a finer mesh: ${error.message.replace(/\.?$/, ".")}`],
    };
  }
}
