import { parseAmount } from "../base/amount.js";
import { InputError } from "../base/errors.js";
import { logSpace } from "../base/vectors.js";
import { JobBatches, statusOf } from "../executors/batches.js";
import type { RunContext } from "../executors/context.js";
import type { Optimum, ParetoResult } from "../run-format/results.js";
import { referencesOf } from "../study/goal.js";
import { suggest } from "../study/schema/place.js";
import type { Goal, Reference, Study } from "../study/study.js";

/** Unless told otherwise, the front runs down to this fraction of the losses of the unlimited optimum. */
const DEFAULT_SPAN = 20;

type Step = [index: number, goal: Goal, neighbour?: Optimum];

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
    ({ quantity }) => study.quantities[quantity].positive && quantity !== minimized.quantity,
  );
  const isLoss = ({ quantity }: Reference, dimension: string): boolean =>
    study.quantities[quantity].dimension === dimension;
  const against =
    options.against === undefined
      ? (references.find((reference) => isLoss(reference, "energy")) ??
        references.find((reference) => isLoss(reference, "power")))
      : references.find(({ name }) => name === options.against);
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
 * Two chains work inwards from the ends, each point starting from its neighbour, whatever the number of workers.
 */
export async function runPareto(
  study: Study,
  { points, minimized, against, ends }: ParetoPlan,
  context: RunContext,
): Promise<ParetoResult> {
  const others = study.limits.filter(({ quantity }) => quantity !== against.quantity);
  const goalAt = (limit: number | undefined): Goal => ({
    terms: [{ ...minimized, weight: 1 }],
    limits: limit === undefined ? others : [...others, { ...against, bound: "max", value: limit }],
  });
  const found: (Optimum | undefined)[] = [];
  const losses: string[] = [];
  const batches = new JobBatches(context, points);
  let [evaluations, missing] = [0, 0];
  const solve = async (wave: Step[]): Promise<void> => {
    const jobs = wave.map(([index, goal, neighbour]) => ({
      name: `front-${index + 1}`,
      kind: "search" as const,
      plan: {
        optimizer: "lbfgsb" as const,
        goal,
        start: neighbour && study.variables.map(({ name }) => neighbour.design[name]),
        multipliers: neighbour?.multipliers,
      },
    }));
    (await batches.run(jobs)).forEach(({ result, failure }, k) => {
      evaluations += result?.evaluations ?? 0;
      if (result?.status === "converged") found[wave[k][0]] = result;
      else
        losses.push(
          `Point ${wave[k][0] + 1} is left out: ${failure ?? `its optimization ended as ${result?.status}.`}`,
        );
      if (result?.status !== "converged" && result?.status !== "infeasible") missing++;
    });
  };

  try {
    if (ends[1] === undefined) await solve([[points - 1, goalAt(undefined)]]);
    const high = ends[1] ?? found[points - 1]?.quantities[against.name] ?? 0;
    const low = ends[0] ?? high / DEFAULT_SPAN;
    if (!(low < high)) {
      missing++;
      losses.push(
        `Without a limit, no optimum with more ${against.name} than --from was found. Give the range with --from and --to.`,
      );
    }
    const limits = logSpace(low, high, points);
    for (let left = 0, right = points - (ends[1] === undefined ? 2 : 1); low < high && left <= right; left++, right--) {
      const falling: Step = [right, goalAt(limits[right]), found.slice(right + 1).find(Boolean)];
      await solve(
        left === right ? [falling] : [falling, [left, goalAt(limits[left]), found.slice(0, left).findLast(Boolean)]],
      );
    }
  } finally {
    await batches.close();
  }
  const converged = found.filter((optimum) => optimum !== undefined);
  const front = undominated(converged, ({ quantities }) => [quantities[against.name], quantities[minimized.name]]);
  return {
    status: statusOf(context, front.length === 0 ? 1 : missing),
    minimized: minimized.name,
    against: against.name,
    front: front.map(({ design, quantities }, i) => ({
      design,
      quantities,
      study: context.folder.saveDesign(`studies/front-${i + 1}.yaml`, design),
    })),
    dominated: converged.length - front.length,
    evaluations,
    warnings: [
      ...study.warnings,
      ...losses,
      ...front.flatMap(({ warnings = [] }, i) => warnings.map((warning) => `At front-${i + 1}: ${warning}`)),
    ],
  };
}
