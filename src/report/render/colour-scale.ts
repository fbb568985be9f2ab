import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Point } from "../../base/settings.js";
import { sumOf, times } from "../../base/vectors.js";
import { type Raster, shade } from "../../numerics/kernels/routines.js";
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
}

function rgbOf(colour: string): number {
  if (colour.startsWith("#")) return Number.parseInt(colour.slice(1), 16);
  return (colour.match(/\d+/g) ?? []).reduce((rgb, part) => 256 * rgb + Number(part), 0);
}

function sortedSample(rasters: Raster[]): Float32Array {
  const all = new Float32Array(sumOf(rasters.map(({ sample }) => sample.length)));
  let at = 0;
  for (const { sample } of rasters) {
    all.set(sample, at);
    at += sample.length;
  }
  return all.sort();
}

/** Turns a raster's bits, in place, into the bytes of its colours. NaN is white. */
export function shaded(bits: Int32Array, { range, colours }: ColourScale): Uint8ClampedArray {
  const bytes = Uint8Array.from([...colours, 0xffffff].flatMap((rgb) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255, 255]));
  shade(bits, new Int32Array(bytes.buffer), ...range);
  return new Uint8ClampedArray(bits.buffer);
}

/** `rasters` hold logarithms already if the scale is logarithmic. */
export function colourScale(scale: Picture["scale"], rasters: Raster[]): ColourScale {
  if ("legend" in scale)
    return {
      range: [0, Math.max(1, scale.legend.length - 1)],
      log: false,
      clipped: false,
      drawn: [0, 1],
      colours: scale.legend.map(({ colour }) => rgbOf(colour)),
    };
  const sorted = sortedSample(rasters);
  let [low, high] = [CLIPPED, 1 - CLIPPED].map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0);
  const extents = rasters.map(({ extent }) => extent);
  const drawn: Point = [Math.min(...extents.map(([own]) => own)), Math.max(...extents.map(([, own]) => own))];
  if (scale.whole && Number.isFinite(drawn[1])) high = Math.min(drawn[1], scale.most ?? Infinity);
  if (scale.range) [low, high] = scale.log ? scale.range.map(Math.log10) : scale.range;
  else if (scale.diverging) [low, high] = [Math.min(low, -high), Math.max(high, -low)];
  else low = scale.log ? Math.max(low, high - (scale.decades ?? Infinity)) : Math.min(low, 0);
  if (!(high - low > 1e-6 * Math.abs(high)))
    [low, high] = [low - (0.01 * Math.abs(low) || 1), high + (0.01 * Math.abs(high) || 1)];
  const colours = times(SHADES, (k) =>
    rgbOf(scale.diverging ? interpolateRdBu(1 - k / (SHADES - 1)) : interpolateViridis(k / (SHADES - 1))),
  );
  return {
    range: [low, high],
    log: scale.log ?? false,
    colours,
    clipped: !scale.range,
    drawn,
  };
}
