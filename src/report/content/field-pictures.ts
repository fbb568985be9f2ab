import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { extent, maxAbs, sumOf, times } from "../../base/vectors.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { boundsOf, centrePoint, pointOf, signedArea } from "../../device/geometry/mesh.js";
import { type Fields, type PeakView, unpackReals } from "../../formats/run/fields.js";
import type { Numbers, RunInfo } from "../../formats/run/results.js";
import type { Panel, Picture } from "../document.js";
import { ticksBetween } from "../render/ticks.js";
import { Layer, viewsOf } from "./layer.js";
import { changedPart, shapePicture } from "./shape-change.js";
import { axesOf, DrawingSheet, type Framing, framing, padded, sheetsOf } from "./sheet.js";
import { labelOf, showRounded, showStage, withCase } from "./wording.js";

const EQUIPOTENTIALS = 10;
const [MOST_ZOOMS, ZOOMS_PER_PICTURE] = [8, 4];
/** A zoom's scale ends at so many times its peak, if no more than this share of it lies above that. */
const [HEADROOM, MOST_CLIPPED] = [3, 0.02];
export const FIELD_LABEL = "field strength (kV/mm)";

type Designs = [string, Fields][];

/** A peak's value, to the digits that its error in its own load case supports. */
const showPeakValue = (info: RunInfo, name: string, value: number, loadCase: string, errors?: Numbers): string =>
  showRounded(info, name, value, errors?.[`${name}@${loadCase}`] ?? errors?.[name]);

export const squareAbout = (centre: Point, reach: number): Panel["view"] =>
  centre.map((at) => [at - reach, at + reach]) as Panel["view"];
export const inKilovoltsPerMillimetre = (field: string): Float64Array =>
  unpackReals(field).map((strength) => strength / 1e6);

const isIn = (view: Panel["view"], point: Point): boolean =>
  point.every((at, axis) => at >= view[axis][0] && at <= view[axis][1]);

/** Round levels over the range of some potentials. */
export function equipotentials(
  potentials: Float64Array[],
  count: number,
): Omit<NonNullable<Panel["contours"]>[number], "values"> {
  const [lowest, highest] = extent(potentials.flatMap(extent));
  const levels = ticksBetween(lowest, highest, count).filter(
    (level) => Math.min(level - lowest, highest - level) > 0.01 * (highest - lowest),
  );
  return { levels, labels: levels.map((level) => formatValue(level, "voltage")), colour: "#ffffff", width: 1.2 };
}

export function describeView(
  label: string,
  { case: loadCase, time }: Fields | PeakView,
  { histories }: Fields,
): string {
  return `${withCase(label, loadCase)}, ${showStage(
    time,
    histories.find((history) => history.case === loadCase),
  )}`;
}

/** Each region with a nonlinear law that is too thin to see in the whole, stretched across and on its own scale. */
function layerPictures(designs: Designs, sheets: DrawingSheet[], base: Panel[]): Picture[] {
  const [[left, right], [bottom, top]] = base[0].view;
  let count = 0;
  return designs[0][1].laws.flatMap(({ region }) => {
    if (!designs[0][1].regions.includes(region)) return [];
    const isOwn = (d: number, triangle: number): boolean =>
      designs[d][1].regions[sheets[d].regionOf[triangle]] === region;
    const layers = sheets.map((sheet, d) => new Layer(sheet, (t) => isOwn(d, t)));
    const views = viewsOf(layers);
    const bounds = views.map((own) => own.bounds());
    const view = [0, 1].map((axis) => {
      const [low, high] = extent(bounds.flatMap((own) => own[axis]));
      return [low - 0.03 * (high - low), high + 0.03 * (high - low)];
    }) as Panel["view"];
    if (Math.min(...view.map(([low, high]) => high - low)) > 0.05 * Math.max(right - left, top - bottom)) return [];
    const panels = base.map((panel, d) => {
      const { xy, lines, has, place } = views[d];
      const isShown = (_: number, corner: number): boolean => has((corner / 3) | 0);
      return {
        ...panel,
        xy,
        lines,
        view,
        contours: [],
        marks: panel.marks
          ?.filter(({ point }) => sheets[d].trianglesAt(point).some((t) => isOwn(d, t)))
          .map((mark) => ({ ...mark, point: place(mark.point) })),
        triangles: panel.triangles.filter(isShown),
        values: Float64Array.from(panel.values).filter(isShown),
      };
    });
    const caption = "The layer alone, on its own colour scale. Its thickness is not drawn to scale.";
    return [
      {
        kind: "picture",
        name: `layer-${++count}`,
        title: `The field in ${region}`,
        caption,
        ...views[0].axes,
        panels,
        columns: 1,
        trueShape: false,
        scale: { label: FIELD_LABEL },
      },
    ];
  });
}

/** The value that a panel exceeds on just this share of its area. */
function exceededOn({ xy, triangles, values, view }: Panel, share: number): number {
  const shown = times(triangles.length / 3, (t) => t)
    .filter((t) => isIn(view, centrePoint(xy, triangles, t)))
    .map((t) => ({
      area: Math.abs(signedArea(xy, triangles, t)),
      value: (values[3 * t] + values[3 * t + 1] + values[3 * t + 2]) / 3,
    }))
    .sort((a, b) => b.value - a.value);
  let left = share * sumOf(shown.map(({ area }) => area));
  for (const { area, value } of shown) {
    left -= area;
    if (left <= 0) return value;
  }
  return 0;
}

/** A singular point nearby must not take the scale from the peaks. A whole region with a higher field needs a logarithmic one. */
function zoomScale(panels: Panel[], peaks: number[]): Picture["scale"] {
  const [lowest, highest] = extent(peaks);
  const around = maxAbs(panels.map((panel) => exceededOn(panel, MOST_CLIPPED)));
  return around > HEADROOM * highest && lowest > 0
    ? { label: FIELD_LABEL, log: true, decades: Math.log10(around / lowest) + 1 }
    : { label: FIELD_LABEL, whole: true, most: HEADROOM * highest };
}

function peakPictures(info: RunInfo, designs: Designs, errors: (Numbers | undefined)[], turned: boolean): Picture[] {
  return (designs[designs.length - 1][1].peaks ?? []).slice(0, MOST_ZOOMS).map(({ name, radial }, k) => {
    const peaksIn = ({ peaks = [] }: Fields): PeakView[] => peaks.filter((peak) => peak.name === name);
    const panels = designs.flatMap(([label, fields], d) =>
      peaksIn(fields).map((peak): Panel => {
        const [sheet, potential] = [new DrawingSheet(peak, turned), unpackReals(peak.potential)];
        return {
          ...sheet.recovered(inKilovoltsPerMillimetre(peak.field)),
          label: describeView(label, peak, fields),
          view: squareAbout(sheet.place(peak.point), 1e3 * peak.reach),
          lines: sheet.lines,
          marks: [
            { point: sheet.place(peak.point), label: showPeakValue(info, name, peak.value, peak.case, errors[d]) },
          ],
          contours: [{ ...equipotentials([potential], EQUIPOTENTIALS), values: potential }],
        };
      }),
    );
    const caption =
      "The colour is the whole field, point by point. The marked value is the quantity's, which may be a mean, or one component.";
    return {
      kind: "picture",
      name: `peak-${k + 1}`,
      title: `The peak of ${labelOf(info, name)}`,
      caption,
      ...axesOf(radial, turned),
      panels,
      columns: panels.length,
      trueShape: true,
      scale: zoomScale(
        panels,
        designs.flatMap(([, fields]) => peaksIn(fields).map(({ value }) => value / 1e6)),
      ),
    };
  });
}

function triplePointPictures(designs: Designs, sheets: DrawingSheet[], base: Panel[]): Picture[] {
  const reach = (base[0].view[0][1] - base[0].view[0][0]) / 100;
  const placeOf = (node: number): Point => pointOf(sheets[0].xy, node);
  const groups: number[][] = [];
  for (const node of [...sheets[0].triplePoints.keys()].sort((a, b) => placeOf(a)[0] - placeOf(b)[0])) {
    const near = groups.find(([first]) => gapBetween(placeOf(first), placeOf(node)) < 1.5 * reach);
    if (near) near.push(node);
    else groups.push([node]);
  }
  const centreOf = (group: number[], sheet: DrawingSheet): Point =>
    boundsOf(Float64Array.from(group.flatMap((node) => sheet.partnerOf(node, sheets[0])))).map(
      ([low, high]) => (low + high) / 2,
    ) as Point;
  return times(Math.ceil(Math.min(groups.length, MOST_ZOOMS) / ZOOMS_PER_PICTURE), (k) => {
    const shown = groups.slice(k * ZOOMS_PER_PICTURE, (k + 1) * ZOOMS_PER_PICTURE);
    const panels = base.flatMap((panel, d) =>
      shown.map((group) => ({
        ...panel,
        label: withCase(designs[d][0], designs[d][1].case),
        marks: [],
        view: squareAbout(centreOf(group, sheets[d]), reach),
      })),
    );
    const caption =
      "The field at a triple point itself is singular and grows as the mesh gets finer. The quantities average over a stated length instead.";
    return {
      kind: "picture",
      name: `triple-points-${k + 1}`,
      title: "Triple points",
      caption,
      ...sheets[0].axes,
      panels,
      columns: shown.length > 1 ? shown.length : panels.length,
      trueShape: true,
      scale: { label: FIELD_LABEL, whole: true },
    };
  });
}

const isWide = ([x, y]: Panel["view"]): boolean => x[1] - x[0] > 1.8 * (y[1] - y[0]);
const areaOf = ([x, y]: Panel["view"]): number => (x[1] - x[0]) * (y[1] - y[0]);

/** The whole field's picture again, in another frame. */
function closeUp(field: Picture, name: string, title: string, { view, trueShape, note }: Framing): Picture {
  // Stretched, equipotentials and labels would hide the little room between conductors.
  const panels = field.panels.map((panel) => ({ ...panel, view, ...(!trueShape && { contours: [], marks: [] }) }));
  return {
    ...field,
    name,
    title,
    caption: trueShape ? field.caption : `Conductors are black.${note}`,
    panels,
    columns: isWide(view) ? 1 : panels.length,
    trueShape,
    scale: trueShape ? field.scale : { label: FIELD_LABEL },
  };
}

/** The shapes over each other, and the field in the parts that are too small or too crowded in the whole. */
function closeUps(labels: string[], sheets: DrawingSheet[], field: Picture): Picture[] {
  const changed = changedPart(sheets);
  const stack = Float64Array.from(sheets.flatMap((sheet) => sheet.stack));
  const [{ view }] = field.panels;
  const pictures = changed ? [shapePicture(labels, sheets, changed)] : [];
  const peaks = field.panels.flatMap(({ marks = [] }) => marks.map(({ point }) => point));
  // It stands in for the whole at the head of a report, so it must hold a peak.
  if (
    changed?.trueShape &&
    areaOf(changed.view) < 0.1 * areaOf(view) &&
    peaks.some((point) => isIn(changed.view, point))
  )
    pictures.push(closeUp(field, "field-at-change", "The field where the shape has changed", changed));
  if (stack.length > 0)
    pictures.push(
      closeUp(field, "field-between-conductors", "The field between the conductors", framing(boundsOf(stack), view)),
    );
  return pictures;
}

/** The device's pictures for one or two designs, each on one colour scale. `errors` are those of each design. */
export function devicePictures(info: RunInfo, designs: Designs, errors: (Numbers | undefined)[]): Picture[] {
  if (designs.length === 0) return [];
  const sheets = sheetsOf(designs.map(([, fields]) => fields));
  const view = padded(sheets.map((sheet) => sheet.view));
  const potentials = designs.map(([, fields]) => unpackReals(fields.potential));
  const contour = equipotentials(potentials, EQUIPOTENTIALS);
  const base = designs.map(([label, fields], d): Panel => {
    const { peak } = fields;
    const value =
      peak?.value === undefined ? "" : `: ${showPeakValue(info, peak.name, peak.value, fields.case, errors[d])}`;
    return {
      ...sheets[d].recovered(inKilovoltsPerMillimetre(fields.field)),
      label: describeView(label, fields, fields),
      view,
      lines: sheets[d].lines,
      marks: peak && [{ point: sheets[d].place(peak.point), label: labelOf(info, peak.name) + value }],
      contours: [{ ...contour, values: potentials[d] }],
    };
  });
  const common = {
    kind: "picture" as const,
    ...sheets[0].axes,
    columns: isWide(view) ? 1 : designs.length,
    trueShape: true,
  };
  const losses = base.map((panel, d) => ({
    ...panel,
    contours: [],
    marks: [],
    ...sheets[d].recovered(unpackReals(designs[d][1].lossDensity)),
  }));
  const hasLosses = losses.some(({ values }) => maxAbs(values) > 0);
  const field: Picture = {
    ...common,
    name: "field",
    title: "Field strength and equipotentials",
    panels: base,
    // Where one region takes nearly all the stress, a linear scale would leave the others black.
    scale: { label: FIELD_LABEL, log: sheets[0].isCropped, decades: 2.5 },
    caption: `White lines are equipotentials, and conductors are black.${sheets[0].key}`,
  };
  return [
    field,
    ...closeUps(
      designs.map(([label]) => label),
      sheets,
      field,
    ),
    ...layerPictures(designs, sheets, base),
    ...peakPictures(info, designs, errors, sheets[0].turned),
    ...triplePointPictures(designs, sheets, base),
    ...(hasLosses
      ? [
          {
            ...common,
            name: "loss-density",
            title: "Loss density",
            caption: designs[0][1].coatings && "The losses of the coatings, which are the pink lines, are not shown.",
            panels: losses,
            scale: { label: "σE² (W/m³)", log: true, decades: 12 },
          },
        ]
      : []),
  ];
}
