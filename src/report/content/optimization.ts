import { toShare } from "../../base/ranges.js";
import { formatNumber, formatPercent, formatValue } from "../../base/units.js";
import { linearSpace, maxAbs } from "../../base/vectors.js";
import type { IterationRecord, Numbers, OptimizeResult, RunInfo, VariableInfo } from "../../run-format/results.js";
import type { StoredRun } from "../../run-format/stored-run.js";
import { type Block, type Chart, type Section, say, table } from "../document.js";
import { leveragePicture } from "./device.js";
import { casesCharts, casesTable, describeMesh, fieldSections, rankingCharts, showFiner, showPeak } from "./solved.js";
import {
  axisFor,
  dimensionOf,
  groupsOf,
  guideLine,
  ownQuantities,
  showGoverning,
  showGroup,
  showQuantity,
  warningBlocks,
} from "./wording.js";

type Run = StoredRun<"optimize">;

const REASONS: Record<OptimizeResult["status"], string> = {
  converged: "Converged: no small change within the bounds and limits improves the design.",
  infeasible:
    "The limits cannot all be met near here. This is the closest design found, not an optimum. Relax a limit, widen a bound or try --starts.",
  stalled:
    "Not converged: no step lowered the objective, though the gradient is above the tolerance. This is the best design solved, not an optimum.",
  "evaluation-limit":
    "Not converged: optimizer.maxEvaluations was reached. This is the best design solved, not an optimum. Raise the limit and add --resume.",
  interrupted: "Interrupted. This is the best design so far, not an optimum. --resume goes on from here.",
};

function headline({ info, result }: Run): Block {
  const changes = result.terms.map(({ name }) => {
    const [before, after] = [result.start.quantities[name], result.quantities[name]];
    return `${name} ${after < before ? "falls" : "rises"} from ${showQuantity(info, name, before)} to ${showQuantity(info, name, after)} (${formatPercent((after - before) / Math.abs(before), true)})`;
  });
  const broken = result.limits.filter(({ holds }) => !holds).map(({ name }) => name);
  const limits =
    broken.length > 0 ? ` Limits not met: ${broken.join(", ")}.` : result.limits.length > 0 ? " All limits hold." : "";
  return result.status === "converged"
    ? say(`${changes.join("; ")}.${limits}`, "good")
    : say(`No optimum. ${changes.join("; ")}.${limits}`, "bad");
}

function trust({ info, result }: Run): Block[] {
  const { finer, quantities } = result;
  if (!finer) return [];
  const worst = maxAbs(ownQuantities(info).map((name) => finer.quantities[name] / quantities[name] - 1 || 0));
  return [
    say(
      `Solved on ${describeMesh(result)}, then again on ${describeMesh(finer)}. The quantities differ by at most ${formatPercent(worst)}. That measures the discretization alone, not the material data or the model.`,
    ),
  ];
}

function limitsTable({ info, result }: Run): Block[] {
  const rows = result.limits.map((limit) => {
    const finer = limit.corner ? undefined : result.finer?.quantities[limit.name];
    const excess =
      finer === undefined ? 0 : ((limit.bound === "max" ? 1 : -1) * (finer - limit.limit)) / Math.abs(limit.limit);
    return [
      `${limit.name} ${limit.bound === "max" ? "≤" : "≥"} ${showQuantity(info, limit.name, limit.limit)}`,
      showQuantity(info, limit.name, limit.value),
      limit.holds ? (limit.active ? "holds, active" : "holds") : "VIOLATED",
      finer === undefined ? "" : excess > 0 ? `past it by ${formatPercent(excess)}` : "holds",
      showGoverning(limit),
      limit.gainIfRelaxed === undefined ? "" : `about ${formatPercent(limit.gainIfRelaxed)}`,
    ];
  });
  return table(["Limit", "Value", "State", "On the finer mesh", "Governed by", "Gain if relaxed by 10%"], rows);
}

function boundNote(group: VariableInfo[], design: Numbers): string {
  const shares = group.map((variable) => toShare(variable, design[variable.name]));
  const [low, high] = [
    shares.filter((share) => share < 1e-4).length,
    shares.filter((share) => share > 1 - 1e-4).length,
  ];
  if (group.length > 1) return low + high > 0 ? `${low + high} of ${group.length} on a bound` : "";
  return low ? "on the lower bound" : high ? "on the upper bound" : "";
}

export function optimizeAnswer(run: Run): Block[] {
  const { info, result, failures } = run;
  const last = result.status === "converged" ? "Optimum" : "Best";
  const quantities = ownQuantities(info).map((name) => {
    const [before, after] = [result.start.quantities[name], result.quantities[name]];
    return [
      name,
      showQuantity(info, name, before),
      showQuantity(info, name, after),
      formatPercent((after - before) / Math.abs(before), true),
      showFiner(info, name, result),
      showPeak(result, name),
    ];
  });
  const variables = groupsOf(info.variables).map((group) => [
    group.length > 1 ? `${group[0].group} (${group.length} values)` : group[0].group,
    showGroup(group, ({ start }) => start),
    showGroup(group, ({ name }) => result.design[name]),
    `${formatValue(group[0].min, group[0].dimension)} … ${formatValue(group[0].max, group[0].dimension)}`,
    boundNote(group, result.design),
  ]);
  const governed = result.terms.filter((term) => showGoverning(term) !== "");
  const optima = (result.optima ?? []).map(({ objective, starts, study, quantities: values }) => [
    study,
    String(starts),
    formatNumber(objective, 5),
    ...ownQuantities(info).map((name) => showQuantity(info, name, values[name])),
  ]);
  return [
    headline(run),
    ...table(["Quantity", "Start", last, "Change", "On the finer mesh", "Peak at"], quantities),
    ...casesTable(info, result.quantities),
    ...governed.map((term) =>
      say(
        `The worst ${term.name}, ${showQuantity(info, term.name, term.value)}, is governed by: ${showGoverning(term)}.`,
      ),
    ),
    ...limitsTable(run),
    ...table(["Variable", "Start", last, "Bounds", "Note"], variables),
    ...table(["Distinct optimum", "Starts", "Objective", ...ownQuantities(info)], optima),
    say(`${REASONS[result.status]} It took ${result.iterations} iterations and ${result.evaluations} forward solves.`),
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
    const y = axisFor(name, dimensionOf(info, name), [...values, ...limits.map(({ limit }) => limit)], true);
    const lines = limits.map(({ limit }) => guideLine("limit", [0, steps.length - 1], y.all([limit, limit])));
    return {
      kind: "chart",
      name: `convergence-${q + 1}`,
      title: `${name} by iteration`,
      x,
      y,
      series: [{ label: name, x: steps, y: y.all(values), style: "both" }, ...lines],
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
  const caption = "The gradient jumps where the limits' multipliers are updated or the smooth maximum is tightened.";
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

function variableCharts({ info, result, iterations }: Run): Chart[] {
  const groups = groupsOf(info.variables);
  const single = groups.filter((group) => group.length === 1).flat();
  const designs: [string, Numbers][] = [
    ["start", result.start.design],
    [result.status === "converged" ? "optimum" : "best so far", result.design],
  ];
  const percent = (variable: VariableInfo, design: Numbers): number => 100 * toShare(variable, design[variable.name]);
  const between = { label: "position between the bounds (%)", min: 0, max: 100 };
  const charts: Chart[] = [
    {
      kind: "chart",
      name: "variables",
      title: "Variables between their bounds",
      x: between,
      y: { label: "", categories: single.map(({ name }) => name) },
      series: designs.map(([label, design], d) => ({
        label,
        x: single.map((variable) => percent(variable, design)),
        y: single.map((_, i) => i),
        style: d === 0 ? "hollow" : "points",
      })),
    },
    {
      kind: "chart",
      name: "variables-by-iteration",
      title: "Variables by iteration",
      x: { label: "iteration" },
      y: between,
      series: single.slice(0, 8).map((variable) => ({
        label: variable.name,
        x: iterations.map((_, i) => i),
        y: iterations.map(({ design }) => percent(variable, design)),
      })),
    },
  ];
  const profiles = groups
    .filter((group) => group.length > 1)
    .map((group, g): Chart => {
      const y = axisFor(
        group[0].group,
        group[0].dimension,
        designs.flatMap(([, design]) => group.map(({ name }) => design[name])),
        true,
      );
      const series = designs.map(([label, design]) => ({
        label,
        x: linearSpace(0, 100, group.length),
        y: y.all(group.map(({ name }) => design[name])),
      }));
      return {
        kind: "chart",
        name: `profile-${g + 1}`,
        title: `Profile of ${group[0].group}`,
        x: { label: "position along the region (%)" },
        y,
        series,
      };
    });
  return [...(single.length > 0 ? charts : []), ...profiles];
}

function optimaChart({ info, result }: Run): Chart[] {
  const variables = info.variables.slice(0, 16);
  const series = (result.optima ?? []).slice(0, 8).map(({ design, objective }, i) => ({
    label: `${i + 1}: objective ${formatNumber(objective)}`,
    x: variables.map((variable) => 100 * toShare(variable, design[variable.name])),
    y: variables.map((_, j) => j),
    style: "hollow" as const,
  }));
  const y = { label: "", categories: variables.map(({ name }) => name) };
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
      blocks: [...rankingCharts(info, result.sensitivities), ...leveragePicture(run.designs().at(-1)?.[1])],
    },
  ];
}
