import type { Chart } from "../document.js";
import { type AnyCanvas, blank, FONT } from "./canvas.js";
import { ChartJs, chartConfig } from "./chart-config.js";

const CHART_SIZE = [600, 400];
/** 1800 pixels across: 300 dots per inch at the width of a page. */
const CHART_MAGNIFICATION = 3;

ChartJs.defaults.font.family = FONT;

export function drawChart(chart: Chart, canvas: AnyCanvas): undefined {
  const [width, height] = CHART_SIZE;
  const pen = blank(canvas, CHART_MAGNIFICATION * width, CHART_MAGNIFICATION * height);
  // Chart.js would resize the canvas twice, so it is shown a stand-in.
  const standIn = { width, height, getContext: () => pen };
  Object.defineProperty(pen, "canvas", { value: standIn, configurable: true });
  const config = chartConfig(chart);
  const paper = {
    id: "paper",
    beforeDraw: ({ ctx }: ChartJs): void => {
      ctx.fillStyle = "#ffffff";
      ctx.fillRect(0, 0, width, height);
    },
  };
  const options = { ...config.options, responsive: false, devicePixelRatio: CHART_MAGNIFICATION };
  const drawn = new ChartJs(standIn as unknown as HTMLCanvasElement, { ...config, options, plugins: [paper] });
  // Destroying the chart would clear its canvas, so it is only forgotten.
  delete ChartJs.instances[drawn.id];
}
