import { DesignSpace } from "../session/design-space.js";
import type { Readings } from "../session/readings.js";
import type { Goal, Study } from "../study/study.js";
import { Formulation, type ToleranceCorner } from "./formulation.js";

/** Adds, for the objective and each limit, the corner that a design's gradients by all inputs show to be worst. */
export function withGoverningCorners(
  study: Study,
  goal: Goal,
  known: ToleranceCorner[],
  design: number[],
  readings: Readings,
): ToleranceCorner[] {
  const nominal = new Formulation(study, goal, [], readings);
  const scatter = new DesignSpace(study);
  const corners = structuredClone(known);
  const senses = [
    ...goal.terms.map((term) => ({ ...term, sign: Math.sign(term.weight) })),
    ...goal.limits.map((limit) => ({ ...limit, sign: limit.bound === "max" ? 1 : -1 })),
  ];
  for (const sense of senses) {
    const { key } = nominal.worstOf(sense, sense.sign, [readings]);
    const effects = scatter.effects(design, readings[key].gradient as number[]).map((effect) => sense.sign * effect);
    const worst = effects.reduce((sum, effect) => sum + Math.abs(effect), 0);
    // A corner that is nearly as bad will do, which keeps their number small.
    const reaches = ({ shares }: ToleranceCorner): boolean =>
      shares.reduce((sum, share, t) => sum + share * effects[t], 0) >= 0.99 * worst;
    const covering = corners.filter(reaches);
    if (covering.length === 0)
      corners.push({ shares: effects.map((effect) => (effect < 0 ? -1 : 1)), quantities: [sense.quantity] });
    else if (!covering.some(({ quantities }) => quantities.includes(sense.quantity)))
      covering[0].quantities.push(sense.quantity);
  }
  return corners;
}
