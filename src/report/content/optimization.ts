import { type Estimated, formatEstimated, formatSupported } from "../../base/digits.js";
import { toShare } from "../../base/ranges.js";
import { formatNumber, formatPercent } from "../../base/units.js";
import { maxAbs } from "../../base/vectors.js";
import type { IterationRecord, LimitResult, OptimizeResult, RunInfo } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type Section, say, table } from "../document.js";
import { errorsNote } from "./accuracy.js";
import { leveragePicture } from "./device.js";
import { BY_LESS, isWithinError, limited, showLimit, showVerdict, standing, worstCase } from "./limits.js";
import { isBelowError, objectiveOf } from "./objective.js";
import { casesCharts, casesTable, describeMesh, fieldSections, rankingCharts, showFiner, showPeak } from "./solved.js";
import { effectsChart, variableCharts, variablesTable } from "./variables.js";
import {
  axisFor,
  counted,
  dimensionOf,
  estimatedOf,
  guideLine,
  isWithinErrors,
  labelOf,
  ownQuantities,
  type Stated,
  showChange,
  showGoverning,
  showQuantity,
  showRounded,
  variableLabelOf,
  warningBlocks,
} from "./wording.js";

const MOST_NAMED_BOUNDS = 6;

type Run = StoredRun<"optimize">;

const REASONS: Record<OptimizeResult["status"], string> = {
  converged: "Converged: no small change within the bounds and limits improves the design.",
  infeasible:
    "The limits cannot all be met near here. This is the closest design found, not an optimum. Relax a limit, widen a bound or try --starts.",
  stalled:
    "Not converged: the search found no step that lowered the objective, though the gradients promise a gain, or its optimum moved again with each check of mesh, steps and limits. This is the best design solved, not an optimum.",
  "evaluation-limit":
    "Not converged: optimizer.maxEvaluations was reached. This is the best design solved, not an optimum.",
  interrupted: "Interrupted. This is the best design so far, not an optimum.",
};

/** How to go on, for a run that has a folder. */
const RESUMING: Partial<typeof REASONS> = {
  "evaluation-limit": " Raise the limit and add --resume.",
  interrupted: " --resume goes on from here.",
};

const LOST_ON_FINER =
  "Not converged: the search settled on its own mesh, but that design has no solution on a finer one. It is not an optimum, and its values cannot be relied on.";

/** Only a search that settled has `effects`, so a stalled one that has them was overruled by a finer mesh. */
function reasonOf({ result: { status, effects, collision }, folder }: Run): string {
  if (collision)
    return `Not converged: the objective falls until ${[...new Set(collision.curves)].join(" and ")} ${new Set(collision.curves).size > 1 ? "touch" : "touches itself"}. This design stops short of that, and is not an optimum.`;
  return status === "stalled" && effects
    ? LOST_ON_FINER
    : REASONS[status] + ((folder !== "" && RESUMING[status]) || "");
}

/** A limit's worst value. A corner's error is taken to be that of the design as drawn. */
const valueAt = (result: OptimizeResult, limit: LimitResult): Estimated => ({
  value: limit.value,
  error: limited(result, limit).error,
});

const isClose = (result: OptimizeResult, limit: LimitResult): boolean =>
  isWithinError(limit, valueAt(result, limit), limit.holds, limit.finerValue);

function showTerm({ info, result }: Run, { name, value, weight }: OptimizeResult["terms"][number]): string {
  return formatEstimated({ value, error: worstCase(result, name, Math.sign(weight)).error }, dimensionOf(info, name));
}

function changeWords(run: Run, term: OptimizeResult["terms"][number]): string {
  const { info, result } = run;
  const { name } = term;
  // A term that is maximized is judged by its least load case.
  const worstIn = (design: Stated): Estimated => worstCase(design, name, Math.sign(term.weight));
  const [before, after] = [result.start, result].map(worstIn);
  const span = `from ${[before, after].map((own) => formatEstimated(own, dimensionOf(info, name))).join(" to ")}`;
  const change = isWithinErrors(before, after)
    ? `no change beyond the errors, ${span}`
    : `${after.value < before.value ? "down" : "up"} ${span} (${showChange(info, name, before, after)})`;
  const finer = result.finer
    ? `, and is ${showRounded(info, name, worstIn(result.finer).value, after.error)} on the finer mesh`
    : "";
  const worst = term.corner ? ` as drawn. In its worst corner it is ${showTerm(run, term)}` : "";
  return `${labelOf(info, name)}: ${change}${finer}${worst}`;
}

function limitWords({ info, result }: Run): string {
  const { limits, finer } = result;
  const broken = limits
    .filter(({ holds }) => !holds)
    .map((limit) => `${labelOf(info, limit.name)}${isClose(result, limit) ? ` (${BY_LESS})` : ""}`);
  if (broken.length > 0) return ` Limits not met: ${broken.join(", ")}.`;
  if (limits.length === 0) return "";
  const close = limits.filter((limit) => isClose(result, limit)).map(({ name }) => labelOf(info, name));
  const narrowly = close.length > 0 ? `, with less room than the error for ${close.join(" and for ")}` : "";
  return ` All limits hold on ${finer ? "both meshes" : "the search's own mesh"}${narrowly}.`;
}

/** Speaks for the finer mesh, where that was solved. */
function headline(run: Run): Block {
  const { info, result } = run;
  const outcome = `${result.terms.map((term) => changeWords(run, term)).join("; ")}.${limitWords(run)}`;
  if (result.status !== "converged") return say(`No optimum. ${outcome}`, "bad");
  const unmet = info.limits.flatMap((limit) => {
    const atStart = standing(result.start, limit);
    return atStart.isBroken ? [`${labelOf(info, limit.name)}${atStart.isClose ? ` (${BY_LESS})` : ""}`] : [];
  });
  const start = unmet.length > 0 ? ` The start broke the limit on ${unmet.join(", and on ")}.` : "";
  const unchecked = result.finer ? "" : " It is NOT confirmed on a finer mesh; see the warnings.";
  return say(
    `${outcome}${unchecked}${start}`,
    result.limits.some(({ holds }) => !holds) || unchecked ? "warning" : "good",
  );
}

function finerBlocks({ info, result }: Run): Block[] {
  const { finer, quantities } = result;
  if (!finer) return [];
  const keys = Object.keys(quantities).filter((key) => ownQuantities(info).includes(key.split("@")[0]));
  const temperatures = keys.filter((key) => dimensionOf(info, key) === "temperature");
  const shares = keys
    .filter((key) => !temperatures.includes(key))
    .map((key) => finer.quantities[key] / quantities[key] - 1 || 0);
  const kelvins = temperatures.map((key) => finer.quantities[key] - quantities[key]);
  const most = [
    ...(shares.length > 0 ? [formatPercent(Number(maxAbs(shares).toPrecision(2)))] : []),
    ...(kelvins.length > 0 ? [`${formatNumber(maxAbs(kelvins), 2)} K`] : []),
  ];
  const scope = result.errors ? "" : " That measures the discretization alone, not the material data or the model.";
  return [
    say(
      `Solved on ${describeMesh(result)}, then again on ${describeMesh(finer)}. The quantities differ by at most ${most.join(" or ")}.${scope}`,
    ),
  ];
}

function gradientsNote({ iterations }: Run): Block[] {
  const { peaks = 0, method } = iterations.at(-1) ?? {};
  const way =
    { adjoint: "the adjoint method", direct: "the direct method" }[method as string] ??
    "the adjoint or the direct method";
  return peaks > 1
    ? [say(`In the end ${peaks} leading peaks had a gradient each, by ${way}, which took fewer sweeps.`)]
    : [];
}

function limitsTable({ info, result }: Run): Block[] {
  const showGain = (gain: number): string =>
    isBelowError(result, gain) ? "less than the error" : `about ${formatPercent(Number(gain.toPrecision(2)))}`;
  const rows = result.limits.map((limit) => {
    const worst = valueAt(result, limit);
    return [
      showLimit(info, limit),
      formatEstimated(worst, dimensionOf(info, limit.name)),
      limit.finerValue === undefined ? "" : showRounded(info, limit.name, limit.finerValue, worst.error),
      `${showVerdict(limit.holds, isClose(result, limit))}${limit.holds && limit.active ? ", active" : ""}`,
      showGoverning(limit),
      limit.gainIfRelaxed === undefined ? "" : showGain(limit.gainIfRelaxed),
    ];
  });
  const isUsedUp = result.limits.some((limit) => limit.holds && limit.active && isClose(result, limit));
  const usual =
    "An optimum lies right at its active limits, so it is usual that they hold by less than the error. For a margin, tighten them by more than that.";
  return [
    ...table(
      ["Limit", "Value", "On the finer mesh", "State", "Governed by", "First-order gain if relaxed by 10%"],
      rows,
    ),
    ...(isUsedUp ? [say(usual)] : []),
  ];
}

function conflictBlocks({ info, result }: Run): Block[] {
  const { conflict, limits } = result;
  if (!conflict) return [];
  const nearest = limits
    .filter(({ name, holds }) => conflict.limits.includes(name) && !holds)
    .map(
      (limit) =>
        `${limit.name} = ${showRounded(info, limit.name, limit.finerValue ?? limit.value, valueAt(result, limit).error)}`,
    );
  const bounds = conflict.bounds
    .slice(0, MOST_NAMED_BOUNDS)
    .map(({ variable, bound }) => `the ${bound} of ${variable}`);
  const subject =
    conflict.limits.length > 1
      ? `The limits on ${conflict.limits.join(" and ")} are in conflict`
      : `The limit on ${conflict.limits[0]} is out of reach`;
  const inTheWay =
    bounds.length > 0 ? `In the way, most of all first: ${bounds.join(", ")}.` : "No bound is in the way.";
  return [say(`${subject} from this start. The nearest that was reached is ${nearest.join(" with ")}. ${inTheWay}`)];
}

/** The answer without its tables and what explains them. */
export function briefAnswer(run: Run): Block[] {
  const [, ...warnings] = optimizeAnswer(run).filter((block) => block.kind === "text" && block.tone);
  return [headline(run), say(reasonOf(run)), ...conflictBlocks(run), ...warnings];
}

export function optimizeAnswer(run: Run): Block[] {
  const { info, result, failures } = run;
  const last = result.status === "converged" ? "Optimum" : "Best";
  const quantities = ownQuantities(info).map((name) => {
    const [before, after] = [result.start, result].map((own) => estimatedOf(own, name));
    return [
      labelOf(info, name),
      showQuantity(info, name, result.start),
      showQuantity(info, name, result),
      showChange(info, name, before, after),
      showFiner(info, name, result),
      showPeak(result, name),
    ];
  });
  const governed = result.terms.filter((term) => showGoverning(term) !== "");
  const optima = (result.optima ?? []).map((optimum) => [
    optimum.study,
    String(optimum.starts),
    formatEstimated(objectiveOf(result, optimum), "number"),
    ...ownQuantities(info).map((name) => showQuantity(info, name, optimum)),
  ]);
  return [
    headline(run),
    ...conflictBlocks(run),
    ...table(["Quantity", "Start", last, "Change", "On the finer mesh", "Peak at"], quantities),
    ...casesTable(info, result),
    ...governed.map((term) =>
      say(`The worst ${labelOf(info, term.name)}, ${showTerm(run, term)}, is governed by: ${showGoverning(term)}.`),
    ),
    ...limitsTable(run),
    ...variablesTable(run, last),
    ...table(
      ["Distinct optimum", "Starts", "Objective", ...ownQuantities(info).map((name) => labelOf(info, name))],
      optima,
    ),
    say(
      `${reasonOf(run)} It took ${counted(result.iterations, "iteration")} and ${counted(result.evaluations, "forward solve")}.`,
    ),
    ...gradientsNote(run),
    ...finerBlocks(run),
    ...errorsNote(
      run,
      [result.start, result, ...(result.optima ?? [])].map(({ errors }) => errors),
    ),
    ...warningBlocks([
      ...result.warnings,
      ...(result.lostStarts?.length ? [`Starts without an optimum: ${result.lostStarts.join("; ")}`] : []),
      ...(failures.length > 0
        ? [
            `${failures.length} trial designs could not be solved, and their steps were shortened. The last: ${failures[failures.length - 1].failure}`,
          ]
        : []),
    ]),
  ];
}

export function convergenceCharts(info: RunInfo, iterations: IterationRecord[]): Chart[] {
  if (iterations.length < 2) return [];
  const x = { label: "iteration" };
  const steps = iterations.map((_, i) => i);
  const names = [...new Set([...info.minimized, ...info.limits.map(({ name }) => name)])];
  const quantities = names.map((name, q): Chart => {
    const values = iterations.map((record) => record.quantities[name]);
    const limits = info.limits.filter((limit) => limit.name === name);
    const y = axisFor(
      labelOf(info, name),
      dimensionOf(info, name),
      [...values, ...limits.map(({ limit }) => limit)],
      true,
    );
    const lines = limits.map(({ limit }) => guideLine("limit", [0, steps.length - 1], y.all([limit, limit])));
    return {
      kind: "chart",
      name: `convergence-${q + 1}`,
      title: `${labelOf(info, name)} by iteration`,
      x,
      y,
      series: [{ label: labelOf(info, name), x: steps, y: y.all(values), style: "both" }, ...lines],
    };
  });
  const series = [
    {
      label: "projected gradient",
      x: steps,
      y: iterations.map((record) => record.projectedGradient),
      style: "both" as const,
    },
    { label: "step", x: steps, y: iterations.map((record) => record.step) },
  ];
  const caption =
    "The gradient is that of the objective with the limits held. It jumps where the problem is revised, and need not vanish where two peaks tie.";
  return [
    ...quantities,
    {
      kind: "chart",
      name: "convergence",
      title: "Convergence",
      caption,
      x,
      y: { label: "in shares of the variables' ranges", log: true },
      series,
    },
  ];
}

function optimaChart({ info, result }: Run): Chart[] {
  const variables = info.variables.slice(0, 16);
  const series = (result.optima ?? []).slice(0, 8).map((optimum, i) => ({
    label: `${i + 1}: objective ${formatSupported(objectiveOf(result, optimum), "number")}`,
    x: variables.map((variable) => 100 * toShare(variable, optimum.design[variable.name])),
    y: variables.map((_, j) => j),
    style: "hollow" as const,
  }));
  const y = { label: "", categories: variables.map(({ name }) => variableLabelOf(info, name)) };
  return series.length > 0
    ? [
        {
          kind: "chart",
          name: "optima",
          title: "The distinct optima",
          x: { label: "position between the bounds (%)", min: 0, max: 100 },
          y,
          series,
        },
      ]
    : [];
}

export function optimizeDetails(run: Run): Section[] {
  const { info, result } = run;
  return [
    ...fieldSections(run),
    {
      title: "Load cases",
      blocks: casesCharts(info, [
        ["start", result.start.quantities],
        ["result", result.quantities],
      ]),
    },
    {
      title: "The optimization",
      blocks: [...variableCharts(run), ...optimaChart(run), ...convergenceCharts(info, run.iterations)],
    },
    {
      title: "Sensitivities of the final design",
      blocks: [
        ...effectsChart(run),
        ...rankingCharts(info, result.sensitivities),
        ...leveragePicture(run.info, run.designs().at(-1)?.[1]),
      ],
    },
  ];
}
