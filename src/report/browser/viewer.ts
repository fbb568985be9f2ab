// Runs in the report's page: live charts, folded sections, the time slider, and values under the pointer in pictures.
import type { Point } from "../../base/settings.js";
import type { Chart, ChartAxis } from "../document.js";
import { ChartJs, chartConfig, pointsOf } from "../render/chart-config.js";
import type { HoverMap } from "../render/picture.js";
import { tickLabel } from "../render/ticks.js";

const dataOf = <T>(figure: Element): T => JSON.parse(figure.querySelector("script")?.textContent ?? "");

/** A chart on paper has this size, whatever the window's, and is then scaled to its column. */
const PRINTED_CHART = [520, 350] as const;

function animateChart(figure: Element): ChartJs {
  const spec = dataOf<Chart>(figure);
  const chart = new ChartJs(figure.querySelector("canvas") as HTMLCanvasElement, chartConfig(spec));
  const slider = figure.querySelector("input");
  const { frames } = spec;
  if (!slider || !frames) return chart;
  const show = (): void => {
    const { label, y } = frames[slider.valueAsNumber];
    Object.assign(chart.data.datasets[0], { label, data: pointsOf(spec, { x: spec.series[0].x, y }) });
    (figure.querySelector("output") as HTMLOutputElement).textContent = label;
    chart.update();
  };
  slider.addEventListener("input", show);
  show();
  return chart;
}

function between([low, high]: Point, share: number, log: boolean | undefined, digits: number): string {
  const value = low + share * (high - low);
  return tickLabel(Number((log ? 10 ** value : value).toPrecision(digits)));
}

function valueText({ scale, colours }: HoverMap, shade: number): string {
  if ("names" in scale) return scale.names[shade];
  const last = colours.length - 1;
  const beyond = scale.clipped && shade === last ? "≥" : scale.clipped && shade === 0 ? "≤" : "≈";
  return `${scale.label} ${beyond} ${between(scale.range, shade / last, scale.log, 3)}`;
}

/** The picture's own colours hold its values, so the page needs no second copy of them. */
function explainPicture(figure: Element, tip: HTMLElement): void {
  const map = dataOf<HoverMap>(figure);
  const image = figure.querySelector("img") as HTMLImageElement;
  let pen: CanvasRenderingContext2D | undefined;
  const shadeNear = (x: number, y: number): number | undefined => {
    if (!pen) {
      const copy = Object.assign(document.createElement("canvas"), {
        width: image.naturalWidth,
        height: image.naturalHeight,
      });
      pen = copy.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
      pen.drawImage(image, 0, 0);
    }
    const reader = pen;
    // A contour line may cover the pixel itself.
    const shades = [
      [0, 0],
      [3, 0],
      [0, 3],
      [-3, 0],
      [0, -3],
    ].map(([dx, dy]) => {
      const [red, green, blue] = reader.getImageData(x + dx, y + dy, 1, 1).data;
      return map.colours.indexOf((red << 16) + (green << 8) + blue);
    });
    return shades.find((shade) => shade >= 0);
  };
  image.addEventListener("pointermove", (event) => {
    const [x, y] = [event.offsetX, event.offsetY].map((offset) => (offset * image.naturalWidth) / image.clientWidth);
    const frame = map.frames.find(
      ({ left, top, width, height }) => x >= left && x < left + width && y >= top && y < top + height,
    );
    const shade = frame && shadeNear(x, y);
    tip.hidden = shade === undefined;
    if (!frame || shade === undefined) return;
    const place = (axis: ChartAxis, range: Point, share: number): string =>
      `${axis.label}: ${between(range, share, axis.log, 4)}`;
    tip.textContent = [
      valueText(map, shade),
      place(map.x, frame.view[0], (x - frame.left) / frame.width),
      place(map.y, frame.view[1], 1 - (y - frame.top) / frame.height),
    ].join("\n");
    tip.style.left = `${Math.min(event.clientX + 14, window.innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${event.clientY + 14}px`;
  });
  image.addEventListener("pointerleave", () => {
    tip.hidden = true;
  });
}

ChartJs.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio);
for (const figure of document.querySelectorAll(".picture"))
  explainPicture(figure, document.querySelector("#tip") as HTMLElement);

// A folded chart has no size, so it is made when it first shows.
const charts = new Map<Element, ChartJs>();
function drawUnfolded(): void {
  for (const figure of document.querySelectorAll(".chart"))
    if (!charts.has(figure) && !figure.closest("details:not([open])")) charts.set(figure, animateChart(figure));
}

function unfold(address: string): void {
  const details = document.getElementById(address.slice(1))?.closest("section")?.querySelector("section>details");
  details?.setAttribute("open", "");
}

const folds = [...document.querySelectorAll("details")];
for (const details of folds) details.addEventListener("toggle", drawUnfolded);
for (const link of document.querySelectorAll("a")) link.addEventListener("click", () => unfold(link.hash));
window.addEventListener("hashchange", () => unfold(window.location.hash));
unfold(window.location.hash);
drawUnfolded();

const openedForPrint: HTMLDetailsElement[] = [];
window.addEventListener("beforeprint", () => {
  openedForPrint.push(...folds.filter(({ open }) => !open));
  for (const details of openedForPrint) details.open = true;
  drawUnfolded();
  for (const chart of charts.values()) chart.resize(...PRINTED_CHART);
});
window.addEventListener("afterprint", () => {
  for (const chart of charts.values()) chart.resize();
  for (const details of openedForPrint.splice(0)) details.open = false;
});
