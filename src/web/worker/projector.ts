/** Paints one frame of a film at any zoom, with the report's own rasterizer, and tells the value at a point. */

import type { Point } from "../../base/settings.js";
import { extent, sumOf } from "../../base/vectors.js";
import { locate } from "../../device/geometry/locate.js";
import { sidesOf } from "../../device/geometry/mesh.js";
import { unpackReals } from "../../formats/run/fields.js";
import { type Raster, triangleAt } from "../../numerics/kernels/routines.js";
import { equipotentials, FIELD_LABEL } from "../../report/content/field-pictures.js";
import { DrawingSheet } from "../../report/content/sheet.js";
import { type Panel, type Picture, tintOf } from "../../report/document.js";
import { blank } from "../../report/render/canvas.js";
import { type ColourScale, colourScale, shaded } from "../../report/render/colour-scale.js";
import { Painter } from "../../report/render/painter.js";
import { rasterOf, toPixels } from "../../report/render/raster.js";
import type { Film, FilmFrame } from "./film.js";

export type Showing = "field" | "potential" | "losses" | "temperature" | "mesh";

export interface PaintRequest {
  showing: Showing;
  /** Indices into the film. */
  loadCase: number;
  instant: number;
  turned: boolean;
  /** In millimetres, as turned. */
  view: Panel["view"];
  width: number;
  height: number;
  /** Pixels of the picture per pixel of the page. */
  density: number;
  log: boolean;
  /** Without one, the colours suit what is in view now and at the leading peak's instant. */
  range?: Point;
}

export interface Painting {
  bitmap: ImageBitmap;
  scale?: ColourScale & { label: string };
}

export interface Sighting {
  region?: string;
  /** In the unit of the colour scale. */
  value?: number;
}

type Coloured = Pick<Panel, "xy" | "triangles" | "values" | "nodal">;

const EQUIPOTENTIALS = 12;
const LABELS = {
  field: FIELD_LABEL,
  potential: "potential (kV)",
  losses: "loss density (W/m³)",
  temperature: "temperature (°C)",
};
const DECADES = { field: 2.5, losses: 12 } as Record<Showing, number>;

const converted = (values: Float32Array, factor: number, offset: number = 0): Float64Array =>
  new Float64Array(values).map((value) => factor * value + offset);

export class Projector {
  private sheet: DrawingSheet | undefined;
  private coordinates: Float64Array | undefined;
  private shown: Coloured | undefined;
  /** Those of the last two frames, since panning asks for the same again and again. */
  private recent: [key: string, coloured: Coloured][] = [];

  constructor(private readonly film: Film) {}

  paint(request: PaintRequest): Painting {
    const { showing, instant, view, width, height, density, turned } = request;
    if (this.sheet?.turned !== turned) [this.sheet, this.recent] = [new DrawingSheet(this.film.drawing, turned), []];
    const { sheet } = this;
    const { frames, pictured } = this.film.cases[request.loadCase];
    const frame = { left: 0, top: 0, width, height };
    const pixels = toPixels(sheet.xy, view, frame);
    const log = request.log && showing in DECADES;
    const rasterAt = (n: number): Raster => {
      this.shown = this.coloured(`${showing} ${request.loadCase} ${n}`, showing, frames[n]);
      const { values } = this.shown;
      return rasterOf({ ...this.shown, view }, log ? Float64Array.from(values, Math.log10) : values, pixels, frame);
    };
    const isCompared = instant !== pictured && !request.range && showing !== "mesh";
    const rasters = (isCompared ? [pictured, instant] : [instant]).map(rasterAt);
    const scale = this.scaleFor({ ...request, log }, rasters);

    const canvas = new OffscreenCanvas(width, height);
    const painter = new Painter(blank(canvas, width, height));
    painter.fill(frame, shaded(rasters[rasters.length - 1].bits, scale));
    const { potential } = frames[instant];
    const hasContours = showing === "field" || showing === "potential";
    const { levels } = equipotentials([new Float64Array(potential)], EQUIPOTENTIALS);
    const sides = showing === "mesh" ? [{ ends: sidesOf(sheet.triangles), colour: "#55606b", width: 0.5 }] : [];
    const panel = {
      ...(this.shown as Coloured),
      view,
      contours: hasContours ? [{ values: potential, levels, colour: "#ffffffb0", width: 0.8 * density }] : [],
      lines: [...sides, ...sheet.lines].map((line) => ({ ...line, width: 0.6 * density * line.width })),
    };
    painter.overlay(panel, pixels, frame);
    const bitmap = canvas.transferToImageBitmap();
    return showing === "mesh" ? { bitmap } : { bitmap, scale: { ...scale, label: LABELS[showing] } };
  }

  /** What was last painted at a point of the study, in metres. */
  sight(point: Point): Sighting | undefined {
    const { sheet, shown } = this;
    // Turning mirrors the triangles, so the point is sought among those of the study.
    this.coordinates ??= unpackReals(this.film.drawing.coordinates);
    if (!sheet || !shown || triangleAt(this.coordinates, shown.triangles, ...point) < 0) return undefined;
    const region = sheet.drawing.regions[sheet.regionOf[triangleAt(this.coordinates, sheet.triangles, ...point)]];
    const place = locate(this.coordinates, shown.triangles, point);
    if (!shown.nodal || !place) return { region };
    const { triangle, nodes, weights } = place;
    const cornerValues = nodes.map((node, k) => shown.values[shown.nodal === "corners" ? 3 * triangle + k : node]);
    return { region, value: sumOf(cornerValues.map((value, k) => weights[k] * value)) };
  }

  private coloured(key: string, showing: Showing, frame: FilmFrame): Coloured {
    const coloured = this.recent.find(([own]) => own === key)?.[1] ?? this.colour(showing, frame);
    this.recent = [[key, coloured], ...this.recent.filter(([own]) => own !== key).slice(0, 1)];
    return coloured;
  }

  private colour(showing: Showing, { field, losses, potential, temperature }: FilmFrame): Coloured {
    const sheet = this.sheet as DrawingSheet;
    const { xy, triangles, regionOf } = sheet;
    if (showing === "field") return sheet.recovered(converted(field, 1e-6));
    if (showing === "losses") return sheet.recovered(converted(losses, 1));
    if (showing === "potential") return { xy, triangles, values: converted(potential, 1e-3), nodal: true };
    if (showing === "mesh" || !temperature) return { xy, triangles, values: regionOf };
    const values = converted(temperature, 1, -273.15);
    return { xy, triangles: this.film.heatTriangles as Int32Array, values, nodal: true };
  }

  private scaleFor({ showing, log, range }: PaintRequest, rasters: Raster[]): ColourScale {
    if (showing === "mesh")
      return colourScale({ legend: this.film.drawing.regions.map((label, r) => ({ label, colour: tintOf(r) })) }, []);
    const ends = rasters.flatMap((raster) => [...raster.extent]).filter(Number.isFinite);
    // A potential and a temperature have no singular points to leave out, and no natural zero.
    const whole = showing in DECADES || ends.length === 0 ? undefined : extent(ends);
    const scale: Picture["scale"] = { label: "", log, decades: DECADES[showing], range: range ?? whole };
    return colourScale(scale, rasters);
  }
}
