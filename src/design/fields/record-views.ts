import { extent, times } from "../../base/vectors.js";
import type { RecordView } from "../../formats/run/fields.js";
import type { Problem } from "../../physics/model/model.js";

const STRETCHES = 600;

/** Each recorded voltage of some load cases, once. */
export function recordViewsOf(cases: Record<string, Problem>): RecordView[] {
  const seen = new Set<number[]>();
  return Object.entries(cases).flatMap(([loadCase, { device, time }]) =>
    device.electrodes.flatMap(({ name, parts }) =>
      parts.flatMap(({ record, voltage, noise }) => {
        if (!record || seen.has(record.x)) return [];
        seen.add(record.x);
        const { x, y, scale: factor } = record;
        const stride = Math.ceil(x.length / STRETCHES);
        const kept = times(Math.ceil(x.length / stride), (k) => {
          const stretch = y.slice(k * stride, (k + 1) * stride);
          return [...new Set(extent(stretch).map((value) => k * stride + stretch.indexOf(value)))].sort(
            (a, b) => a - b,
          );
        }).flat();
        const solved = noise && time.tolerance ? kept.map((i) => voltage(x[i])) : undefined;
        const label = loadCase ? `${name}, ${loadCase}` : name;
        return [
          { label, times: kept.map((i) => x[i]), voltages: kept.map((i) => factor * y[i]), solved, end: time.end },
        ];
      }),
    ),
  );
}
