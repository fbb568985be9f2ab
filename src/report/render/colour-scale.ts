import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Point } from "../../base/settings.js";
import { sumOf, times } from "../../base/vectors.js";
import type { Picture } from "../document.js";

const SHADES = 256;

/** Singular points would take the whole scale, so this share of the picture may lie beyond each end. */
const CLIPPED = 0.002;
const STRIDE = 41;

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

/** Every so many of the finite values, in rising order. */
function sampleOf(rasters: Float32Array[]): Float32Array {
  const sample = new Float32Array(sumOf(rasters.map(({ length }) => Math.ceil(length / STRIDE))));
  let count = 0;
  for (const raster of rasters)
    for (let k = 0; k < raster.length; k += STRIDE) if (Number.isFinite(raster[k])) sample[count++] = raster[k];
  return sample.subarray(0, count).sort();
}

/** `extent` for rasters alone, which V8 then compiles for that one kind of array. */
function extentOf(raster: Float32Array): Point {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < raster.length; k++) {
    if (raster[k] < low) low = raster[k];
    if (raster[k] > high) high = raster[k];
  }
  return [low, high];
}

/** Turns a raster, in place, into the bytes of its colours. NaN is white. */
export function shaded(raster: Float32Array, { range, colours }: ColourScale): Uint8ClampedArray {
  const bytes = Uint8Array.from([...colours, 0xffffff].flatMap((rgb) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255, 255]));
  const [palette, pixels] = [new Int32Array(bytes.buffer), new Int32Array(raster.buffer)];
  const last = colours.length - 1;
  const low = range[0];
  const perValue = last / (range[1] - low);
  for (let k = 0; k < raster.length; k++) {
    const shade = (raster[k] - low) * perValue;
    pixels[k] = palette[shade >= last ? last : shade > 0 ? (shade + 0.5) | 0 : Number.isNaN(raster[k]) ? last + 1 : 0];
  }
  return new Uint8ClampedArray(raster.buffer);
}

/** `rasters` hold logarithms already if the scale is logarithmic. */
export function colourScale(scale: Picture["scale"], rasters: Float32Array[]): ColourScale {
  if ("legend" in scale)
    return {
      range: [0, Math.max(1, scale.legend.length - 1)],
      log: false,
      clipped: false,
      drawn: [0, 1],
      colours: scale.legend.map(({ colour }) => rgbOf(colour)),
    };
  const sorted = sampleOf(rasters);
  let [low, high] = [CLIPPED, 1 - CLIPPED].map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0);
  const extents = rasters.map(extentOf);
  const drawn: Point = [Math.min(...extents.map(([own]) => own)), Math.max(...extents.map(([, own]) => own))];
  if (scale.whole && Number.isFinite(drawn[1])) high = Math.min(drawn[1], scale.most ?? Infinity);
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
  };
}
