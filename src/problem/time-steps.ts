import { SolveError } from "../base/errors.js";
import { formatPercent } from "../base/units.js";
import { Runaway } from "../coupling/runaway.js";
import { Model, type Solution } from "../model/model.js";
import { chooseSteps } from "../model/step-choice.js";
import { stepErrors } from "../model/step-error.js";
import type { Reading } from "../quantities/quantity.js";
import { ONLY_CASE } from "../study/study.js";

export type Note = (message: string) => void;

/** A fixed grid earns a warning beyond this error. */
const TRUSTED_ERROR = 0.02;
const QUIET_MS = 3000;

export const inCase = (loadCase: string): string => (loadCase === ONLY_CASE ? "" : ` of the case "${loadCase}"`);

/** The model on steps that suit this design, if its steps are to be chosen. */
export function withChosenSteps(model: Model, values: ArrayLike<number>, loadCase: string, note?: Note): Model {
  let lastWord = performance.now();
  const say = (words: string): void => {
    lastWord = performance.now();
    note?.(`Choosing the time steps${inCase(loadCase)}: ${words}`);
  };
  return chooseSteps(model, values, {
    onGrid: (steps, error) => say(`${steps} steps leave about ${formatPercent(Number(error.toPrecision(2)))}`),
    onStep: (step, steps) => performance.now() - lastWord > QUIET_MS && say(`at step ${step} of ${steps}`),
  });
}

/** The warning, if any, that a design's readings earn on the model's time grid. */
export function doubtsAboutSteps(
  model: Model,
  values: ArrayLike<number>,
  readings: Record<string, Reading>,
  loadCase: string,
  run?: Solution,
): string[] {
  const { tolerance } = model.problem.time;
  const steps = `The ${model.times.length - 1} time steps${inCase(loadCase)}`;
  const mend = tolerance
    ? "They were chosen for another design; solve this one by itself."
    : "Give time its end alone, without steps and firstStep, to have them chosen.";
  try {
    const errors = stepErrors(model, values, readings, run);
    if (!errors) return [`${steps} are too long to follow the voltage, so the results may be far off. ${mend}`];
    const beyond = Object.entries(errors)
      .filter(([, error]) => error > (tolerance ?? TRUSTED_ERROR))
      .map(
        ([name, error]) =>
          `${name} may be off by ${error < 1 ? `about ${formatPercent(Number(error.toPrecision(2)))}` : "a large factor"}`,
      );
    return beyond.length > 0 ? [`${steps} are too long: ${beyond.join(", and ")}. ${mend}`] : [];
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    return [`${steps} could not be checked. ${error.message}`];
  }
}

/** Runs a solve. Before a runaway on fixed steps is believed, it is looked for on chosen ones. */
export function doubtingRunaway<T>(model: Model, values: ArrayLike<number>, loadCase: string, solve: () => T): T {
  const { problem, parameters, times, discretization } = model;
  try {
    return solve();
  } catch (error) {
    if (!(error instanceof Runaway) || error.time === undefined || problem.time.tolerance) throw error;
    chooseSteps(
      new Model({ ...problem, time: { ...problem.time, tolerance: 0.2 } }, parameters, times, discretization),
      values,
    );
    throw new SolveError(
      `The ${times.length - 1} time steps${inCase(loadCase)} are too long to follow the heating. Give time its end alone, to have them chosen.`,
    );
  }
}
