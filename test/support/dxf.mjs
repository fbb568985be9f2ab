import { parse } from "yaml";
import { studyFromDxf } from "../../src/design/import/dxf.ts";
import { readDrawing } from "../../src/design/study/geometry/drawing.ts";
import { geometry as geometryKey } from "../../src/design/study/schema/geometry.ts";
import { Place } from "../../src/design/study/schema/place.ts";
import { Track } from "../../src/device/drawing/arrangement.ts";
import { Figure } from "../../src/device/drawing/figure.ts";
import { subcurve } from "../../src/device/geometry/curve.ts";
import { dxfOf } from "../../src/formats/dxf/write.ts";
import { randomDrawing } from "./random-drawings.mjs";
import { seeded } from "./seeded.mjs";

/** A record from its type and then codes and values in turn. */
export const record = (type, ...tags) => [0, type, ...tags];
const xy = (code, [x, y]) => [code, x, code + 10, y];

export const lineOn = (layer, from, to, ...more) => record("LINE", 8, layer, ...xy(10, from), ...xy(11, to), ...more);
export const circleOn = (layer, centre, radius, ...more) =>
  record("CIRCLE", 8, layer, ...xy(10, centre), 40, radius, ...more);
export const arcOn = (layer, centre, radius, from, to, ...more) =>
  record("ARC", 8, layer, ...xy(10, centre), 40, radius, 50, from, 51, to, ...more);
/** A closed polyline. A corner is x, y and perhaps a bulge. */
export const loopOn = (layer, corners, ...more) =>
  record(
    "LWPOLYLINE",
    8,
    layer,
    90,
    corners.length,
    70,
    1,
    ...corners.flatMap(([x, y, bulge = 0]) => [10, x, 20, y, 42, bulge]),
    ...more,
  );
export const boxOn = (layer, left, bottom, right, top) =>
  loopOn(
    layer,
    [left, right, right, left].map((x, k) => [x, k < 2 ? bottom : top]),
  );
export const insertOn = (layer, name, at, ...more) => record("INSERT", 8, layer, 2, name, ...xy(10, at), ...more);
export const blockOf = (name, base, ...entities) => [
  ...record("BLOCK", 2, name, ...xy(10, base)),
  ...entities.flat(),
  ...record("ENDBLK"),
];

/** The text of a file, in millimetres unless `header` says otherwise. */
export function dxfText(entities, { header = [9, "$INSUNITS", 70, 4], blocks = [], layers = [] } = {}) {
  const sections = { HEADER: header, TABLES: layers.flat(), BLOCKS: blocks.flat(), ENTITIES: entities.flat() };
  const items = Object.entries(sections).flatMap(([name, body]) => [0, "SECTION", 2, name, ...body, 0, "ENDSEC"]);
  return `${[...items, 0, "EOF"].join("\n")}\n`;
}

export function figureOf(geometry) {
  const root = new Place();
  const { drawing } = readDrawing(geometryKey.read(geometry, root), root);
  const figure = new Figure(drawing, {});
  const [fault] = [...root.findings.errors, ...figure.faults];
  if (fault) throw new Error(fault.message);
  return figure;
}

export function imported(text, told) {
  const result = studyFromDxf("schema.json", "a.dxf", Buffer.from(text), told);
  const study = parse(result.text);
  return { ...result, study, curves: study.geometry.curves, said: result.notes.join("\n") };
}

export const samplesOf = (edges) =>
  edges.flatMap(({ curve }) => [0, 0.07, 0.21, 0.38, 0.5, 0.66, 0.83, 0.96, 1].map(curve));

/** The furthest that any of the points is from all of the edges. */
export function strayingOf(points, edges) {
  const tracksOf = (count) =>
    edges.flatMap(({ curve }) =>
      Array.from({ length: count }, (_, k) => new Track(subcurve(curve, k / count, (k + 1) / count))),
    );
  const gapTo = (tracks, point) => Math.min(...tracks.map((track) => track.gapTo(point)));
  const [whole, near] = [tracksOf(1), 3e-6 * sizeOf(edges)];
  // On a whole hairpin the nearest point may be sought on the wrong leg, which can only overstate a gap.
  let fine;
  const gaps = points.map((point) => {
    const gap = gapTo(whole, point);
    if (gap <= near) return gap;
    fine ??= tracksOf(64);
    return gapTo(fine, point);
  });
  return Math.max(...gaps);
}

export function sizeOf(edges) {
  const points = samplesOf(edges);
  const spans = [0, 1]
    .map((axis) => points.map((point) => point[axis]))
    .map((all) => Math.max(...all) - Math.min(...all));
  return Math.max(...spans);
}

/** A seeded drawing of lines, arcs, fillets and splines, in metres, and its DXF. */
export function seededDxf(seed) {
  const { outline } = figureOf(randomDrawing(seed).geometry);
  return { ...outline, text: dxfOf(outline.edges) };
}

/** How far a seeded drawing has strayed, as a share of its size, after the way to DXF and back, and the faces it gained. */
export function roundTrip(seed) {
  const { edges, faces, text } = seededDxf(seed);
  const back = figureOf(imported(text).study.geometry).outline;
  const names = [...new Set(edges.flatMap((edge) => edge.names))];
  const gaps = names.flatMap((name) => {
    const pair = [edges, back.edges].map((all) =>
      all.filter((edge) => names.length === 1 || edge.names.includes(name)),
    );
    return [0, 1].map((k) => strayingOf(samplesOf(pair[k]), pair[1 - k]));
  });
  return { seed, straying: Math.max(...gaps) / sizeOf(edges), gained: back.faces.length - faces.length };
}

/**
 * A seeded half section as a careless draughtsman leaves it: a wall of lines and arcs, ribs that end on it, and foils.
 * Ends miss by up to `sloppiness` of its size, and some pieces are drawn twice. Gives the entities and the faces meant.
 */
export function sloppySection(seed, sloppiness) {
  const random = seeded(seed);
  const off = (point) => point.map((at) => at + (random() < 0.5 ? 0 : 1000 * sloppiness * (random() - 0.5)));
  const ribs = 2 + Math.floor(5 * random());
  const width = 900 / ribs;
  const entities = [];
  const draw = (make) => {
    const [first, chance] = [make(), random()];
    entities.push(first, ...(chance < 0.15 ? [first] : chance < 0.3 ? [make()] : []));
  };
  const drawLine = (...ends) => draw(() => lineOn("0", ...(random() < 0.5 ? ends : ends.toReversed()).map(off)));
  drawLine([0, 0], [0, 300]);
  drawLine([0, 300], [500, 300]);
  drawLine([random() < 0.5 ? 500 : 420, 300], [900, 300]);
  draw(() => arcOn("0", off([900, 200]), 100, 0, 90));
  drawLine([1000, 200], [1000, 0]);
  for (let k = 1; k < ribs; k++) drawLine([k * width, 0], [k * width + 40 * random(), 300]);
  drawLine([950, 0], [900 + 100 * Math.cos(0.6), 200 + 100 * Math.sin(0.6)]);
  draw(() => arcOn("0", off([80, 0]), 30, 0, 180));
  for (const k of [0, 1]) entities.push(lineOn("0", [20 + 10 * k, 150 + 0.2 * k], [100, 150 + 0.2 * k]));
  return { entities, faces: ribs + 2 };
}

/** A file with every kind of entity that is read, some of them in nested blocks. */
export const EVERY_KIND = dxfText(
  [
    boxOn("ground", -100, -100, 100, 100),
    insertOn("hv", "pair", [10, 5], 41, -1.5, 42, 1, 50, 30),
    arcOn("0", [-100, 0], 20, 270, 90),
    record("ELLIPSE", 8, "bead", 10, -50, 20, 60, 11, 20, 21, 5, 40, 0.4, 41, 0, 42, 6.283185),
    record(
      "SPLINE",
      71,
      2,
      ...[0, 0, 0, 1, 2, 2, 2].flatMap((knot) => [40, knot]),
      ...[-100, -40, 30, 100].flatMap((x, k) => [10, x, 20, -60 - 9 * (k % 2)]),
    ),
    record("SPLINE", 71, 3, ...[40, 60, 100].flatMap((x, k) => [11, x, 21, 100 - 15 * k])),
    [
      ...record("POLYLINE", 70, 1),
      ...[60, 80].flatMap((x) => record("VERTEX", 10, x, 20, -30, 42, 0.5)),
      ...record("SEQEND"),
    ],
    record("TEXT", 1, "A-A"),
  ],
  {
    blocks: [
      blockOf("wire", [1, 1], circleOn("0", [1, 1], 4)),
      blockOf("pair", [0, 0], insertOn("0", "wire", [0, 0], 70, 2, 44, 12)),
    ],
    layers: [record("LAYER", 2, "hv", 70, 0, 62, 1)],
  },
);
