import { SolveError } from "../../base/errors.js";
import { formatNumber } from "../../base/units.js";
import { unitBox } from "../../numerics/optimize/objective.js";
import { sqp } from "../../numerics/optimize/sqp.js";
import { measuredKeys } from "../formulas/formula.js";
import { type DesignSample, Formulation } from "../formulation/formulation.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import type { Readings } from "../session/readings.js";
import type { Trials } from "./trials.js";

/** Close to a fold the other quantities are too steep to start from. */
const CLEAR = 1.02;

/**
 * The design itself, unless it is in thermal runaway and the goal holds up a margin. That margin alone is then raised,
 * since nothing else has a value there, until there is a steady state.
 */
export async function escapeRunaway(trials: Trials, discrete: DiscreteStudy, design: number[]): Promise<number[]> {
  const { session, log } = trials;
  const { study, space, scheduler, note } = session;
  const quantity = measuredKeys(study, Formulation.keysOf(trials.goal, [])(0))
    .map((key) => key.split("@")[0])
    .find((name) => study.quantities[name].isMargin);
  if (!quantity) return design;
  const goal = {
    terms: [{ name: quantity, quantity, cases: study.quantities[quantity].cases, weight: -1 }],
    limits: [],
  };
  const readingsAt = (x: Float64Array): Promise<Readings[]> => {
    const meshed = discrete.meshedFor(space.valuesAt(x));
    return log.answer({ x: [...x], marginsOnly: true, ...meshed.stamp }, scheduler, () =>
      session.scenariosAt(meshed, x, { corners: [], marginsOnly: true, keysOf: Formulation.keysOf(goal, []) }),
    );
  };
  const x = space.sharesOf(design);
  const readings = await readingsAt(x);
  const formulation = new Formulation(study, goal, [], readings[0]);
  const marginOf = (sample: DesignSample): number => formulation.worstOf(goal.terms[0], -1, sample.readings).value;
  const start = formulation.sampleOf(x, readings, Infinity);
  if (marginOf(start) > 1) return design;
  const { sample } = await sqp(
    async (wanted) => {
      const next = trials.withinRules(wanted);
      return formulation.sampleOf(next, await readingsAt(next), Infinity);
    },
    start,
    unitBox(x.length),
    {
      leastGain: 1e-3,
      margin: 0,
      firstMove: 0.15,
      pausesAt: (own) => marginOf(own) >= CLEAR,
      onIteration: (progress) =>
        note?.(`Leaving thermal runaway: ${quantity} is ${formatNumber(marginOf(progress.sample))}`),
      onFailure: () => {},
    },
  );
  if (marginOf(sample) > 1) return space.designAt(sample.x);
  throw new SolveError(
    `No way out of thermal runaway was found from this start: within the bounds, ${quantity} rises no further than ${formatNumber(marginOf(sample))}. Widen the bounds, cool the device better, or try --starts.`,
  );
}
