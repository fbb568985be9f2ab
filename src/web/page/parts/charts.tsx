/** The curves under the stage, for the load case and the instant that it shows. */

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { extent } from "../../../base/vectors.js";
import { guideLine } from "../../../report/content/wording.js";
import type { Chart } from "../../../report/document.js";
import { ChartChoice } from "./chart-view.js";
import type { Props } from "./props.js";

function atInstant(chart: Chart, instant: number, label: string): Chart {
  const {
    frames,
    series: [first, ...others],
  } = chart;
  if (!frames?.[instant]) return { ...chart, title: "Tangential field" };
  return {
    ...chart,
    title: `Tangential field, ${label}`,
    series: [{ ...first, label, y: frames[instant].y }, ...others],
  };
}

function withCursor(chart: Chart, x: number): Chart {
  const values = chart.series.flatMap(({ y }) => y).filter((value) => !chart.y.log || value > 0);
  return { ...chart, series: [...chart.series, guideLine("the instant shown", [x, x], extent(values))] };
}

export function Charts({ bench: { viewing, outcomes } }: Props): JSX.Element | null {
  const charts = useComputed(() => {
    const [loadCase, instant] = [viewing.loadCase.value, viewing.instant.value];
    if (!loadCase) return undefined;
    const { along, overTime, laws } = loadCase.charts;
    const { label, x } = loadCase.instants[instant];
    return {
      "Chart along the interface": along.map((chart) => atInstant(chart, instant, label)),
      "Chart over time": overTime.map((chart) => withCursor(chart, x)),
      "Chart of a conductivity": laws,
    };
  });
  const slots = Object.entries(charts.value ?? {}).filter(([, own]) => own.length > 0);
  if (slots.length === 0) return null;
  return (
    <div class={`charts ${outcomes.standing.value}`}>
      {slots.map(([label, own]) => (
        <ChartChoice key={label} label={label} charts={own} />
      ))}
    </div>
  );
}
