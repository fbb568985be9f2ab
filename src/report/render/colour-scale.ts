import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Point } from "../../base/settings.js";
import { clamp, times } from "../../base/vectors.js";
import type { Picture } from "../document.js";

const SHADES = 256;

/** Singular points would take the whole scale, so this share of the picture may lie beyond each end. */
const CLIPPED = 0.002;

export interface ColourScale {
  /** Of the values or, on a logarithmic scale, of their decimal logarithms. */
  range: Point;
  log: boolean;
  /** 0xRRGGBB */
  colours: number[];
  /** Some values lie above the range. */
  clipped: boolean;
  /** The lowest and the highest value that is drawn. */
  drawn: Point;
  shadeOf(value: number): number;
}

function rgbOf(colour: string): number {
  if (colour.startsWith("#")) return Number.parseInt(colour.slice(1), 16);
  return (colour.match(/\d+/g) ?? []).reduce((rgb, part) => 256 * rgb + Number(part), 0);
}

/** `rasters` hold logarithms already if the scale is logarithmic. */
export function colourScale(scale: Picture["scale"], rasters: Float32Array[]): ColourScale {
  if ("legend" in scale)
    return {
      range: [0, 1],
      log: false,
      clipped: false,
      drawn: [0, 1],
      colours: scale.legend.map(({ colour }) => rgbOf(colour)),
      shadeOf: (value) => value,
    };
  const sample: number[] = [];
  for (const raster of rasters)
    for (let k = 0; k < raster.length; k += 13) if (Number.isFinite(raster[k])) sample.push(raster[k]);
  const sorted = new Float64Array(sample).sort();
  let [low, high] = [CLIPPED, 1 - CLIPPED].map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0);
  const drawn: Point = [Infinity, -Infinity];
  for (const raster of rasters) {
    for (let k = 0; k < raster.length; k++) {
      if (raster[k] < drawn[0]) drawn[0] = raster[k];
      if (raster[k] > drawn[1]) drawn[1] = raster[k];
    }
  }
  if (scale.whole && Number.isFinite(drawn[1])) high = drawn[1];
  if (scale.range) [low, high] = scale.log ? scale.range.map(Math.log10) : scale.range;
  else if (scale.diverging) [low, high] = [Math.min(low, -high), Math.max(high, -low)];
  else low = scale.log ? Math.max(low, high - (scale.decades ?? Infinity)) : Math.min(low, 0);
  if (!(high - low > 1e-6 * Math.abs(high)))
    [low, high] = [low - (0.01 * Math.abs(low) || 1), high + (0.01 * Math.abs(high) || 1)];
  const colours = times(SHADES, (shade) =>
    rgbOf(scale.diverging ? interpolateRdBu(1 - shade / (SHADES - 1)) : interpolateViridis(shade / (SHADES - 1))),
  );
  return {
    range: [low, high],
    log: scale.log ?? false,
    colours,
    clipped: !scale.range,
    drawn,
    shadeOf: (value) => Math.round(clamp((value - low) / (high - low), 0, 1) * (SHADES - 1)),
  };
}
