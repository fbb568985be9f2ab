import { formatPercent } from "../../base/units.js";
import { dot, extent, mapValues } from "../../base/vectors.js";
import type { Numbers, Spread, ToleranceResult } from "../../formats/run/results.js";
import { latinHypercube } from "../../numerics/optimize/sampling.js";
import { allKeys, byQuantity } from "../session/readings.js";
import { Session } from "../session/session.js";
import { designOf, keyOf, type Study, startOf } from "../study/study.js";
import { type RunContext, runJobs, statusOf } from "./context.js";

/** The gradient's estimate is called misleading if the sampled deviation differs from it by more than this factor. */
const MISLEADING = 1.25;

function statisticsOf(values: number[]): Spread["sampled"] {
  if (values.length < 2) return undefined;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const offsets = values.map((value) => value - mean);
  const [low, high] = extent(values);
  return { mean, deviation: Math.sqrt(dot(offsets, offsets) / (values.length - 1)), low, high, values };
}

/** The spread of each quantity when every toleranced number scatters evenly and independently. */
export async function runTolerance(
  study: Study,
  samples: number,
  seed: number,
  context: RunContext,
): Promise<ToleranceResult> {
  const { space, initial: discrete } = new Session(study, { by: "inputs", note: context.listener.note });
  const design = startOf(study.variables);
  const { values } = space.asMade(design, []);
  const readings = discrete.evaluate({ values, gradientsOf: allKeys(study) });
  const { errors, warnings: meshWarnings } = discrete.assess(values, readings, context.listener.note);
  const jobs = latinHypercube(samples, study.tolerances.length, seed).map((point, i) => {
    const shares = point.map((share) => 2 * share - 1);
    return {
      name: `sample-${i + 1}`,
      kind: "solve" as const,
      scattered: true,
      values: space.asMade(design, shares).values,
    };
  });
  const outcomes = await runJobs(context, jobs);
  const solved = outcomes.flatMap(({ result }): Numbers[] => (result ? [result] : []));

  const spreads = mapValues(
    byQuantity(study, readings, (reading) => reading),
    ({ value, gradient }, name): Spread => {
      const effects = space.effects(design, gradient as number[]);
      const worst = effects.reduce((sum, effect) => sum + Math.abs(effect), 0);
      return {
        nominal: value,
        causes: study.tolerances
          .map((tolerance, t) => ({ name: tolerance.name, effect: effects[t] }))
          .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect)),
        linear: { deviation: Math.sqrt(dot(effects, effects) / 3), low: value - worst, high: value + worst },
        sampled: statisticsOf(solved.map((quantities) => quantities[name])),
      };
    },
  );
  const warnings = Object.entries(spreads).flatMap(([name, { linear, sampled, nominal }]) => {
    const ratio = (sampled?.deviation ?? 0) / linear.deviation;
    const misleads =
      sampled && sampled.deviation > 1e-6 * Math.abs(nominal) && !(Math.abs(Math.log(ratio)) <= Math.log(MISLEADING));
    return misleads && !study.quantities[name.split("@")[0]].internal
      ? [
          `${name} is far from linear: its sampled deviation differs from the gradient's by ${formatPercent(ratio - 1, true)}. Trust the samples.`,
        ]
      : [];
  });
  const failed = outcomes.filter(({ failure }) => failure);
  if (failed.length > 0)
    warnings.push(
      `${failed.length} of ${samples} samples have no result, which biases the rest. The first: ${failed[0].failure}`,
    );
  const yields = study.limits.map(({ quantity, cases, bound, value }) => {
    const meets = (quantities: Numbers): boolean =>
      cases.every((loadCase) => (bound === "max" ? 1 : -1) * (quantities[keyOf(quantity, loadCase)] - value) <= 0);
    return solved.filter(meets).length / Math.max(1, solved.length);
  });
  return {
    status: statusOf(context, failed.length),
    design: designOf(study.variables, design),
    samples: solved.length,
    errors,
    spreads,
    yields,
    warnings: [...study.warnings, ...meshWarnings, ...warnings],
  };
}
