import { formatDigits } from "../../base/digits.js";
import { spanAt } from "../../base/ranges.js";
import type { Dimension } from "../../base/settings.js";
import { displayUnit, formatValue } from "../../base/units.js";
import { mapValues, maxAbs } from "../../base/vectors.js";
import type { Numbers, RunInfo, Solved, TaylorResult } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type Section, say, table } from "../document.js";
import { errorsNote } from "./accuracy.js";
import { behaviourBlocks } from "./behaviour.js";
import { leveragePicture } from "./device.js";
import { devicePictures } from "./field-pictures.js";
import { heatBlocks } from "./heat.js";
import { inceptionBlocks } from "./inception.js";
import { isWithinError, limitExcess, limited, showVerdict } from "./limits.js";
import { surfaceFieldCharts } from "./surface-field.js";
import {
  dimensionOf,
  groupsOf,
  labelOf,
  ownQuantities,
  type Stated,
  showChange,
  showInstant,
  showPoint,
  showQuantity,
  showRounded,
  variableLabelOf,
  warningBlocks,
} from "./wording.js";

const MOST_RANKED = 12;
const MOST_LISTED_VARIABLES = 16;
/** The errors of derivatives are not estimated, so they get few digits, and fewer if their quantity has fewer. */
const DERIVATIVE_DIGITS = 3;

export function showPeak({ peaks, startsAt, withoutDc }: Solved, name: string): string {
  const peak = peaks[name];
  return peak
    ? `${showPoint(peak.point)}, ${showInstant(peak.time, withoutDc || peak.withoutDc ? Number.NaN : startsAt)}`
    : "";
}

/** Each quantity in each load case, and the case in which it is largest. */
export function casesTable(info: RunInfo, measured: Stated): Block[] {
  const { quantities } = measured;
  const cases = [...new Set(Object.keys(quantities).flatMap((key) => key.split("@").slice(1)))];
  if (cases.length === 0) return [];
  const rows = ownQuantities(info).map((name) => [
    labelOf(info, name),
    ...cases.map((loadCase) => showQuantity(info, `${name}@${loadCase}`, measured)),
    cases.find((loadCase) => quantities[`${name}@${loadCase}`] === quantities[name]) ?? "",
  ]);
  if (cases.length <= rows.length) return table(["Quantity", ...cases, "Governing case"], rows);
  // Values with errors are wide, so the longer list runs down the page.
  const [head, ...byCase] = ["Load case", ...cases, "Governing case"].map((title, k) => [
    title,
    ...rows.map((row) => row[k]),
  ]);
  return table(head, byCase);
}

export function casesCharts(info: RunInfo, designs: [string, Numbers][]): Chart[] {
  return ownQuantities(info).flatMap((name, q): Chart[] => {
    const keys = Object.keys(designs[0][1]).filter((key) => key.startsWith(`${name}@`));
    if (keys.length < 2) return [];
    const { symbol, from } = displayUnit(dimensionOf(info, name), designs[designs.length - 1][1][name]);
    const series = designs.map(([label, quantities]) => ({
      label,
      x: keys.map((key) => from(quantities[key])),
      y: keys.map((_, i) => i),
      style: "bars" as const,
    }));
    return [
      {
        kind: "chart",
        name: `cases-${q + 1}`,
        title: `By load case: ${labelOf(info, name)}`,
        x: { label: symbol },
        y: { label: "", categories: keys.map((key) => key.slice(name.length + 1)) },
        series,
      },
    ];
  });
}

export function showFiner(
  info: RunInfo,
  name: string,
  { quantities, errors, finer }: Solved & { finer?: Solved },
): string {
  const value = finer?.quantities[name];
  return value === undefined
    ? ""
    : `${showRounded(info, name, value, errors?.[name])} (${showChange(info, name, { value: quantities[name] }, { value }, 2)})`;
}

function quantitiesTable(info: RunInfo, solved: Solved & { finer?: Solved }): Block[] {
  const limitsOn = (name: string): string =>
    info.limits
      .filter((limit) => limit.name.split("@")[0] === name)
      .map((limit) => {
        const judged = limited(solved.finer ?? solved, limit).value;
        const holds = limitExcess(limit, judged) <= 0;
        const verdict = showVerdict(holds, isWithinError(limit, limited(solved, limit), holds, judged));
        return `${limit.bound} ${formatValue(limit.limit, dimensionOf(info, name))}: ${verdict}`;
      })
      .join("; ");
  const rows = ownQuantities(info).map((name) => [
    labelOf(info, name),
    showQuantity(info, name, solved),
    showFiner(info, name, solved),
    showPeak(solved, name),
    limitsOn(name),
  ]);
  return [
    ...table(["Quantity", "Value", "On the finer mesh", "Where and when", "Limit"], rows),
    ...casesTable(info, solved),
  ];
}

export const describeMesh = ({ nodes, steps }: Pick<Solved, "nodes" | "steps">): string =>
  steps > 0 ? `${nodes} nodes and ${steps} steps` : `${nodes} nodes`;

/** `sensitivities` are relative changes per whole range of each variable. */
export function rankingCharts(info: RunInfo, sensitivities: Record<string, Numbers>): Chart[] {
  const groups = groupsOf(info.variables);
  const names = [...new Set([...info.minimized, ...ownQuantities(info)])];
  return names.slice(0, 6).map((name, q) => {
    const ranked = groups
      .map((group) => ({
        label: variableLabelOf(info, group[0].group),
        value: group.reduce((sum, variable) => sum + sensitivities[name][variable.name], 0),
      }))
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
      .slice(0, MOST_RANKED);
    return {
      kind: "chart",
      name: `sensitivities-${q + 1}`,
      title: `What ${labelOf(info, name)} depends on`,
      x: { label: "change (%) per 1% of the variable's range" },
      y: { label: "", categories: ranked.map(({ label }) => label) },
      series: [
        { label: labelOf(info, name), x: ranked.map(({ value }) => value), y: ranked.map((_, i) => i), style: "bars" },
      ],
    };
  });
}

export function fieldSections(run: StoredRun<"solve" | "sensitivity" | "optimize">): Section[] {
  const { info, result } = run;
  const errors = run
    .designs()
    .map(([label]) => (label === "start" && "start" in result ? result.start : result).errors);
  const inception = inceptionBlocks(info, run.designs(), errors);
  return [
    { title: "The device", blocks: devicePictures(info, run.designs(), errors) },
    // Its verdicts and warnings are part of the answer.
    ...(inception.length > 0 ? [{ title: "Inception", blocks: inception, folded: false }] : []),
    { title: "Heat", blocks: heatBlocks(info, run.designs(), errors) },
    {
      title: "Along the interface and over time",
      blocks: [...surfaceFieldCharts(info, run.designs()), ...behaviourBlocks(run.designs())],
    },
  ];
}

export function solveAnswer(run: StoredRun<"solve">): Block[] {
  const { info, result } = run;
  return [
    say(`Solved on ${describeMesh(result)}.`, "good"),
    ...quantitiesTable(info, result),
    ...errorsNote(run, [result.errors]),
    ...warningBlocks(result.warnings),
  ];
}

export function solveDetails(run: StoredRun<"solve">): Section[] {
  return [
    { title: "Load cases", blocks: casesCharts(run.info, [["design", run.result.quantities]]) },
    ...fieldSections(run),
  ];
}

function gradientsTable({ info, result }: StoredRun<"sensitivity">): Block[] {
  const names = ownQuantities(info);
  const unitOf = (dimension: Dimension, typical: number): { symbol: string; size: number } => {
    const { symbol, from } = displayUnit(dimension, typical);
    return dimension === "temperature" ? { symbol: "K", size: 1 } : { symbol, size: from(1) };
  };
  const units = names.map((name) => unitOf(dimensionOf(info, name), result.quantities[name]));
  const rows = info.variables.slice(0, MOST_LISTED_VARIABLES).map(({ name, dimension, start }) => {
    const per = unitOf(dimension, start);
    return [
      `${variableLabelOf(info, name)}${per.symbol && ` (${per.symbol})`}`,
      ...names.map((quantity, q) => {
        const derivative = (result.gradients[quantity][name] * units[q].size) / per.size;
        const share = (result.errors?.[quantity] ?? 0) / result.quantities[quantity];
        return formatDigits(derivative, Math.abs(derivative * share), DERIVATIVE_DIGITS);
      }),
    ];
  });
  const all = info.variables.length > MOST_LISTED_VARIABLES ? "all variables and digits" : "all digits";
  return [
    ...table(
      [
        "Derivative by",
        ...names.map((name, q) => `${labelOf(info, name)}${units[q].symbol && ` (${units[q].symbol})`}`),
      ],
      rows,
    ),
    say(`The errors of the derivatives are not estimated. tables/gradients.csv lists ${all}.`),
  ];
}

function taylorBlocks(tests: TaylorResult[] | undefined): Block[] {
  if (!tests) return [];
  const failed = tests.filter(({ passed }) => !passed).length;
  const verdict =
    failed === 0
      ? say(`The Taylor test passed for all ${tests.length} derivatives.`, "good")
      : say(`The Taylor test FAILED for ${failed} of ${tests.length} derivatives.`, "bad");
  const [quantities, variables] = (["quantity", "variable"] as const).map((key) => [
    ...new Set(tests.map((test) => test[key])),
  ]);
  const cell = ({ order, passed }: TaylorResult): string =>
    `${order === undefined ? "within noise" : order.toFixed(2)}${passed ? "" : " FAILED"}`;
  return [
    verdict,
    ...table(
      ["Order of the remainder", ...quantities],
      variables.map((variable) => [variable, ...tests.filter((test) => test.variable === variable).map(cell)]),
    ),
  ];
}

export function sensitivityAnswer(run: StoredRun<"sensitivity">): Block[] {
  const { info, result } = run;
  return [
    say(
      `Values and gradients (${result.method}) on ${describeMesh(result)}.`,
      result.status === "done" ? "good" : undefined,
    ),
    ...quantitiesTable(info, result),
    ...errorsNote(run, [result.errors]),
    ...gradientsTable(run),
    ...taylorBlocks(result.taylor),
    ...warningBlocks(result.warnings),
  ];
}

export function sensitivityDetails(run: StoredRun<"sensitivity">): Section[] {
  const { info, result } = run;
  const normalized = mapValues(result.gradients, (gradient, name) =>
    Object.fromEntries(
      info.variables.map((variable) => [
        variable.name,
        (gradient[variable.name] * spanAt(variable, variable.start)) / Math.abs(result.quantities[name]) || 0,
      ]),
    ),
  );
  const taylor = [...new Set(result.taylor?.map(({ quantity }) => quantity))].flatMap((quantity, q): Chart[] => {
    const tests = (result.taylor ?? []).filter((test) => test.quantity === quantity && maxAbs(test.remainders) > 0);
    const series = tests.map(({ variable, steps, remainders }) => ({
      label: variable,
      x: steps,
      y: remainders.map((remainder) => remainder / Math.abs(result.quantities[quantity])),
      style: "both" as const,
    }));
    return tests.length > 0
      ? [
          {
            kind: "chart",
            name: `taylor-${q + 1}`,
            title: `Taylor remainder of ${quantity}`,
            x: { label: "relative step", log: true },
            y: { label: "relative remainder", log: true },
            series,
          },
        ]
      : [];
  });
  return [
    {
      title: "Sensitivities",
      blocks: [...rankingCharts(info, normalized), ...leveragePicture(run.info, run.designs().at(-1)?.[1]), ...taylor],
    },
    ...fieldSections(run),
  ];
}
