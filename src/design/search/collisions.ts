/**
 * Curves that run into each other. A long step may do that by accident, so the search is only fenced off from it at
 * first. If its optimum leans on the fence, that gives way once. If it still does, the design wants them to touch.
 */

import { SolveError } from "../../base/errors.js";
import { spanAt } from "../../base/ranges.js";
import { formatNumber, formatValue } from "../../base/units.js";
import { dot } from "../../base/vectors.js";
import { type Approach, firstApproach } from "../../device/geometry/approach.js";
import type { Dimensions } from "../../device/geometry/mesh.js";
import type { Collision } from "../../formats/run/results.js";
import type { Evaluation } from "../../numerics/optimize/objective.js";
import type { Session } from "../session/session.js";
import type { Study } from "../study/study.js";
import type { Trial } from "./trials.js";

/** A fence stands at this share of the gap that there was, and at this share of that when it gives way. */
const NEARER = 0.1;

interface Fenced extends Approach {
  dimensions: Dimensions;
  /** The gap when they first collided, and the least that the fence allows. */
  first: number;
  least: number;
}

/** The gap as a formula in the dimensions. It is exact where the curves move in straight lines. */
function formulaOf({ gap, slopes, dimensions }: Fenced, { dimensionKinds }: Study): string {
  const terms = Object.entries(slopes).flatMap(([name, exact]) => {
    const [slope, isLength] = [Number(exact.toPrecision(3)), dimensionKinds[name] === "length"];
    if (Math.abs(slope) < (isLength ? 1e-3 : 1e-3 * gap)) return [];
    const factor = isLength ? formatNumber(Math.abs(slope)) : formatValue(Math.abs(slope), "length");
    return [
      { value: slope * dimensions[name], sign: Math.sign(slope), text: factor === "1" ? name : `${factor} * ${name}` },
    ];
  });
  const rest = terms.reduce((sum, { value }) => sum - value, gap);
  if (Math.abs(rest) > 1e-3 * gap)
    terms.push({ value: rest, sign: Math.sign(rest), text: formatValue(Math.abs(rest), "length", 5) });
  const signed = terms.sort((a, b) => b.sign - a.sign).map(({ sign, text }) => `${sign > 0 ? "+" : "-"} ${text}`);
  return signed.join(" ").replace(/^\+ /, "");
}

export function collisionWarning({ curves: [one, other], gap, least }: Collision, { quantities }: Study): string {
  let name = "gap";
  for (let count = 2; Object.hasOwn(quantities, name); count++) name = `gap${count}`;
  const what =
    one === other ? `The curve "${one}" runs into itself` : `The curves "${one}" and "${other}" run into each other`;
  return `${what}, so there is no optimum. Say how near they may come: add ${name}: { type: formula, formula: "${gap}" } under quantities, and a limit such as ${name}: { min: ${formatValue(least, "length", 1)} } under constraints.`;
}

export class Collisions {
  /** As SQP takes them. */
  readonly fences: Evaluation[] = [];
  private readonly fenced: Fenced[] = [];

  constructor(private readonly session: Session) {}

  /** Runs a step that meshes the design at `x`. If that fails because curves meet, a fence is put up. */
  watch<T>(from: Trial, x: Float64Array, step: () => T): T {
    try {
      return step();
    } catch (error) {
      const approach = error instanceof SolveError && this.approachOf(from, x);
      if (!approach) throw error;
      const known = this.fenced.findIndex(
        ({ curves, slopes }) =>
          String(curves) === String(approach.curves) && dot(Object.values(slopes), Object.values(approach.slopes)) > 0,
      );
      const first = this.fenced[known]?.first ?? approach.gap;
      const least = Math.min(this.fenced[known]?.least ?? NEARER * first, approach.gap / 2);
      this.fence(known < 0 ? this.fenced.length : known, from, { ...approach, first, least });
      const [one, other] = approach.curves;
      throw new SolveError(
        `This design cannot be meshed: ${one === other ? `the curve "${one}" runs into itself` : `the curves "${one}" and "${other}" run into each other`}.`,
      );
    }
  }

  /** Lets those fences give way that an optimum leans on, if they have not yet. True if any has. */
  giveWay(end: Trial, weights: ArrayLike<number> = []): boolean {
    const leant = this.fenced.flatMap((_, k) => (weights[k] > 0 ? [k] : []));
    if (leant.some((k) => this.fenced[k].least <= NEARER ** 2 * this.fenced[k].first * 1.01)) return false;
    for (const k of leant) {
      const own = this.fenced[k];
      // Onwards through the fence, the true gap is found again.
      const { gradient } = this.fences[k];
      const onwards = end.x.map(
        (share, j) => share + (3 * gradient[j] * own.least) / (own.first * dot(gradient, gradient)),
      );
      const approach = this.approachOf(end, onwards);
      if (approach && String(approach.curves) === String(own.curves))
        this.fence(k, end, { ...approach, first: own.first, least: NEARER * Math.min(approach.gap, own.least) });
      else this.fences[k] = { value: -1, gradient: gradient.map(() => 0) };
    }
    return leant.length > 0;
  }

  /** The one that a search ended against. Without `weights`, the latest. */
  holding(weights?: ArrayLike<number>): Collision | undefined {
    const own = weights ? this.fenced.find((_, k) => weights[k] > 0) : this.fenced.at(-1);
    return own && { curves: own.curves, gap: formulaOf(own, this.session.study), least: NEARER * own.first };
  }

  private approachOf(
    { discrete, x: from }: Trial,
    x: Float64Array,
  ): (Approach & { dimensions: Dimensions }) | undefined {
    const { space } = this.session;
    const [before, after] = [from, x].map((point) => discrete.deviceAt(space.valuesAt(point)));
    try {
      const approach = firstApproach(before.shape, before.dimensions, after.dimensions);
      return approach && { ...approach, dimensions: before.dimensions };
    } catch (error) {
      if (error instanceof SolveError) return undefined;
      throw error;
    }
  }

  private fence(index: number, { x }: Trial, own: Fenced): void {
    const { study, space } = this.session;
    const design = space.designAt(x);
    const gradient = Float64Array.from(study.variables, (variable, j) =>
      variable.parameter.kind === "dimension"
        ? (-own.slopes[variable.parameter.name] * spanAt(variable, design[j])) / own.first
        : 0,
    );
    this.fenced[index] = own;
    this.fences[index] = { value: (own.least - own.gap) / own.first - dot(gradient, x), gradient };
  }
}
