import { createRequire } from "node:module";
import { type Canvas, GlobalFonts, PngFilter, type SKRSContext2D } from "@napi-rs/canvas";
import type { Chart } from "../document.js";
import { ChartJs, chartConfig } from "./chart-config.js";

export const FONT = "fieldgrade-sans";
const CHART_SIZE = [600, 400];
/** 1800 pixels across: 300 dots per inch at the width of a page. */
const CHART_MAGNIFICATION = 3;

// A bare machine has no fonts, and would draw no labels.
GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), FONT);
ChartJs.defaults.font.family = FONT;

/**
 * Flat colours compress better without filters, and in a third of the time. A picture goes into the page, which is sent
 * around. A chart's file does not, so it may be half as large again for a third of that time.
 */
export const encoded = (canvas: Canvas, kind: "chart" | "picture"): Promise<Buffer> =>
  canvas.encode("png", { filters: PngFilter.None, compressionLevel: kind === "chart" ? 3 : 6 });

/** Sizes and clears a canvas. Keeping its size keeps its memory. */
export function blank(canvas: Canvas, width: number, height: number): SKRSContext2D {
  const pen = canvas.getContext("2d");
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  else pen.reset();
  pen.fillStyle = "#ffffff";
  pen.fillRect(0, 0, width, height);
  return pen;
}

export function drawChart(chart: Chart, canvas: Canvas): undefined {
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
