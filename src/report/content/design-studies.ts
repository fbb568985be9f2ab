import { toShare } from "../../base/ranges.js";
import { formatPercent } from "../../base/units.js";
import { extent, linearSpace, mapValues, times } from "../../base/vectors.js";
import type { Spread } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type ChartSeries, type Section, say, table } from "../document.js";
import { errorsNote } from "./accuracy.js";
import { showLimit, standing } from "./limits.js";
import {
  axisFor,
  counted,
  dimensionOf,
  groupsOf,
  guideLine,
  labelOf,
  ownQuantities,
  showDifference,
  showGroup,
  showQuantity,
  showRounded,
  variableLabelOf,
  verdict,
  warningBlocks,
} from "./wording.js";

const HISTOGRAM_BINS = 16;
/** Neither a gradient nor some hundred samples give a deviation more closely. */
const DEVIATION_DIGITS = 2;

export function paretoAnswer(run: StoredRun<"pareto">): Block[] {
  const { info, result } = run;
  const groups = groupsOf(info.variables);
  const rows = result.front.map((point) => [
    point.study,
    ...[result.against, result.minimized].map((name) => showQuantity(info, name, point)),
    ...groups.map((group) => showGroup(group, ({ name }) => point.design[name])),
  ]);
  return [
    verdict(
      result.status,
      `The front of ${labelOf(info, result.minimized)} against ${labelOf(info, result.against)} has ${counted(result.front.length, "point")}, from ${result.evaluations} forward solves and without ${counted(result.dominated, "dominated point")}.`,
    ),
    ...table(
      [
        "Study",
        labelOf(info, result.against),
        labelOf(info, result.minimized),
        ...groups.map(([{ group }]) => variableLabelOf(info, group)),
      ],
      rows,
    ),
    say(
      "Each point is a local optimum under the study's other limits. Optimize a point's study to check it on a finer mesh.",
    ),
    ...errorsNote(
      run,
      result.front.map(({ errors }) => errors),
    ),
    ...warningBlocks(result.warnings),
  ];
}

export function frontChart(runs: [string, StoredRun<"pareto">][]): Chart {
  const [[, { info, result }]] = runs;
  const columns = [result.against, result.minimized].map((name) =>
    runs.map(([, run]) => run.result.front.map(({ quantities }) => quantities[name])),
  );
  const [x, y] = [result.against, result.minimized].map((name, k) =>
    axisFor(labelOf(info, name), dimensionOf(info, name), columns[k].flat(), true),
  );
  const { start, against, minimized } = result;
  const own: ChartSeries[] = start
    ? [
        {
          label: "the study's design",
          x: x.all([start[against]]),
          y: y.all([start[minimized]]),
          style: "hollow",
          colour: runs.length,
        },
      ]
    : [];
  const heights = y.all(extent([...columns[1].flat(), ...(start ? [start[minimized]] : [])]));
  const limits = info.limits
    .filter(({ name }) => name === against)
    .map(({ limit }) => guideLine("the study's limit", x.all([limit, limit]), heights));
  const fronts = runs.map(
    ([label], r): ChartSeries => ({ label, x: x.all(columns[0][r]), y: y.all(columns[1][r]), style: "both" }),
  );
  return { kind: "chart", name: "front", title: "The trade-off", x, y, series: [...fronts, ...own, ...limits] };
}

export function paretoDetails(run: StoredRun<"pareto">): Section[] {
  const { info, result } = run;
  if (result.front.length === 0) return [];
  const front = frontChart([["front", run]]);
  const series = info.variables.slice(0, 8).map((variable) => ({
    label: variableLabelOf(info, variable.name),
    x: front.series[0].x,
    y: result.front.map(({ design }) => 100 * toShare(variable, design[variable.name])),
    style: "both" as const,
  }));
  const y = { label: "position between the bounds (%)", min: 0, max: 100 };
  const along: Chart = {
    kind: "chart",
    name: "front-variables",
    title: "Variables along the front",
    x: front.x,
    y,
    series,
  };
  return [{ title: "The front", blocks: [front, along] }];
}

export function toleranceAnswer(run: StoredRun<"tolerance">): Block[] {
  const { info, result } = run;
  const { errors, spreads } = result;
  const nominal = { quantities: mapValues(spreads, (spread) => spread.nominal), errors };
  const rows = ownQuantities(info).map((name) => {
    const { linear, sampled, causes } = spreads[name];
    const both = [linear, sampled];
    return [
      labelOf(info, name),
      showQuantity(info, name, nominal),
      ...both.map((own) => (own ? showDifference(info, name, own.deviation, 0, DEVIATION_DIGITS) : "–")),
      ...both.map((own) =>
        [own?.low, own?.high].map((end) => showRounded(info, name, end, errors?.[name])).join(" … "),
      ),
      causes[0].name,
    ];
  });
  const samples = times(result.samples, (i) => ({
    quantities: mapValues(spreads, ({ sampled }) => sampled?.values[i] ?? Number.NaN),
    errors,
  }));
  const yields = info.limits.map((limit, i) => {
    const { length } = samples.filter((sample) => standing(sample, limit).isClose);
    return [
      showLimit(info, limit),
      formatPercent(result.yields[i]),
      length > 0 ? formatPercent(length / samples.length) : "",
    ];
  });
  return [
    verdict(
      result.status,
      `The spread of each quantity, from the gradient and from ${result.samples} samples. Each parameter scatters evenly within its tolerance.`,
    ),
    ...table(
      [
        "Quantity",
        "Nominal",
        "Deviation, gradient",
        "Deviation, sampled",
        "Range, gradient",
        "Range, sampled",
        "Main cause",
      ],
      rows,
    ),
    ...table(["Limit", "Samples that meet it", "Samples within the error of it"], yields),
    ...errorsNote(run, [errors]),
    ...warningBlocks(result.warnings),
  ];
}

function histogram(name: string, q: number, { info }: StoredRun<"tolerance">, { sampled, nominal }: Spread): Chart[] {
  if (!sampled || !(sampled.high > sampled.low)) return [];
  const x = axisFor(labelOf(info, name), dimensionOf(info, name), sampled.values);
  const edges = linearSpace(sampled.low, sampled.high, HISTOGRAM_BINS + 1);
  const counts = times(
    HISTOGRAM_BINS,
    (bin) =>
      sampled.values.filter((value) => value >= edges[bin] && (value < edges[bin + 1] || bin === HISTOGRAM_BINS - 1))
        .length,
  );
  const upright = (label: string, at: number) => guideLine(label, x.all([at, at]), [0, Math.max(...counts)]);
  const near = info.limits.filter(
    (limit) => limit.name === name && Math.abs(limit.limit - nominal) < 2 * (sampled.high - sampled.low),
  );
  const series = [
    {
      label: "samples",
      x: x.all(edges.flatMap((edge) => [edge, edge])),
      y: [0, ...counts.flatMap((count) => [count, count]), 0],
    },
    upright("nominal", nominal),
    ...near.map(({ limit }) => ({ ...upright("limit", limit), colour: 1 })),
  ];
  return [
    {
      kind: "chart",
      name: `spread-${q + 1}`,
      title: `Spread of ${labelOf(info, name)}`,
      x,
      y: { label: "samples", min: 0 },
      series,
    },
  ];
}

export function toleranceDetails(run: StoredRun<"tolerance">): Section[] {
  const blocks = ownQuantities(run.info).flatMap((name, q): Chart[] => {
    const spread = run.result.spreads[name];
    const series = [
      {
        label: name,
        x: spread.causes.map(({ effect }) => (100 * effect) / Math.abs(spread.nominal)),
        y: spread.causes.map((_, i) => i),
        style: "bars" as const,
      },
    ];
    const y = { label: "", categories: spread.causes.map((cause) => cause.name) };
    return [
      {
        kind: "chart",
        name: `causes-${q + 1}`,
        title: `Causes of the spread of ${labelOf(run.info, name)}`,
        x: { label: "change (%) at the upper end of the tolerance" },
        y,
        series,
      },
      ...histogram(name, q, run, spread),
    ];
  });
  return [{ title: "Causes and spread", blocks }];
}
