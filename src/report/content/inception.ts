import { formatEstimated } from "../../base/digits.js";
import type { Point } from "../../base/settings.js";
import { extent, maxAbs, times } from "../../base/vectors.js";
import { pointOf } from "../../device/geometry/mesh.js";
import { arcLengths } from "../../device/geometry/paths.js";
import { type Fields, type InceptionView, unpackReals } from "../../formats/run/fields.js";
import type { Numbers, RunInfo } from "../../formats/run/results.js";
import { type Block, type Chart, type ChartSeries, type Panel, type Picture, say } from "../document.js";
import { describeView, FIELD_LABEL, inKilovoltsPerMillimetre, squareAbout } from "./field-pictures.js";
import { axesOf, DrawingSheet, sheetsOf } from "./sheet.js";
import { labelOf, showPoint, showRounded } from "./wording.js";

/** A line is charted up to so many times the stretch of it that ionizes. */
const STRETCHES = 6;

interface Shown {
  label: string;
  view: InceptionView;
  error?: number;
}

/** Whether the gas ionizes at each point of the line, at the field at which a streamer starts. */
function ionizes({ line, value }: InceptionView): boolean[] {
  const critical = unpackReals(line.critical);
  return Array.from(unpackReals(line.field), (field, i) => value * field >= critical[i]);
}

function linePicture(title: string, count: number, shown: Shown[], turned: boolean): Picture {
  const panels = shown.map(({ label, view }): Panel => {
    const sheet = new DrawingSheet(view, turned);
    const points = unpackReals(view.line.points);
    const [first, isActive] = [sheet.xy.length / 2, ionizes(view)];
    const placed = times(points.length / 2, (i) => sheet.place(pointOf(points, i)));
    const endsWhere = (holds: (i: number) => boolean): number[] =>
      placed.slice(1).flatMap((_, i) => (holds(i) ? [first + i, first + i + 1] : []));
    return {
      ...sheet.recovered(inKilovoltsPerMillimetre(view.field)),
      xy: Float64Array.from([...sheet.xy, ...placed.flat()]),
      label,
      view: squareAbout(sheet.place(view.centre), 1e3 * view.reach),
      lines: [
        ...sheet.lines,
        { ends: endsWhere(() => true), colour: "#ffffff", width: 3 },
        { ends: endsWhere((i) => isActive[i] || isActive[i + 1]), colour: "#e00000", width: 5 },
      ],
      marks: [{ point: sheet.place(view.point), label: "highest field" }],
    };
  });
  const most = (1.2 * maxAbs(shown.map(({ view }) => maxAbs(unpackReals(view.line.field))))) / 1e6;
  return {
    kind: "picture",
    name: `inception-${count}`,
    title: `The worst line: ${title}`,
    caption: "The line is white, and red where the gas ionizes once the field is raised by the margin.",
    ...axesOf(shown[0].view.radial, turned),
    panels,
    columns: panels.length,
    trueShape: true,
    scale: { label: FIELD_LABEL, range: [0, most] },
  };
}

function lineChart(title: string, count: number, shown: Shown[]): Chart {
  const arcs = shown.map(({ view }) => {
    const points = unpackReals(view.line.points);
    return Array.from(
      arcLengths(
        points,
        times(points.length / 2, (i) => i),
      ),
      (length) => 1e3 * length,
    );
  });
  const active = maxAbs(
    shown.map(({ view }, d) => arcs[d][Math.min(arcs[d].length - 1, ionizes(view).lastIndexOf(true) + 1)]),
  );
  const series = shown.flatMap(({ label, view: { line, value } }, colour): ChartSeries[] => {
    const seen = arcs[colour].filter((_, i, arc) => i < 2 || arc[i - 1] < STRETCHES * active);
    const along = (packed: string, factor: number = 1): Pick<ChartSeries, "x" | "y"> => ({
      x: seen,
      y: Array.from(inKilovoltsPerMillimetre(packed).subarray(0, seen.length), (field) => factor * field),
    });
    const own = shown.length > 1 ? `${label.split(",")[0]}: ` : "";
    return [
      { label: `${own}field`, ...along(line.field), colour },
      { label: `${own}at inception`, ...along(line.field, value), colour, style: "dashed" },
      ...(colour === shown.length - 1 ? [{ label: "the gas ionizes", ...along(line.critical), colour: -1 }] : []),
    ];
  });
  const [, longest]: Point = extent(arcs.flat());
  return {
    kind: "chart",
    name: `inception-line-${count}`,
    title: `Along the worst line: ${title}`,
    caption:
      longest > STRETCHES * active
        ? "The rest of the line, where the field is too low to matter, is left out."
        : undefined,
    x: { label: "distance along it (mm)" },
    y: { label: FIELD_LABEL, min: 0 },
    series,
  };
}

function verdictOn(info: RunInfo, { label, view, error }: Shown): Block {
  const { name, value, point, onset } = view;
  const factor = showRounded(info, name, value, error);
  const voltage = onset
    ? ` The materials are linear, so that is at ${formatEstimated({ value: onset.voltage, error: error && Math.abs((error * onset.voltage) / value) }, "voltage")} on "${onset.electrode}", with all voltages raised alike.`
    : " The field does not simply follow the voltage here, so that is no factor on the voltage.";
  return say(
    `${labelOf(info, name)} (${label}): a streamer starts near ${showPoint(point)} at ${factor} times this field.${voltage}`,
    value < 1 ? "bad" : undefined,
  );
}

/** `errors` are those of each design. */
export function inceptionBlocks(info: RunInfo, designs: [string, Fields][], errors: (Numbers | undefined)[]): Block[] {
  const views = designs.at(-1)?.[1].inceptions ?? [];
  if (views.length === 0) return [];
  const [{ turned }] = sheetsOf([designs[0][1]]);
  const isIdeal = views.some(({ gas }) => gas.kind === "sf6" && gas.surfaceFactor === 1);
  const limits = `The streamer criterion tells when a discharge starts, not whether the gap breaks down. It is unsafe in gaps below 2 mm.${
    isIdeal
      ? " In SF6 it is an upper bound: technical surfaces are reported at 50 to 70% of it, which surfaceFactor allows for."
      : ""
  }`;
  const blocks = views.flatMap(({ name }, k) => {
    const shown = designs.flatMap(([label, fields], d) =>
      (fields.inceptions ?? [])
        .filter((view) => view.name === name)
        .map((view) => ({
          view,
          label: describeView(label, view, fields),
          error: errors[d]?.[`${name}@${view.case}`] ?? errors[d]?.[name],
        })),
    );
    const title = labelOf(info, name);
    return [
      ...shown.map((own) => verdictOn(info, own)),
      linePicture(title, k + 1, shown, turned),
      lineChart(title, k + 1, shown),
    ];
  });
  return [say(limits, isIdeal ? "warning" : undefined), ...blocks];
}
