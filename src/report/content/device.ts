import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { boundsOf, pointOf, sidesOf } from "../../device/geometry/mesh.js";
import { type Drawing, type Fields, unpackIntegers, unpackReals } from "../../formats/run/fields.js";
import type { RunInfo } from "../../formats/run/results.js";
import { colourOf, type Panel, type Picture, tintOf } from "../document.js";
import { Layer, viewsOf } from "./layer.js";
import { COATING_COLOUR, OPEN_COLOUR, padded, sheetsOf } from "./sheet.js";
import { labelOf } from "./wording.js";

export function regionsPicture(drawing: Drawing): Picture {
  const [sheet] = sheetsOf([drawing]);
  const bodies = drawing.electrodes.map(({ triangles }) => (triangles ? [...unpackIntegers(triangles)] : []));
  const legend = [
    ...drawing.regions.map((label, r) => ({ label, colour: tintOf(r) })),
    ...drawing.electrodes.map(({ name }, k) => ({ label: `${name} (electrode)`, colour: colourOf(k) })),
    ...(drawing.coatings ?? []).map(({ name }) => ({ label: `${name} (coating)`, colour: COATING_COLOUR })),
    ...(drawing.open ?? []).map(({ name }) => ({ label: `${name} (open)`, colour: OPEN_COLOUR })),
  ];
  const panel: Panel = {
    xy: sheet.xy,
    triangles: Int32Array.from([...sheet.triangles, ...bodies.flat()]),
    values: [
      ...sheet.regionOf,
      ...bodies.flatMap((body, k) => times(body.length / 3, () => drawing.regions.length + k)),
    ],
    view: padded([boundsOf(sheet.xy)]),
    lines: sheet.lines.map((line, k) =>
      k === 0 || k > drawing.electrodes.length ? line : { ...line, colour: colourOf(k - 1), width: 5 },
    ),
    marks: drawing.probes.map(({ name, point }) => ({ point: sheet.place(point), label: name })),
  };
  const panels = !sheet.isCropped
    ? [panel]
    : [
        { ...panel, label: "whole" },
        { ...panel, label: "detail", view: padded([sheet.view]) },
      ];
  return {
    kind: "picture",
    name: "regions",
    title: "Regions, electrodes and probes",
    ...sheet.axes,
    panels,
    columns: 1,
    trueShape: true,
    scale: { legend },
  };
}

export function meshPicture(drawing: Drawing): Picture {
  const regions = regionsPicture(drawing);
  const { triangles } = sheetsOf([drawing])[0];
  const panel = regions.panels[regions.panels.length - 1];
  const lines = [
    { ends: sidesOf(triangles), colour: "#555555", width: 0.4 },
    ...(panel.lines ?? []).slice(1).map((line) => ({ ...line, width: 2 })),
  ];
  return { ...regions, name: "mesh", title: "The mesh", panels: [{ ...panel, label: undefined, lines, marks: [] }] };
}

export function leveragePicture(info: RunInfo, fields: Fields | undefined): Picture[] {
  if (!fields?.leverage) return [];
  const [sheet] = sheetsOf([fields]);
  const values = unpackReals(fields.leverage.values).map((perArea) => 100 * Math.LN2 * 1e-6 * perArea);
  if (!values.some((value) => Math.abs(value) > 0)) return [];
  const [layer] = viewsOf([new Layer(sheet, (t) => !Number.isNaN(values[t]))]);
  const view = layer.bounds();
  const strongest = values.reduce((best, value, t) => (Math.abs(value) > (Math.abs(values[best]) || 0) ? t : best), 0);
  const placeOf = (t: number): Point => pointOf(sheet.xy, sheet.triangles[3 * t]);
  const reach = Math.max(...view.map(([low, high]) => high - low)) / 20;
  const zoom = layer.bounds((t) => gapBetween(placeOf(t), placeOf(strongest)) <= reach);
  const whole: Panel = {
    label: "whole",
    xy: layer.xy,
    triangles: sheet.triangles.filter((_, k) => layer.has((k / 3) | 0)),
    values: sheet.atNodes(values),
    nodal: true,
    view,
  };
  const quantity = labelOf(info, fields.leverage.quantity);
  return [
    {
      kind: "picture",
      name: "leverage",
      title: `Where the material matters to ${quantity}`,
      caption: `The change of ${quantity} if σ were doubled in one mm² of the cross-section, to first order. In blue places, more conductivity lowers it. The layer is not drawn to scale.`,
      ...layer.axes,
      panels: [whole, { ...whole, label: "where it matters most", view: zoom }],
      columns: 2,
      trueShape: false,
      scale: { label: "change (% per mm²)", diverging: true },
    },
  ];
}
