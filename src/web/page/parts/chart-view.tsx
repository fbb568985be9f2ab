/** One of the report's charts, small and live. */

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Chart } from "../../../report/document.js";
import { ChartJs, chartConfig } from "../../../report/render/chart-config.js";

ChartJs.defaults.font.size = 10.5;

/** Charts that wait to be drawn. They take turns, a frame each, so that together they never hold up the page. */
const waiting = new Map<unknown, () => void>();

function drawNext(): void {
  const [[owner, draw] = []] = waiting;
  waiting.delete(owner);
  if (waiting.size > 0) requestAnimationFrame(drawNext);
  draw?.();
}

function inTurn(owner: unknown, draw: () => void): void {
  if (waiting.size === 0) requestAnimationFrame(drawNext);
  waiting.set(owner, draw);
}

/** Its title stands above it and names what it shows, and a legend would take half of its room. */
function compact(chart: Chart): ReturnType<typeof chartConfig> {
  const unit = /\(([^()]*)\)$/.exec(chart.y.label)?.[1];
  const config = chartConfig({ ...chart, y: { ...chart.y, label: unit ?? chart.y.label } });
  const { plugins = {}, scales = {} } = config.options ?? {};
  Object.assign(plugins, { title: { display: false }, legend: { display: false } });
  for (const scale of Object.values(scales))
    Object.assign(scale ?? {}, { title: { ...(scale as { title: object }).title, padding: 0 } });
  return { ...config, options: { ...config.options, layout: { padding: { top: 4, right: 10 } } } };
}

function ChartView({ chart }: { chart: Chart }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const drawn = useRef<ChartJs | undefined>(undefined);
  useEffect(() => {
    inTurn(canvas, () => {
      const config = compact(chart);
      if (drawn.current) Object.assign(drawn.current, { data: config.data, options: config.options }).update();
      else if (canvas.current) drawn.current = new ChartJs(canvas.current, config);
    });
  }, [chart]);
  useEffect(
    () => () => {
      drawn.current?.destroy();
      drawn.current = undefined;
    },
    [],
  );
  return (
    <div class="plot">
      <canvas ref={canvas} role="img" aria-label={chart.title} />
    </div>
  );
}

/** One of several charts, which is chosen by its title. */
export function ChartChoice({ charts, label }: { charts: Chart[]; label: string }): JSX.Element | null {
  const chosen = useSignal("");
  const chart = charts.find(({ name }) => name === chosen.value) ?? charts[0];
  if (!chart) return null;
  return (
    <figure title={chart.caption}>
      <figcaption>
        {charts.length === 1 ? (
          chart.title
        ) : (
          <select
            aria-label={label}
            value={chart.name}
            onChange={({ currentTarget }) => {
              chosen.value = currentTarget.value;
            }}
          >
            {charts.map(({ name, title }) => (
              <option key={name} value={name}>
                {title}
              </option>
            ))}
          </select>
        )}
      </figcaption>
      <ChartView chart={chart} />
    </figure>
  );
}
