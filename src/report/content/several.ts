import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Section, table } from "../document.js";
import { envelopeChart, lawCharts } from "./behaviour.js";
import { frontChart } from "./design-studies.js";
import { groupsOf, ownQuantities, showGroup, showQuantity } from "./wording.js";

/** Several runs side by side, each under its label. */
export function comparisonSections(runs: [string, StoredRun][]): Section[] {
  const row = (name: string, cell: (run: StoredRun) => string | undefined): string[] => [
    name,
    ...runs.map(([, run]) => cell(run) ?? "–"),
  ];
  const quantities = [...new Set(runs.flatMap(([, { info }]) => ownQuantities(info)))];
  const variables = [...new Set(runs.flatMap(([, { info }]) => info.variables.map(({ group }) => group)))];
  const rows = [
    row("study", ({ info }) => info.title),
    row("command", ({ info }) => [info.command, info.options.optimizer ?? info.options.method ?? ""].join(" ").trim()),
    row("status", ({ result }) => result.status),
    row("forward solves", ({ result }) => ("evaluations" in result ? String(result.evaluations) : undefined)),
    ...quantities.map((name) =>
      row(name, ({ info, result }) => ("quantities" in result ? showQuantity(info, name, result) : undefined)),
    ),
    ...variables.map((name) =>
      row(name, ({ info, result }) => {
        const group = groupsOf(info.variables).find(([first]) => first.group === name);
        return group && "design" in result ? showGroup(group, (variable) => result.design[variable.name]) : undefined;
      }),
    ),
  ];
  const designs = runs.flatMap(([label, run]) =>
    run
      .designs()
      .slice(-1)
      .map(([, fields]): [string, typeof fields] => [label, fields]),
  );
  const series = runs
    .filter(([, { iterations }]) => iterations.length > 1)
    .map(([label, { iterations }]) => ({
      label,
      x: iterations.map(({ evaluations }) => evaluations),
      y: iterations.map(({ objective }) => objective),
    }));
  const fronts = runs.filter((entry): entry is [string, StoredRun<"pareto">] => entry[1].info.command === "pareto");
  const alike = fronts.filter(
    ([, { result }]) =>
      result.against === fronts[0][1].result.against && result.minimized === fronts[0][1].result.minimized,
  );
  return [
    { title: "Side by side", blocks: table(["", ...runs.map(([label]) => label)], rows) },
    {
      title: "Charts",
      blocks: [
        ...envelopeChart(designs),
        ...lawCharts(designs),
        ...(series.length > 0
          ? [
              {
                kind: "chart" as const,
                name: "convergence",
                title: "Objective against effort",
                x: { label: "forward solves" },
                y: { label: "objective" },
                series,
              },
            ]
          : []),
        ...(alike.length > 0 ? [frontChart(alike)] : []),
      ],
    },
  ];
}
