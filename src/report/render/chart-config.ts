import {
  BarController,
  BarElement,
  CategoryScale,
  type ChartConfiguration,
  Chart as ChartJs,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  type Scale,
  Title,
  Tooltip,
} from "chart.js";
import { extent } from "../../base/vectors.js";
import { type Chart, type ChartAxis, type ChartSeries, colourOf, shortened } from "../document.js";
import { tickLabel, ticksBetween } from "./ticks.js";

ChartJs.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Title,
  Tooltip,
);
ChartJs.defaults.font.family = "system-ui, sans-serif";
ChartJs.defaults.color = "#222222";

export { ChartJs };

function scaleOf({ label, log, min, max, categories }: Chart["y"], values: number[]) {
  const title = { display: label !== "", text: label };
  if (categories)
    return {
      type: "category",
      labels: categories.map((name) => shortened(name, 24)),
      offset: true,
      title,
      ticks: { autoSkip: false },
    };
  const common = { min, max, title, grid: { color: "#e6e6e6" } };
  const ticks = { callback: (value: number): string => tickLabel(value), maxRotation: 0, includeBounds: false };
  if (!log) return { ...common, type: "linear", ticks: { ...ticks, maxTicksLimit: 9, autoSkipPadding: 12 } };
  const logs = values.filter((value) => value > 0 && value < Infinity).map(Math.log);
  const [low, high] = extent(logs);
  const margin = Math.max(0.03 * (high - low), 0.02);
  const afterBuildTicks = (scale: Scale): void => {
    scale.ticks = ticksBetween(scale.min, scale.max, 7, true).map((value) => ({ value }));
  };
  const range = logs.length > 0 ? { min: Math.exp(low - margin), max: Math.exp(high + margin) } : {};
  return { ...common, ...range, type: "logarithmic", afterBuildTicks, ticks: { ...ticks, autoSkipPadding: 8 } };
}

export function pointsOf(chart: Chart, { x, y }: Pick<ChartSeries, "x" | "y">) {
  const shown = (value: number, axis: ChartAxis): boolean => Number.isFinite(value) && (!axis.log || value > 0);
  const { categories } = chart.y;
  if (categories) return categories.map((_, row) => x[y.indexOf(row)] ?? null);
  return x.flatMap((position, i) =>
    shown(position, chart.x) ? [{ x: position, y: shown(y[i], chart.y) ? y[i] : null }] : [],
  );
}

function datasetOf(chart: Chart, series: ChartSeries, index: number) {
  const { style = "line", label } = series;
  const colour = colourOf(series.colour ?? index);
  const radius = { points: 3.2, hollow: 5.5, both: 2.5 }[style as string] ?? 0;
  return {
    type: style === "bars" ? "bar" : "line",
    label: shortened(label, 36),
    data: pointsOf(chart, series),
    borderColor: style === "thick" ? `${colour}55` : colour,
    backgroundColor: style === "hollow" ? "#ffffff00" : style === "thick" ? `${colour}55` : colour,
    borderWidth: { thick: 9, dashed: 1.3, bars: 0, hollow: 1.5 }[style as string] ?? 2,
    borderDash: style === "dashed" ? [6, 4] : [],
    showLine: style !== "points" && style !== "hollow",
    pointRadius: radius,
    pointStyle: radius > 0 ? "circle" : style === "bars" ? "rect" : "line",
    maxBarThickness: 34,
    clip: false,
  };
}

/** One Chart.js configuration for both the PNG file and the live chart in the page. */
export function chartConfig(chart: Chart): ChartConfiguration {
  const { series, y } = chart;
  const bars = series[0]?.style === "bars";
  const config = {
    type: bars ? "bar" : "line",
    data: {
      labels: y.categories?.map((name) => shortened(name, 24)),
      datasets: series.map((own, index) => datasetOf(chart, own, index)),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      indexAxis: y.categories ? "y" : "x",
      layout: { padding: { left: 4, right: 16, top: 2, bottom: 4 } },
      interaction: { mode: "nearest", intersect: false },
      scales: {
        x: {
          ...scaleOf(
            chart.x,
            series.flatMap(({ x }) => x),
          ),
          beginAtZero: bars,
        },
        y: scaleOf(
          y,
          series.flatMap((own) => own.y),
        ),
      },
      plugins: {
        title: { display: true, text: shortened(chart.title, 52), font: { size: 15, weight: "normal" } },
        legend: {
          display: series.length > 1,
          position: "bottom",
          labels: { usePointStyle: true, boxHeight: 7, filter: ({ text }: { text: string }): boolean => text !== "" },
        },
        tooltip: {
          callbacks: {
            title: ([item]: { label: string; parsed: { x: number } }[]): string =>
              y.categories ? item.label : `${chart.x.label}: ${tickLabel(Number(item.parsed.x.toPrecision(5)))}`,
            label: ({ dataset, parsed }: { dataset: { label: string }; parsed: { x: number; y: number } }): string =>
              `${dataset.label}: ${tickLabel(Number((y.categories ? parsed.x : parsed.y).toPrecision(5)))}`,
          },
        },
      },
    },
  };
  return config as unknown as ChartConfiguration;
}
