import { formatSupported } from "../../base/digits.js";
import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { extent, largestAt } from "../../base/vectors.js";
import { pointOf } from "../../device/geometry/mesh.js";
import { type Fields, type StoredSteadyCurve, unpackIntegers, unpackReals } from "../../formats/run/fields.js";
import type { Numbers, RunInfo } from "../../formats/run/results.js";
import type { Block, Chart, ChartSeries, Panel, Picture } from "../document.js";
import { padded, sheetsOf } from "./sheet.js";
import { axisFor, dimensionOf, guideLine, showStage, timeAxis } from "./wording.js";

const celsius = (kelvin: number): number => kelvin - 273.15;
/** In kelvin. A temperature that changes by less gets no chart. */
const LEAST_CHANGE = 0.001;
const HOTTEST = { label: "hottest temperature (°C)" };

export function steadyCurveChart(curves: [string, StoredSteadyCurve][]): Chart[] {
  if (curves.length === 0) return [];
  const x = axisFor(
    "DC voltage",
    "voltage",
    curves.flatMap(([, { voltages, given }]) => [...voltages, given]),
  );
  const [low, high] = extent(curves.flatMap(([, { hottest }]) => hottest.map(celsius)));
  const series = curves.flatMap(([label, { voltages, hottest }], colour): ChartSeries[] => [
    { label, colour, x: x.all(voltages), y: hottest.map(celsius), style: "both" },
    {
      label: `lost at ${formatValue(voltages[voltages.length - 1], "voltage", 3)}`,
      colour,
      x: x.all(voltages.slice(-1)),
      y: hottest.slice(-1).map(celsius),
      style: "hollow",
    },
  ]);
  const { given } = curves[0][1];
  return [
    {
      kind: "chart",
      name: "steady-states",
      title: "The hot spot against the voltage",
      caption: "Each point is a steady state. Beyond the last there is none, and the temperature runs away.",
      x,
      y: HOTTEST,
      series: [...series, guideLine("the study's voltage", x.all([given, given]), [low, high])],
    },
  ];
}

/** The hot spot need not be a quantity, so the least certain temperature that is one stands for it. */
function errorOfHotSpot(info: RunInfo, errors: Numbers = {}): number | undefined {
  const own = Object.keys(errors).filter((name) => dimensionOf(info, name) === "temperature");
  return own.length > 0 ? Math.max(...own.map((name) => errors[name])) : undefined;
}

function temperaturePicture(designs: [string, Fields][], errors: (number | undefined)[]): Picture {
  const sheets = sheetsOf(designs.map(([, fields]) => fields));
  const view = padded(sheets.map((sheet) => sheet.view));
  const panels = designs.map(([label, { heat, histories }], d): Panel => {
    const { temperature, triangles, time, case: loadCase } = heat as NonNullable<Fields["heat"]>;
    const kelvin = unpackReals(temperature);
    const values = kelvin.map(celsius);
    const hottest = largestAt(values.map((value) => value || -Infinity));
    return {
      label: `${label}${loadCase ? `, ${loadCase}` : ""}, ${showStage(
        time,
        histories.find((history) => history.case === loadCase),
      )}`,
      xy: sheets[d].xy,
      triangles: unpackIntegers(triangles),
      values,
      nodal: true,
      view,
      lines: sheets[d].lines,
      marks: [
        {
          point: pointOf(sheets[d].xy, hottest),
          label: formatSupported({ value: kelvin[hottest], error: errors[d] }, "temperature"),
        },
      ],
    };
  });
  const [low, high] = extent(panels.flatMap(({ values }) => extent(Array.from(values).filter(Number.isFinite))));
  const isWide = view[0][1] - view[0][0] > 1.8 * (view[1][1] - view[1][0]);
  const scale = { label: "temperature (°C)", range: [low, Math.max(high, low + 0.01)] as Point };
  return {
    kind: "picture",
    name: "temperature",
    title: "Temperature",
    ...sheets[0].axes,
    panels,
    columns: isWide ? 1 : panels.length,
    trueShape: true,
    scale,
  };
}

export function hottestCharts(designs: [string, Fields][]): Chart[] {
  return designs[designs.length - 1][1].histories.flatMap(({ times, hottest, case: loadCase }, c): Chart[] => {
    const changes = designs.map(([, { histories }]) =>
      extent(histories[c].hottest ?? []).reduce((low, high) => high - low),
    );
    if (!hottest || times.length < 2 || Math.max(...changes) < LEAST_CHANGE) return [];
    const x = timeAxis(designs[designs.length - 1][1].histories[c]);
    const series = designs.map(([label, { histories }]) => ({
      label,
      x: x.all(histories[c].times),
      y: (histories[c].hottest ?? []).map(celsius),
    }));
    return [
      {
        kind: "chart",
        name: `hottest-${c + 1}`,
        title: `The hottest temperature${loadCase && `: ${loadCase}`}`,
        x,
        y: HOTTEST,
        series,
      },
    ];
  });
}

/** `errors` are those of each design. */
export function heatBlocks(info: RunInfo, all: [string, Fields][], errors: (Numbers | undefined)[]): Block[] {
  const designs = all.filter(([, { heat }]) => heat);
  if (designs.length === 0) return [];
  const ofHotSpots = designs.map((design) => errorOfHotSpot(info, errors[all.indexOf(design)]));
  const curves = designs.flatMap(([label, { heat }]): [string, StoredSteadyCurve][] =>
    heat?.curve ? [[label, heat.curve]] : [],
  );
  return [temperaturePicture(designs, ofHotSpots), ...steadyCurveChart(curves), ...hottestCharts(designs)];
}
