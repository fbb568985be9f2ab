import { toShare } from "../../base/ranges.js";
import { formatPercent, formatValue } from "../../base/units.js";
import type { Numbers, VariableInfo } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type ChartSeries, type Picture, say, table } from "../document.js";
import { isBelowError } from "./objective.js";
import { profileCharts } from "./profiles.js";
import { groupsOf, labelOf, showGroup, variableLabelOf } from "./wording.js";

type Run = StoredRun<"optimize">;

/** Moving a bound for less than this gain is not worth a word. */
const NEGLIGIBLE_GAIN = 1e-4;
const MOST_RANKED = 12;

function boundNote(group: VariableInfo[], result: Run["result"]): string {
  const { design, bounds } = result;
  const shares = group.map((variable) => toShare(variable, design[variable.name]));
  const [low, high] = [
    shares.filter((share) => share < 1e-4).length,
    shares.filter((share) => share > 1 - 1e-4).length,
  ];
  if (low + high === 0) return "";
  const where =
    group.length > 1 ? `${low + high} of ${group.length} on a bound` : `on the ${low ? "lower" : "upper"} bound`;
  if (!bounds) return where;
  const own = bounds.filter(({ variable }) => group.some(({ name }) => name === variable));
  const gain = own.reduce((sum, { gainIfMoved }) => sum + gainIfMoved, 0);
  if (gain < NEGLIGIBLE_GAIN) return `${where}, which does not matter`;
  const amount = isBelowError(result, gain) ? "less than the error" : formatPercent(Number(gain.toPrecision(2)));
  return `${where}; moving it gains ${amount}`;
}

export function variablesTable({ info, result }: Run, last: string): Block[] {
  const rows = groupsOf(info.variables).map((group) => {
    const [{ group: name, dimension, min, max }] = group;
    const between = (ends: number[], digits?: number): string =>
      ends.map((end) => formatValue(end, dimension, digits)).join(" … ");
    return [
      `${variableLabelOf(info, name)}${group.length > 1 ? ` (${group.length} values)` : ""}`,
      showGroup(group, ({ start }) => start),
      showGroup(group, (variable) => result.design[variable.name]),
      between(result.ranges?.[name] ?? []),
      between([min, max]),
      boundNote(group, result),
    ];
  });
  const legend = [
    ...(Object.keys(result.ranges ?? {}).length > 0
      ? [
          "Within its range, and with the others unchanged, a variable worsens the objective and passes any limit by under 0.5%.",
        ]
      : []),
    ...(rows.some((row) => row[5].includes("gains"))
      ? [
          "A bound's gain is for moving it by a tenth of the span between the bounds, to first order, until another peak or limit takes over.",
        ]
      : []),
  ];
  return [
    ...table(["Variable", "Start", last, "About as good", "Bounds", "Note"], rows),
    ...(legend.length > 0 ? [say(legend.join(" "))] : []),
  ];
}

export function effectsChart({ info, result }: Run): Chart[] {
  const { effects, terms, sensitivities } = result;
  if (!effects || !result.limits.some(({ active }) => active)) return [];
  const total = (values: Numbers, group: VariableInfo[]): number =>
    group.reduce((sum, { name }) => sum + values[name], 0);
  const ranked = groupsOf(info.variables)
    .toSorted((a, b) => Math.abs(total(effects, b)) - Math.abs(total(effects, a)))
    .slice(0, MOST_RANKED);
  const bars = (label: string, values: Numbers): ChartSeries => ({
    label,
    x: ranked.map((group) => total(values, group)),
    y: ranked.map((_, i) => i),
    style: "bars",
  });
  const alone = terms.length === 1 && terms[0].weight > 0 ? terms[0].name : undefined;
  return [
    {
      kind: "chart",
      name: "effects",
      title: `What each variable does for ${alone ? labelOf(info, alone) : "the objective"}`,
      caption:
        "With the limits held, the other variables make up for what this one does to them. That leaves nothing for a variable between its bounds, and shows why the others lie on theirs.",
      x: { label: "change (%) per 1% of the variable's range" },
      y: { label: "", categories: ranked.map(([{ group }]) => variableLabelOf(info, group)) },
      series: [bars("with the limits held", effects), ...(alone ? [bars("by itself", sensitivities[alone])] : [])],
    },
  ];
}

export function variableCharts(run: Run): (Chart | Picture)[] {
  const { info, result, iterations } = run;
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
      y: { label: "", categories: single.map(({ name }) => variableLabelOf(info, name)) },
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
        label: variableLabelOf(info, variable.name),
        x: iterations.map((_, i) => i),
        y: iterations.map(({ design }) => percent(variable, design)),
      })),
    },
  ];
  const profiles = profileCharts(
    info,
    designs,
    run.designs().map(([, fields]) => fields),
  );
  return [...(single.length > 0 ? charts : []), ...profiles];
}
