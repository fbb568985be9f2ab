import { formatValue } from "../../base/units.js";
import { clamp, extent, linearSpace, times } from "../../base/vectors.js";
import { boundsOf, pointOf, sidesOf } from "../../geometry/mesh.js";
import { type Drawing, type Fields, unpackIntegers, unpackReals } from "../../run-format/fields.js";
import { type Block, colourOf, type Panel, type Picture, tintOf } from "../document.js";
import { padded, sheetsOf } from "./sheet.js";
import { showStage } from "./wording.js";

const EQUIPOTENTIALS = 10;
const MOST_ZOOMS = 8;
const ZOOMS_PER_PICTURE = 4;

export function regionsPicture(drawing: Drawing): Picture {
  const [sheet] = sheetsOf([drawing]);
  const bodies = drawing.electrodes.map(({ triangles }) => (triangles ? [...unpackIntegers(triangles)] : []));
  const legend = [
    ...drawing.regions.map((label, r) => ({ label, colour: tintOf(r) })),
    ...drawing.electrodes.map(({ name }, k) => ({ label: `${name} (electrode)`, colour: colourOf(k) })),
  ];
  const panel: Panel = {
    xy: sheet.xy,
    triangles: Int32Array.from([...sheet.triangles, ...bodies.flat()]),
    values: [
      ...sheet.regionOf,
      ...bodies.flatMap((body, k) => times(body.length / 3, () => drawing.regions.length + k)),
    ],
    view: padded([boundsOf(sheet.xy)]),
    lines: sheet.lines.map((line, k) => (k === 0 ? line : { ...line, colour: colourOf(k - 1), width: 5 })),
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

/** The device's pictures for one or two designs, each on one colour scale. */
export function devicePictures(designs: [string, Fields][]): Block[] {
  if (designs.length === 0) return [];
  const sheets = sheetsOf(designs.map(([, fields]) => fields));
  const view = padded(sheets.map((sheet) => sheet.view));
  const potentials = designs.map(([, fields]) => unpackReals(fields.potential));
  const [lowest, highest] = extent(potentials.flatMap(extent));
  const levels = linearSpace(lowest, highest, EQUIPOTENTIALS + 1).slice(1, -1);
  const base = designs.map(
    ([label, { peak, time, case: loadCase, field, histories }], d): Panel => ({
      label: `${label}${loadCase ? `, ${loadCase}` : ""}, ${showStage(
        time,
        histories.find((history) => history.case === loadCase),
      )}`,
      xy: sheets[d].xy,
      triangles: sheets[d].triangles,
      values: unpackReals(field).map((strength) => strength / 1e6),
      view,
      lines: sheets[d].lines,
      marks: peak && [{ point: sheets[d].place(peak.point), label: peak.name }],
      contours: [{ values: potentials[d], levels, colour: "#ffffff", width: 1.2 }],
    }),
  );
  const wide = view[0][1] - view[0][0] > 1.8 * (view[1][1] - view[1][0]);
  const common = { kind: "picture" as const, ...sheets[0].axes, columns: wide ? 1 : designs.length, trueShape: true };
  // Where one region takes nearly all the stress, a linear scale would leave the others black.
  const fieldScale = { label: "field strength (kV/mm)", log: sheets[0].isCropped, decades: 2.5 };
  const pictures: Picture[] = [
    {
      ...common,
      name: "field",
      title: "Field strength and equipotentials",
      panels: base,
      scale: fieldScale,
      caption: `White lines are ${formatValue((highest - lowest) / EQUIPOTENTIALS, "voltage", 3)} apart. Conductors are black.`,
    },
  ];

  const reach = (view[0][1] - view[0][0]) / 200;
  // Designs may have different meshes, so their triple points are paired by their order along the device.
  const pointsOfEach = sheets.map((sheet) =>
    sheet
      .triplePoints()
      .map((node) => pointOf(sheet.xy, node))
      .sort((a, b) => Math.round((a[0] - b[0]) / reach) || a[1] - b[1]),
  );
  const points = pointsOfEach[0].slice(0, MOST_ZOOMS);
  for (let first = 0; first < points.length; first += ZOOMS_PER_PICTURE) {
    const shown = points.slice(first, first + ZOOMS_PER_PICTURE);
    const panels = base.flatMap((panel, d) =>
      shown.map(
        (point, k): Panel => ({
          ...panel,
          label: designs[d][0],
          view: (pointsOfEach[d][first + k] ?? point).map((centre) => [
            centre - reach,
            centre + reach,
          ]) as Panel["view"],
        }),
      ),
    );
    const caption =
      "The field at a triple point itself is singular and grows with refinement. The quantities average over a stated length instead.";
    pictures.push({
      ...common,
      name: `triple-points-${first / ZOOMS_PER_PICTURE + 1}`,
      title: "Triple points",
      panels,
      columns: shown.length,
      scale: { ...fieldScale, log: true },
      caption,
    });
  }
  const losses = base.map((panel, d) => ({ ...panel, contours: [], values: unpackReals(designs[d][1].lossDensity) }));
  return [
    ...pictures,
    {
      ...common,
      name: "loss-density",
      title: "Loss density",
      panels: losses,
      scale: { label: "σE² (W/m³)", log: true, decades: 12 },
    },
  ];
}

export function leveragePicture(fields: Fields | undefined): Picture[] {
  if (!fields?.leverage) return [];
  const [sheet] = sheetsOf([fields]);
  const values = unpackReals(fields.leverage.values).map((perArea) => 100 * Math.LN2 * 1e-6 * perArea);
  const view = boundsOf(sheet.cornersWhere((t) => !Number.isNaN(values[t])));
  const strongest = values.reduce((best, value, t) => (Math.abs(value) > (Math.abs(values[best]) || 0) ? t : best), 0);
  const [[left, right], centre] = [view[0], sheet.xy[2 * sheet.triangles[3 * strongest]]];
  const width = (right - left) / 12;
  const from = clamp(centre - width / 2, left, right - width);
  const whole: Panel = {
    label: "whole",
    xy: sheet.xy,
    triangles: sheet.triangles,
    values: sheet.atNodes(values),
    nodal: true,
    view,
  };
  const { quantity } = fields.leverage;
  return [
    {
      kind: "picture",
      name: "leverage",
      title: `Where the material matters to ${quantity}`,
      caption: `The change of ${quantity} if σ were doubled in one mm² of the cross-section, to first order. In blue places, more conductivity lowers it. The layer is not drawn to scale.`,
      ...sheet.axes,
      panels: [whole, { ...whole, label: "where it matters most", view: [[from, from + width], view[1]] }],
      columns: 2,
      trueShape: false,
      scale: { label: "change (% per mm²)", diverging: true },
    },
  ];
}
