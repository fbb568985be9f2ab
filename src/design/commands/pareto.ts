import { parseAmount } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import { logSpace } from "../../base/vectors.js";
import type { ParetoResult } from "../../formats/run/results.js";
import type { SearchResult } from "../search/plan.js";
import { quantitiesOf } from "../session/readings.js";
import { referencesOf } from "../study/goal.js";
import { suggest } from "../study/schema/place.js";
import { type Goal, keyOf, type Reference, type Study, worstSign } from "../study/study.js";
import { type JobsRunner, type RunContext, statusOf } from "./context.js";

/** The front begins this factor above the lowest losses that can be reached, where it is not yet vertical. */
const ABOVE_LOWEST = 1.02;
/** A front is read to 0.1% at best, and its low end only sets the range. */
const SLACK = { point: 5, lowEnd: 50 };
/** The index of the search for the low end. */
const LOW_END = -1;

type Step = [index: number, goal: Goal, neighbour?: SearchResult];

export interface ParetoOptions {
  points: number;
  against?: string;
  from?: string;
  to?: string;
}

export interface ParetoPlan {
  points: number;
  minimized: Reference;
  against: Reference;
  /** Limits on `against` at the two ends, where they are given. */
  ends: (number | undefined)[];
}

export function paretoPlan(study: Study, options: ParetoOptions): ParetoPlan {
  const [minimized] = study.terms;
  const references = referencesOf(study.quantities).filter(
    ({ quantity }) =>
      study.quantities[quantity].positive &&
      worstSign(study.quantities[quantity]) > 0 &&
      quantity !== minimized.quantity,
  );
  const isLoss = ({ quantity }: Reference, dimension: string): boolean =>
    study.quantities[quantity].dimension === dimension;
  const against =
    options.against === undefined
      ? (references.find((reference) => isLoss(reference, "energy")) ??
        references.find((reference) => isLoss(reference, "power")))
      : references.find(({ name }) => name === options.against);
  const margin = Object.entries(study.quantities).find(
    ([name, own]) => name === options.against?.split("@")[0] && worstSign(own) < 0,
  );
  if (margin)
    throw new InputError(
      `--against: a front needs a quantity that should be low. Add one such as use: { type: formula, formula: 1 / ${margin[0]} }, and name that.`,
    );
  if (!against)
    throw new InputError(
      `--against: name a loss or a largest field to trade ${minimized.name} against. ${suggest(
        options.against ?? "",
        references.map(({ name }) => name),
      )}`,
    );
  if (minimized.weight < 0)
    throw new InputError(
      `${study.source.path}: minimize.${minimized.name}: a front needs a quantity that is minimized. Give it a positive weight.`,
    );
  const ends = (["from", "to"] as const).map((key) => {
    const end =
      options[key] === undefined ? undefined : parseAmount(options[key], study.quantities[against.quantity].dimension);
    if (end && ("fault" in end || end.value <= 0))
      throw new InputError(`--${key}: ${"fault" in end ? end.fault : "must be positive"}.`);
    return end?.value;
  });
  if ((ends[0] ?? 0) >= (ends[1] ?? Infinity)) throw new InputError("--from must be less than --to.");
  return { points: options.points, minimized, against, ends };
}

/** The points that no other point beats in both coordinates, by rising first coordinate. */
export function undominated<T>(points: T[], coordinates: (point: T) => [number, number]): T[] {
  const sorted = points.toSorted(
    (a, b) => coordinates(a)[0] - coordinates(b)[0] || coordinates(a)[1] - coordinates(b)[1],
  );
  return sorted.filter((point, i) =>
    sorted.slice(0, i).every((earlier) => coordinates(earlier)[1] > coordinates(point)[1]),
  );
}

/**
 * Minimizes the study's first objective under a series of limits on another quantity, and under its other limits.
 * Two chains work inwards from the ends, each point going on from its neighbour, whatever the number of workers.
 */
export async function runPareto(
  study: Study,
  { points, minimized, against, ends }: ParetoPlan,
  context: RunContext,
): Promise<ParetoResult> {
  // The front takes the place of the study's own limit on what is traded, but not of those in other load cases.
  const others = study.limits.flatMap((limit) => {
    if (limit.quantity !== against.quantity || !against.cases.every((name) => limit.cases.includes(name)))
      return [limit];
    const rest = limit.cases.filter((name) => !against.cases.includes(name));
    return rest.map((name) => ({ ...limit, name: keyOf(limit.quantity, name), cases: [name] }));
  });
  const goalAt = (limit: number | undefined): Goal => ({
    terms: [{ ...minimized, weight: 1 }],
    limits: limit === undefined ? others : [...others, { ...against, bound: "max", value: limit }],
  });
  const found: (SearchResult | undefined)[] = [];
  const losses: string[] = [];
  let [evaluations, missing] = [0, 0];
  const solve = async (run: JobsRunner, wave: Step[]): Promise<void> => {
    const jobs = wave.map(([index, goal, neighbour]) => ({
      name: index === LOW_END ? "low-end" : `front-${index + 1}`,
      kind: "search" as const,
      plan: {
        optimizer: "sqp" as const,
        goal,
        slack: index === LOW_END ? SLACK.lowEnd : SLACK.point,
        watched: [minimized, against],
        from: neighbour?.state,
      },
    }));
    (await run(jobs)).forEach(({ result, failure }, k) => {
      const [index] = wave[k];
      evaluations += result?.evaluations ?? 0;
      // Any design that meets the other limits shows that its losses can be reached.
      const reached = index === LOW_END && result?.status === "stalled" && result.limits.every(({ holds }) => holds);
      if (result?.status === "converged" || reached) found[index] = result;
      else {
        const what = index === LOW_END ? `The lowest ${against.name} was not found` : `Point ${index + 1} is left out`;
        losses.push(`${what}: ${failure ?? `its optimization ended as ${result?.status}.`}`);
        if (result?.status !== "infeasible") missing++;
      }
    });
  };

  await context.executor.withJobs(points + (ends[0] === undefined ? 1 : 0), async (run) => {
    const lowest: Goal = { terms: [{ ...against, weight: 1 }], limits: others };
    await solve(run, [
      ...(ends[1] === undefined ? [[points - 1, goalAt(undefined)] as Step] : []),
      ...(ends[0] === undefined ? [[LOW_END, lowest] as Step] : []),
    ]);
    const high = ends[1] ?? found[points - 1]?.quantities[against.name] ?? 0;
    const low = ends[0] ?? ABOVE_LOWEST * (found[LOW_END]?.quantities[against.name] ?? Infinity);
    if (!(low < high)) {
      missing++;
      losses.push(
        `No range of ${against.name} was found over which it trades against ${minimized.name}. Give one with --from and --to.`,
      );
    }
    const limits = logSpace(low, high, points);
    for (let left = 0, right = points - (ends[1] === undefined ? 2 : 1); low < high && left <= right; left++, right--) {
      const falling: Step = [right, goalAt(limits[right]), found.slice(right + 1).find(Boolean)];
      const rising: Step = [left, goalAt(limits[left]), found.slice(0, left).findLast(Boolean) ?? found[LOW_END]];
      await solve(run, left === right ? [falling[2] ? falling : rising] : [falling, rising]);
    }
  });
  const converged = found.filter((optimum) => optimum !== undefined);
  const front = undominated(converged, ({ quantities }) => [quantities[against.name], quantities[minimized.name]]);
  return {
    status: statusOf(context, front.length === 0 ? 1 : missing),
    minimized: minimized.name,
    against: against.name,
    front: front.map(({ design, quantities, errors, state }, i) => ({
      design,
      quantities,
      errors,
      study: context.folder.saveDesign(`studies/front-${i + 1}.yaml`, design, state.layout),
    })),
    start: converged[0] && quantitiesOf(study, converged[0].state.reference),
    dominated: converged.length - front.length,
    evaluations,
    warnings: [
      ...study.warnings,
      ...losses,
      ...front.flatMap(({ warnings = [] }, i) => warnings.map((warning) => `At front-${i + 1}: ${warning}`)),
    ],
  };
}
