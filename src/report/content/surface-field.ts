import { extent, maxAbs } from "../../base/vectors.js";
import { type Fields, unpackReals } from "../../formats/run/fields.js";
import type { RunInfo } from "../../formats/run/results.js";
import type { Chart, ChartSeries } from "../document.js";
import { describeCourse, withBreaks } from "./along-curve.js";
import { describeView } from "./field-pictures.js";
import { axisFor, guideLine, labelOf } from "./wording.js";

/** An electrode may run on far from its stressed part. Its ends are cut off where the field stays below this share of the peak. */
const LOW = 0.2;

/** The field along the curve of each surface field, with the objective's first. */
export function surfaceFieldCharts(info: RunInfo, designs: [string, Fields][]): Chart[] {
  const isMinimized = (name: string): number => Number(info.minimized.some((key) => key.split("@")[0] === name));
  const names = (designs.at(-1)?.[1].peaks ?? [])
    .flatMap(({ name, surface }) => (surface ? [name] : []))
    .sort((a, b) => isMinimized(b) - isMinimized(a));
  return names.map((name, k): Chart => {
    const curves = designs.flatMap(([design, fields], colour) => {
      const peak = fields.peaks?.find((own) => own.name === name);
      if (!peak?.surface) return [];
      const { surface } = peak;
      return [
        { ...surface, design, colour, label: describeView(design, peak, fields), values: unpackReals(surface.field) },
      ];
    });
    const stressed = curves.flatMap(({ positions, values }) => {
      const least = LOW * maxAbs(values);
      return positions.filter((_, i) => [i - 1, i, i + 1].some((j) => values[j] >= least));
    });
    const whole = extent(curves.flatMap(({ positions }) => positions));
    const [near, far] = extent(stressed);
    const isCut = far - near < 0.5 * (whole[1] - whole[0]);
    const [low, high] = isCut ? [near, far] : whole;
    const last = curves[curves.length - 1];
    const limits = info.limits.filter((limit) => limit.name === name).map(({ limit }) => limit);
    const x = axisFor(`distance along ${last.curve}`, "length", [low, high]);
    const y = axisFor("surface field", "field", [...curves.map(({ values }) => maxAbs(values)), ...limits]);
    const series = curves.map((curve): ChartSeries => {
      const { places, broken } = withBreaks(curve);
      const isShown = (_: number, i: number): boolean => places[i] >= low && places[i] <= high;
      const { label, colour, values } = curve;
      return { label, colour, x: x.all(places.filter(isShown)), y: y.all(broken(values).filter(isShown)) };
    });
    const cut = isCut ? ` Beyond what is shown, the field is below ${100 * LOW}% of its peak.` : "";
    return {
      kind: "chart",
      name: `surface-field-${k + 1}`,
      title: `The field along ${last.curve}`,
      caption: `At the instant of the largest ${labelOf(info, name)}. ${describeCourse(last, curves.length > 1 ? last.design : undefined)}${cut}`,
      x,
      y: { ...y, min: 0 },
      series: [...series, ...limits.map((limit) => guideLine("limit", x.all([low, high]), y.all([limit, limit])))],
    };
  });
}
