import type { Table } from "../../base/settings.js";
import { intervalOf } from "../../base/vectors.js";
import { exp, log } from "../../numerics/kernels/elementary.js";
import type { Law } from "./law.js";

/**
 * ln σ over E through the measured points: a cubic with a continuous slope that never overshoots them.
 * It is level below the first point and keeps its last slope beyond the last.
 */
class LogCurve {
  /** The result of the last `moveTo`. */
  logValue = 0;
  slope = 0;
  private readonly knots: number[];
  private readonly logs: number[];
  private readonly slopes: number[];

  constructor({ x, y }: Table) {
    this.knots = x;
    this.logs = y.map(log);
    const secants = x.slice(1).map((end, i) => (this.logs[i + 1] - this.logs[i]) / (end - x[i]));
    this.slopes = x.map((_, i) => {
      if (i === 0) return 0;
      if (i === secants.length) return Math.max(0, secants[i - 1]);
      if (secants[i - 1] * secants[i] <= 0) return 0;
      // This weighted harmonic mean stays under three times either secant, which keeps the cubic monotonic.
      const [before, after] = [x[i] - x[i - 1], x[i + 1] - x[i]];
      return (3 * (before + after)) / ((2 * after + before) / secants[i - 1] + (after + 2 * before) / secants[i]);
    });
  }

  moveTo(field: number): void {
    const { knots, logs, slopes } = this;
    const last = knots.length - 1;
    if (field <= knots[0] || field >= knots[last]) {
      const end = field <= knots[0] ? 0 : last;
      this.slope = slopes[end];
      this.logValue = logs[end] + slopes[end] * (field - knots[end]);
      return;
    }
    const i = intervalOf(knots, field);
    const width = knots[i + 1] - knots[i];
    const t = (field - knots[i]) / width;
    const secant = (logs[i + 1] - logs[i]) / width;
    const square = 3 * secant - 2 * slopes[i] - slopes[i + 1];
    const cube = slopes[i] + slopes[i + 1] - 2 * secant;
    this.logValue = logs[i] + width * t * (slopes[i] + t * (square + t * cube));
    this.slope = slopes[i] + t * (2 * square + 3 * t * cube);
  }
}

export const tableLaw: Law = {
  doc: "scale · measured(E / fieldScale). Conductivity only.",
  settings: {
    file: { type: "conductivityTable", doc: "A CSV or .xlsx file of σ(E) or J(E)." },
    columns: {
      type: "columnUnits",
      optional: true,
      doc: "The units of the columns to read, by their headings or their numbers from 1, such as { 1: kV/mm, 3: S/m }.",
    },
    scale: { type: "number", above: 0, default: 1, doc: "A factor on the measured conductivity." },
    fieldScale: { type: "number", above: 0, default: 1, doc: "A factor on the measured fields." },
  },
  bind: ({ scale, fieldScale }, points) => {
    const curve = new LogCurve(points as Table);
    return {
      evaluate: (field, value, logSlope) => {
        for (let e = 0; e < field.length; e++) {
          curve.moveTo(field[e] / fieldScale[e]);
          value[e] = scale[e] * exp(curve.logValue);
          logSlope[e] = curve.slope / fieldScale[e];
        }
      },
      logPartials: (field, partials) => {
        for (let e = 0; e < field.length; e++) {
          curve.moveTo(field[e] / fieldScale[e]);
          partials.scale[e] = 1 / scale[e];
          partials.fieldScale[e] = (-curve.slope * field[e]) / fieldScale[e] ** 2;
        }
      },
    };
  },
};
