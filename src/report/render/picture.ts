import { clamp } from "../../base/vectors.js";
import { type ChartAxis, type Panel, type Picture, shortened } from "../document.js";
import { type AnyCanvas, blank } from "./canvas.js";
import { type ColourScale, colourScale, shaded } from "./colour-scale.js";
import { Painter, PICTURE_WIDTH } from "./painter.js";
import { type Frame, rasterOf, toPixels } from "./raster.js";
import { tickLabel } from "./ticks.js";

/** Around each panel, for its label and its axes. */
const MARGIN = { left: 125, right: 25, top: 44, bottom: 48 };
const [HEADER, AXIS_LABEL, FOOTER] = [56, 36, 130];
const TALLEST_PANEL = 900;
const LEGEND_COLUMNS = 4;

/** What the page needs to turn a pixel's place and colour back into numbers. */
export interface HoverMap {
  frames: (Frame & Pick<Panel, "view">)[];
  x: ChartAxis;
  y: ChartAxis;
  colours: number[];
  scale: (Pick<ColourScale, "range" | "log" | "clipped"> & { label: string }) | { names: string[] };
}

function layOut({ panels, columns, trueShape }: Picture): { frames: Frame[]; bottom: number } {
  const cell = PICTURE_WIDTH / columns;
  const room = cell - MARGIN.left - MARGIN.right;
  const frames: Frame[] = [];
  let top = HEADER;
  for (let first = 0; first < panels.length; first += columns) {
    const row = panels.slice(first, first + columns).map(({ view: [[x0, x1], [y0, y1]] }, column): Frame => {
      const aspect = (y1 - y0) / (x1 - x0);
      const height = Math.round(
        trueShape
          ? clamp(room * aspect, 60, columns === 1 || columns === panels.length ? TALLEST_PANEL : TALLEST_PANEL / 2)
          : columns === 1 && panels.length > 1
            ? 260
            : 520,
      );
      const width = Math.round(trueShape ? clamp(height / aspect, 60, room) : room);
      return {
        left: Math.round(column * cell + MARGIN.left + (room - width) / 2),
        top: top + MARGIN.top,
        width,
        height,
      };
    });
    frames.push(...row);
    top += MARGIN.top + Math.max(...row.map(({ height }) => height)) + MARGIN.bottom;
  }
  return { frames, bottom: top + AXIS_LABEL };
}

/** Resizes and clears the canvas. */
export function drawPicture(picture: Picture, canvas: AnyCanvas): HoverMap {
  const { panels, scale, x, y, columns } = picture;
  const { frames, bottom } = layOut(picture);
  const footer = "legend" in scale ? 30 + 40 * Math.ceil(scale.legend.length / LEGEND_COLUMNS) : FOOTER;
  const pen = blank(canvas, PICTURE_WIDTH, bottom + footer);
  const painter = new Painter(pen);
  painter.text(shortened(picture.title, 80), PICTURE_WIDTH / 2, 32, "center", "32px");

  const log = "log" in scale && scale.log;
  const pixels = panels.map((panel, p) => toPixels(panel.xy, panel.view, frames[p]));
  const rasters = panels.map((panel, p) =>
    rasterOf(panel, log ? Float64Array.from(panel.values, Math.log10) : panel.values, pixels[p], frames[p]),
  );
  const colours = colourScale(scale, rasters);
  panels.forEach((panel, p) => {
    const frame = frames[p];
    painter.fill(frame, shaded(rasters[p].bits, colours));
    painter.overlay(panel, pixels[p], frame);
    painter.axis(frame, panel.view[0], x.log, false);
    painter.axis(frame, panel.view[1], y.log, true);
    painter.text(
      shortened(panel.label ?? "", Math.floor((PICTURE_WIDTH / columns - MARGIN.left) / 14)),
      frame.left,
      frame.top - 20,
      "left",
    );
    if (p >= panels.length - columns)
      painter.text(x.label, frame.left + frame.width / 2, frame.top + frame.height + 62);
    if (p % columns !== 0) return;
    pen.save();
    pen.translate(frame.left - MARGIN.left + 20, frame.top + frame.height / 2);
    pen.rotate(-Math.PI / 2);
    painter.text(y.label, 0, 0);
    pen.restore();
  });

  if ("legend" in scale) {
    scale.legend.forEach(({ label, colour }, k) => {
      const [left, top] = [MARGIN.left + 410 * (k % LEGEND_COLUMNS), bottom + 16 + 40 * Math.floor(k / LEGEND_COLUMNS)];
      pen.fillStyle = colour;
      pen.fillRect(left, top, 40, 26);
      painter.text(shortened(label, 24), left + 52, top + 14, "left");
    });
  } else {
    const bar = { left: 400, top: bottom + 14, width: 1000, height: 26 };
    const [low, high] = colours.range;
    const ramp = new Float32Array(bar.width * bar.height).map(
      (_, k) => low + ((k % bar.width) / (bar.width - 1)) * (high - low),
    );
    painter.fill(bar, shaded(new Int32Array(ramp.buffer), colours));
    painter.axis(bar, colours.range, colours.log, false);
    const margin = 0.005 * (colours.range[1] - colours.range[0]);
    colours.drawn.forEach((end, side) => {
      const words = `${side ? "up" : "down"} to ${tickLabel(Number((colours.log ? 10 ** end : end).toPrecision(3)))}`;
      if ((2 * side - 1) * (end - colours.range[side]) > margin)
        painter.overflow(bar, side, colours.colours.at(-side) as number, words);
    });
    painter.text(scale.label, PICTURE_WIDTH / 2, bottom + 104);
  }
  const { range, clipped } = colours;
  const hoverScale =
    "legend" in scale
      ? { names: scale.legend.map(({ label }) => label) }
      : { range, clipped, log: colours.log, label: scale.label };
  return {
    frames: frames.map((frame, p) => ({ ...frame, view: panels[p].view })),
    x,
    y,
    colours: colours.colours,
    scale: hoverScale,
  };
}
