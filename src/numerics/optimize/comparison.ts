import { conjugateGradient, nelderMead } from "fmin/index.js";
import { clamp, maxAbs } from "../../base/vectors.js";
import { tryPoint } from "./line-search.js";
import { type Evaluation, type Minimizer, projectedGradient } from "./objective.js";

type Callback = (angles: number[], gradient?: number[]) => number;

/** Thrown through fmin when it asks for a point that has not been evaluated yet. */
class Wanted {
  constructor(readonly angles: number[]) {}
}

/**
 * fmin knows no bounds, so it works on angles with x = lower + width · sin²(angle). It cannot wait for a promise
 * either, so it is run again from its start on the recorded answers each time that it asks for a new point.
 */
function fromFmin(run: (callback: Callback, start: number[]) => void): Minimizer {
  return async (objective, start, box, options) => {
    const widths = box.upper.map((upper, i) => upper - box.lower[i]);
    // On a bound the angle has no slope. The half turn keeps Nelder–Mead's first simplex, 5% of each angle, wide.
    const first = [...start.x].map(
      (x, i) => Math.PI + Math.asin(Math.sqrt(clamp((x - box.lower[i]) / widths[i], 1e-4, 1 - 1e-4))),
    );
    const answers: Evaluation[] = [];
    let best = start;
    while (!(projectedGradient(best.x, best.gradient, box) <= options.tolerance)) {
      let asked = 0;
      try {
        run(
          (angles, gradient) => {
            const answer = answers[asked++];
            if (!answer) throw new Wanted([...angles]);
            gradient?.splice(0, gradient.length, ...answer.gradient);
            return answer.value;
          },
          [...first],
        );
        return { converged: false, iterate: best };
      } catch (wanted) {
        if (!(wanted instanceof Wanted)) throw wanted;
        const { angles } = wanted;
        const x = widths.map((width, i) => box.lower[i] + width * Math.sin(angles[i]) ** 2);
        const iterate = await tryPoint(objective, x, options);
        const gradient = widths.map((width, i) => (iterate?.gradient[i] ?? 0) * width * Math.sin(2 * angles[i]));
        answers.push({ value: iterate?.value ?? Infinity, gradient });
        if (iterate && iterate.value < best.value) {
          options.onIteration?.(iterate, maxAbs(x.map((value, i) => value - best.x[i])));
          best = iterate;
        }
      }
    }
    return { converged: true, iterate: best };
  };
}

export const fminConjugateGradient = fromFmin((callback, start) =>
  conjugateGradient(callback, start, { maxIterations: 50 * start.length }),
);
// fmin's shrink step uses an undeclared variable and throws. With sigma: 1 it stops there, and the next round restarts it.
export const fminNelderMead = fromFmin((callback, start) =>
  nelderMead(callback, start, { minErrorDelta: 1e-9, sigma: 1 }),
);
