import { SolveError } from "../base/errors.js";
import { clamp, dot } from "../base/vectors.js";
import type { Integrator } from "./integrator.js";
import { type Scheme, stagesOf } from "./schemes.js";
import type { System } from "./system.js";
import { type Landmarks, MOST_STEPS } from "./time-grid.js";

/** No step is longer than this share of the run, so that a periodic voltage cannot slip between steps. */
const LONGEST_STEP = 1 / 8;

interface Advance {
  potential: Float64Array;
  energy: number;
}

/** Marches once, comparing each step with two half steps, and returns the grid on which they agree to `tolerance`. */
export function chooseSteps(
  system: System,
  integrator: Integrator,
  scheme: Scheme,
  { corners, all }: Landmarks,
  tolerance: number,
): number[] {
  const end = all[all.length - 1];
  const advance = (from: Float64Array, times: number[]): Advance => {
    const stages = stagesOf(scheme, times);
    system.evaluate(from);
    const result = {
      potential: from,
      energy: stages[0].weight * dot(from, system.current),
    };
    integrator.resume(stages, from, (stage, potential, power) => {
      result.potential = potential;
      result.energy += stage.weight * power;
    });
    return result;
  };

  let state: Advance = { potential: system.vector(), energy: 0 };
  integrator.run(stagesOf(scheme, [0]), (_, potential) => {
    state.potential = potential;
  });
  const largest = system.regions.map(() => 0);
  const errorOf = (rough: Advance, fine: Advance): number => {
    const difference = fine.potential.map((u, i) => u - rough.potential[i]);
    const strength = (region: number, potential: Float64Array): number => {
      const { elements } = system.regions[region];
      elements.takeField(potential);
      return Math.sqrt(elements.field.reduce((sum, field, e) => sum + field * field * elements.volume[e], 0));
    };
    const fieldErrors = largest.map((_, region) => {
      largest[region] = Math.max(largest[region], strength(region, fine.potential));
      return strength(region, difference) / largest[region] || 0;
    });
    return Math.max(Math.abs(fine.energy - rough.energy) / (state.energy + fine.energy) || 0, ...fieldErrors);
  };

  const times = [0];
  const exponent = scheme === "euler" ? 1 / 2 : 1 / 3;
  let wanted = Infinity;
  for (let mark = 1; mark < all.length; mark++) {
    if (corners.includes(all[mark - 1])) wanted = Math.min(wanted, (all[mark] - all[mark - 1]) / 16);
    // Energy that starts from nothing has the same relative error on any step, so steps have a floor.
    const shortest = 1e-4 * (all[mark] - all[mark - 1]) * tolerance;
    for (let time = all[mark - 1]; time < all[mark]; ) {
      const count = Math.ceil((all[mark] - time) / Math.min(wanted, LONGEST_STEP * end));
      const next = count <= 1 ? all[mark] : time + (all[mark] - time) / count;
      const fine = advance(state.potential, [time, (time + next) / 2, next]);
      const error = errorOf(advance(state.potential, [time, next]), fine) / tolerance;
      const step = next - time;
      wanted = Math.max(shortest, step * clamp(0.9 * error ** -exponent, 0.2, 3));
      if (error > 1 && step > shortest) continue;
      state = { potential: fine.potential, energy: state.energy + fine.energy };
      time = next;
      if (times.push(time) > MOST_STEPS)
        throw new SolveError(`time.tolerance needs over ${MOST_STEPS} steps. Loosen it.`);
    }
  }
  return times;
}
