import { createRequire } from "node:module";
import { type Canvas, GlobalFonts, PngFilter } from "@napi-rs/canvas";
import type { Chart } from "../document.js";
import { ChartJs, chartConfig } from "./chart-config.js";

export const FONT = "fieldgrade-sans";
const CHART_SIZE = [600, 400];
/** 1800 pixels across: 300 dots per inch at the width of a page. */
const CHART_MAGNIFICATION = 3;

// A bare machine has no fonts, and would draw no labels.
GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), FONT);
ChartJs.defaults.font.family = FONT;

/** Flat colours compress better without filters, and in a third of the time. */
export const encoded = (canvas: Canvas): Promise<Buffer> => canvas.encode("png", { filters: PngFilter.None });

/** Resizes and clears the canvas. */
export function drawChart(chart: Chart, canvas: Canvas): undefined {
  [canvas.width, canvas.height] = CHART_SIZE;
  const config = chartConfig(chart);
  const paper = {
    id: "paper",
    beforeDraw: ({ ctx }: ChartJs): void => {
      ctx.fillStyle = "#ffffff";
      ctx.fillRect(0, 0, CHART_SIZE[0], CHART_SIZE[1]);
    },
  };
  const options = { ...config.options, responsive: false, devicePixelRatio: CHART_MAGNIFICATION };
  const drawn = new ChartJs(canvas as unknown as HTMLCanvasElement, { ...config, options, plugins: [paper] });
  // Destroying the chart would clear its canvas, so it is only forgotten.
  delete ChartJs.instances[drawn.id];
}
