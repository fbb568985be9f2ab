import { formatNumber } from "../../base/units.js";
import { extent } from "../../base/vectors.js";
import type { CompareResult, CostRow } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type ChartAxis, type ChartSeries, type Section, say, table } from "../document.js";
import { describeMesh } from "./solved.js";
import { guideLine, warningBlocks } from "./wording.js";

const METHOD_NAMES: Record<string, string> = { adjoint: "adjoint", direct: "direct (DSM)", fd: "finite differences" };

const showTime = ({ seconds, spread, turns = 1 }: CostRow): string =>
  `${formatNumber(seconds, 2)} s${spread && turns > 1 ? ` (${spread.map((end) => formatNumber(end, 2)).join(" … ")})` : ""}`;

function costTable(rows: CostRow[]): Block[] {
  return table(
    ["Method", "Variables", "Quantities", "Time", "Solves", "Factorizations", "Difference from adjoint", "Note"],
    rows.map((row) => [
      METHOD_NAMES[row.method],
      ...[row.variables, row.quantities].map(String),
      showTime(row),
      ...[row.solves, row.factorizations].map(String),
      row.method === "adjoint" ? "" : formatNumber(row.disagreement, 2),
      row.extrapolated ? "extrapolated" : "",
    ]),
  );
}

/** A number of variables is whole, and the crossover is known only within the scatter of the times. */
function crossingWords({ crossover, crossoverRange }: CompareResult): string {
  if (crossover === undefined) return "the direct method is faster throughout";
  const [fewest, most] = crossoverRange ?? [Math.floor(crossover), Math.ceil(crossover)];
  if (most <= 1) return "the adjoint is faster throughout";
  const faster = `the adjoint is faster than the direct method from ${most} variables on`;
  if (fewest <= 1) return crossoverRange ? `${faster}, and about as fast with fewer` : faster;
  return `${faster}, and slower with ${fewest < most ? `${fewest} or fewer` : "fewer"}`;
}

export function compareAnswer({ result }: StoredRun<"compare">): Block[] {
  const bySize = result.rows.filter(({ series }) => series === "variables");
  const quantities = bySize[0]?.quantities === 1 ? "1 quantity" : `${bySize[0]?.quantities} quantities`;
  const verdict = bySize.length > 0 ? `With ${quantities}, ${crossingWords(result)}.` : "";
  return [
    result.status === "done" ? say(verdict, "good") : say(`Incomplete. ${verdict}`, "bad"),
    ...warningBlocks(result.warnings),
  ];
}

function timings(result: CompareResult): Block[] {
  const { rows, own = [], crossoverRange } = result;
  return [
    ...(own.length > 0 ? [say("The study's own variables:"), ...costTable(own)] : []),
    say("One material parameter, spread into a profile:"),
    ...costTable(rows.filter(({ series }) => series === "variables")),
    say("The same, with several potential probes:"),
    ...costTable(rows.filter(({ series }) => series === "quantities")),
    say(
      `On ${describeMesh(result)}. Times and counts include the forward run. ${crossoverRange || own.length > 0 ? "The methods are timed in turns after a warm-up; brackets hold eight turns in ten. " : ""}Finite differences are run on few variables, and extrapolated.`,
    ),
  ];
}

export function compareDetails({ result }: StoredRun<"compare">): Section[] {
  const chart = (
    name: string,
    title: string,
    over: "variables" | "quantities",
    y: ChartAxis,
    pick: (row: CostRow) => number,
  ): Chart => {
    const series = Object.entries(METHOD_NAMES).flatMap(([method, label], colour): ChartSeries[] => {
      const own = result.rows.filter((row) => row.series === over && row.method === method);
      const points = (chosen: CostRow[]) => ({ x: chosen.map((row) => row[over]), y: chosen.map(pick), colour });
      const estimated = y.log ? own.filter((row) => row.extrapolated) : [];
      const run = { label, ...points(own.filter((row) => !row.extrapolated)), style: "both" as const };
      return estimated.length > 0 ? [run, { label: "extrapolated", ...points(estimated), style: "hollow" }] : [run];
    });
    return { kind: "chart", name, title, x: { label: over, log: true }, y, series };
  };
  const time = { label: "time (s)", log: true };
  const title = "Cost against the number of variables";
  const byVariables = chart("cost-by-variables", title, "variables", time, ({ seconds }) => seconds);
  if (result.crossover !== undefined) {
    const [ends, heights] = [
      result.crossoverRange ?? [result.crossover],
      extent(byVariables.series.flatMap(({ y }) => y)),
    ];
    const label = `crossover: ${ends.map((own) => formatNumber(own, 2)).join(" … ")}`;
    byVariables.series.push(...ends.map((end, k) => guideLine(k > 0 ? "" : label, [end, end], heights)));
  }
  const blocks = [
    byVariables,
    chart(
      "solves-by-variables",
      "Solves against the number of variables",
      "variables",
      { label: "solves", log: true },
      ({ solves }) => solves,
    ),
    chart("cost-by-quantities", "Cost against the number of quantities", "quantities", time, ({ seconds }) => seconds),
    chart(
      "memory-by-variables",
      "Memory, measured at both ends and interpolated",
      "variables",
      { label: "peak memory (MB)", min: 0 },
      ({ peakMegabytes }) => peakMegabytes,
    ),
  ];
  return [
    { title: "Solves and memory", blocks },
    { title: "All timings", blocks: timings(result) },
  ];
}
