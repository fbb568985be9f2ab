import type { Point } from "../../base/settings.js";
import { extent, times } from "../../base/vectors.js";
import { boundsOf } from "../../device/geometry/mesh.js";
import {
  type Drawing,
  type OutlineView,
  type RecordView,
  unpackIntegers,
  unpackReals,
} from "../../formats/run/fields.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, colourOf, type Panel, type Picture, type Section, say, tintOf } from "../document.js";
import { meshAdapts } from "./accuracy.js";
import { meshPicture, regionsPicture } from "./device.js";
import { axesOf } from "./sheet.js";
import { axisFor, guideLine, warningBlocks } from "./wording.js";

const MARK_COLOURS = { fault: "#d00000", note: "#e69f00", dimension: "#0072b2", name: null };
const ENDS_PER_PICTURE = 8;
/** A view is widened until it is no more than this many times as long as it is high, so that labels have room. */
const FLATTEST = 4;
const FIRST_MESH = {
  title: "The first mesh, before it adapts",
  caption: "A solve starts from this mesh and adapts it to geometry.tolerance.",
};

const pointsOf = ({ edges }: OutlineView): Float64Array =>
  Float64Array.from(edges.flatMap(({ points }) => [...unpackReals(points)]));

function widened(bounds: Panel["view"]): Panel["view"] {
  const span = Math.max(...bounds.map(([low, high]) => high - low));
  return bounds.map(([low, high]) => {
    const margin = Math.max(0.05 * span, (span / FLATTEST - (high - low)) / 2);
    return [low - margin, high + margin];
  }) as Panel["view"];
}

function panelOf(outline: OutlineView, drawn: OutlineView, view: Panel["view"], turned: boolean): Panel {
  const { edges, fill, regions, marks, label } = outline;
  const names = [...new Set(drawn.edges.flatMap((edge) => edge.names))];
  const xy = [...(fill ? unpackReals(fill.coordinates) : [])];
  const lines = edges.map((edge) => {
    const [first, points] = [xy.length / 2, unpackReals(edge.points)];
    for (const value of points) xy.push(value);
    return {
      ends: times(points.length - 2, (k) => first + ((k + 1) >> 1)),
      colour: colourOf(names.indexOf(edge.names[0])),
      width: 3,
    };
  });
  const placed = <T>(pair: T[]): [T, T] => (turned ? [pair[1], pair[0]] : [pair[0], pair[1]]);
  return {
    label,
    xy: Float64Array.from(xy, (_, k) => 1e3 * xy[turned ? k ^ 1 : k]),
    triangles: fill ? unpackIntegers(fill.triangles) : new Int32Array(),
    values: fill
      ? unpackIntegers(fill.regionOf).map((region) => Math.max(0, drawn.regions.indexOf(regions[region])))
      : [],
    view: placed(widened(view).map((range) => range.map((end) => 1e3 * end) as Point)),
    lines,
    marks: marks
      .filter(({ kind }) => outline === drawn || kind === "fault")
      .map(({ point, label: word, kind }) => ({
        point: placed(point.map((at) => 1e3 * at)),
        label: word,
        colour: MARK_COLOURS[kind],
      })),
  };
}

function outlinePictures([drawn, ...ends]: OutlineView[]): Picture[] {
  const viewOf = (outline: OutlineView): Panel["view"] => outline.detail ?? boundsOf(pointsOf(outline));
  const [[left, right], [bottom, top]] = viewOf(drawn);
  const turned = top - bottom > 1.2 * (right - left);
  const names = [...new Set(drawn.edges.flatMap((edge) => edge.names))];
  const legend = [
    ...drawn.regions.map((label, r) => ({ label, colour: tintOf(r) })),
    ...names.map((name, k) => ({ label: `${name} (curve)`, colour: colourOf(k) })),
  ];
  const common = { kind: "picture" as const, ...axesOf(drawn.radial, turned), trueShape: true, scale: { legend } };
  const whole = panelOf(drawn, drawn, boundsOf(pointsOf(drawn)), turned);
  const isOutside = ({ point }: NonNullable<Panel["marks"]>[number], { view }: Panel): boolean =>
    view.some(([low, high], axis) => point[axis] < low || point[axis] > high);
  const detail = drawn.detail && { ...panelOf(drawn, drawn, drawn.detail, turned), label: "detail" };
  const shared = [0, 1].map((axis) =>
    extent([drawn, ...ends].flatMap((outline) => viewOf(outline)[axis])),
  ) as Panel["view"];
  return [
    {
      ...common,
      name: "drawing",
      title: "The drawing",
      caption:
        "Red rings are faults, and each blue ring is a point that its dimension moves. Orange rings may be meant: a foil has an open end, and a conductor has no region.",
      panels: detail
        ? [detail, { ...whole, label: "whole", marks: whole.marks?.filter((mark) => isOutside(mark, detail)) }]
        : [whole],
      columns: 1,
    },
    ...times(Math.ceil(ends.length / ENDS_PER_PICTURE), (k) => ({
      ...common,
      name: `ranges-${k + 1}`,
      title: "The ends of each variable's range",
      panels: ends
        .slice(k * ENDS_PER_PICTURE, (k + 1) * ENDS_PER_PICTURE)
        .map((end) => panelOf(end, drawn, shared, turned)),
      columns: 2,
    })),
  ];
}

function recordChart({ label, times: instants, voltages, solved, end }: RecordView, index: number): Chart {
  const [x, y] = [axisFor("time", "time", instants), axisFor("voltage", "voltage", voltages)];
  const series = [
    { label: "as read", x: x.all(instants), y: y.all(voltages) },
    ...(solved ? [{ label: "without its noise", x: x.all(instants), y: y.all(solved) }] : []),
    ...(end < 2 * instants[instants.length - 1] - instants[0]
      ? [guideLine("time.end", x.all([end, end]), y.all(extent(voltages)))]
      : []),
  ];
  return { kind: "chart", name: `record-${index + 1}`, title: `The record of ${label}`, x, y, series };
}

export function checkAnswer(run: StoredRun<"check">): Block[] {
  const { result } = run;
  if (result.faults) return [say("The study has faults.", "bad"), { kind: "code", text: result.faults.join("\n") }];
  const mesh = meshAdapts(run)
    ? `Its mesh adapts to geometry.tolerance when it is solved. Only the first, coarse mesh is shown, of ${result.nodes} nodes; a solve may take many more.`
    : `Its mesh has ${result.nodes} nodes.`;
  return [say(`The study is valid. ${mesh}`, "good"), ...warningBlocks(result.warnings)];
}

export function checkDetails(run: StoredRun<"check">): Section[] {
  const [outlines, drawing] = [
    run.json<OutlineView[]>("fields/outlines.json"),
    run.json<Drawing>("fields/drawing.json"),
  ];
  const [asDrawn, ...ranges] = outlines ? outlinePictures(outlines) : [];
  return [
    {
      title: "The device",
      blocks: [
        asDrawn ?? [],
        drawing ? [regionsPicture(drawing), { ...meshPicture(drawing), ...(meshAdapts(run) && FIRST_MESH) }] : [],
        ranges,
      ].flat(),
    },
    { title: "Recorded voltages", blocks: (drawing?.records ?? []).map(recordChart) },
  ];
}
