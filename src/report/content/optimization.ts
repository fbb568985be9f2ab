import { toShare } from "../../base/ranges.js";
import { formatNumber, formatPercent } from "../../base/units.js";
import { maxAbs } from "../../base/vectors.js";
import type { IterationRecord, OptimizeResult, RunInfo } from "../../run-format/results.js";
import type { StoredRun } from "../../run-format/stored-run.js";
import { type Block, type Chart, type Section, say, table } from "../document.js";
import { leveragePicture } from "./device.js";
import { casesCharts, casesTable, describeMesh, fieldSections, rankingCharts, showFiner, showPeak } from "./solved.js";
import { effectsChart, variableCharts, variablesTable } from "./variables.js";
import {
  axisFor,
  breaks,
  counted,
  dimensionOf,
  guideLine,
  labelOf,
  ownQuantities,
  showChange,
  showGoverning,
  showLimit,
  showQuantity,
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
    "Not converged: no step could be solved that lowered the objective, though the gradients promise a gain. This is the best design solved, not an optimum.",
  "evaluation-limit":
    "Not converged: optimizer.maxEvaluations was reached. This is the best design solved, not an optimum. Raise the limit and add --resume.",
  interrupted: "Interrupted. This is the best design so far, not an optimum. --resume goes on from here.",
};

/** Speaks for the finer mesh, where that was solved. */
function headline({ info, result }: Run): Block {
  const changes = result.terms.map(({ name, value, corner }) => {
    const worst = corner ? ` as drawn. In its worst corner it is ${showQuantity(info, name, value)}` : "";
    const [before, after] = [result.start.quantities[name], result.quantities[name]];
    const finer = result.finer
      ? `, and is ${showQuantity(info, name, result.finer.quantities[name])} on the finer mesh`
      : "";
    return `${labelOf(info, name)}: ${after < before ? "down" : "up"} from ${showQuantity(info, name, before)} to ${showQuantity(info, name, after)} (${showChange(info, name, before, after)})${finer}${worst}`;
  });
  const broken = result.limits.filter(({ holds }) => !holds).map(({ name }) => labelOf(info, name));
  const hold = ` All limits hold${result.finer ? " on both meshes" : ""}.`;
  const limits = broken.length > 0 ? ` Limits not met: ${broken.join(", ")}.` : result.limits.length > 0 ? hold : "";
  if (result.status !== "converged") return say(`No optimum. ${changes.join("; ")}.${limits}`, "bad");
  const unmet = info.limits.filter((limit) => breaks(result.start.quantities[limit.name], limit));
  const start =
    unmet.length > 0
      ? ` The start broke the limit on ${unmet.map(({ name }) => labelOf(info, name)).join(", and on ")}.`
      : "";
  const unchecked = result.finer ? "" : " It is NOT confirmed on a finer mesh; see the warnings.";
  return say(
    `${changes.join("; ")}.${limits}${unchecked}${start}`,
    broken.length > 0 || unchecked ? "warning" : "good",
  );
}

function trust({ info, result }: Run): Block[] {
  const { finer, quantities } = result;
  if (!finer) return [];
  const keys = Object.keys(quantities).filter((key) => ownQuantities(info).includes(key.split("@")[0]));
  const worst = maxAbs(keys.map((name) => finer.quantities[name] / quantities[name] - 1 || 0));
  return [
    say(
      `Solved on ${describeMesh(result)}, then again on ${describeMesh(finer)}. The quantities differ by at most ${formatPercent(worst)}. That measures the discretization alone, not the material data or the model.`,
    ),
  ];
}

function limitsTable({ info, result }: Run): Block[] {
  const rows = result.limits.map((limit) => [
    showLimit(info, limit),
    showQuantity(info, limit.name, limit.value),
    limit.finerValue === undefined ? "" : showQuantity(info, limit.name, limit.finerValue),
    limit.holds ? (limit.active ? "holds, active" : "holds") : "VIOLATED",
    showGoverning(limit),
    limit.gainIfRelaxed === undefined ? "" : `about ${formatPercent(limit.gainIfRelaxed)}`,
  ]);
  return table(
    ["Limit", "Value", "On the finer mesh", "State", "Governed by", "First-order gain if relaxed by 10%"],
    rows,
  );
}

function conflictBlocks({ info, result: { conflict, limits } }: Run): Block[] {
  if (!conflict) return [];
  const nearest = limits
    .filter(({ name, holds }) => conflict.limits.includes(name) && !holds)
    .map(({ name, value, finerValue }) => `${name} = ${showQuantity(info, name, finerValue ?? value)}`);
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

export function optimizeAnswer(run: Run): Block[] {
  const { info, result, failures } = run;
  const last = result.status === "converged" ? "Optimum" : "Best";
  const quantities = ownQuantities(info).map((name) => {
    const [before, after] = [result.start.quantities[name], result.quantities[name]];
    return [
      labelOf(info, name),
      showQuantity(info, name, before),
      showQuantity(info, name, after),
      showChange(info, name, before, after),
      showFiner(info, name, result),
      showPeak(result, name),
    ];
  });
  const governed = result.terms.filter((term) => showGoverning(term) !== "");
  const optima = (result.optima ?? []).map(({ objective, starts, study, quantities: values }) => [
    study,
    String(starts),
    formatNumber(objective, 5),
    ...ownQuantities(info).map((name) => showQuantity(info, name, values[name])),
  ]);
  return [
    headline(run),
    ...conflictBlocks(run),
    ...table(["Quantity", "Start", last, "Change", "On the finer mesh", "Peak at"], quantities),
    ...casesTable(info, result.quantities),
    ...governed.map((term) =>
      say(
        `The worst ${labelOf(info, term.name)}, ${showQuantity(info, term.name, term.value)}, is governed by: ${showGoverning(term)}.`,
      ),
    ),
    ...limitsTable(run),
    ...variablesTable(run, last),
    ...table(
      ["Distinct optimum", "Starts", "Objective", ...ownQuantities(info).map((name) => labelOf(info, name))],
      optima,
    ),
    say(
      `${REASONS[result.status]} It took ${counted(result.iterations, "iteration")} and ${counted(result.evaluations, "forward solve")}.`,
    ),
    ...trust(run),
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
  const series = (result.optima ?? []).slice(0, 8).map(({ design, objective }, i) => ({
    label: `${i + 1}: objective ${formatNumber(objective)}`,
    x: variables.map((variable) => 100 * toShare(variable, design[variable.name])),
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
