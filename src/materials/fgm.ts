import type { BoundLaw, Columns, Law } from "./law.js";
import { isInTable, tableExp } from "./table-exp.js";

const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

class BoundFgm implements BoundLaw {
  private readonly steepness: Float64Array;
  private readonly reciprocals: Columns;
  private readonly perField: Float64Array;
  /** ln of the saturated value over a1. */
  private readonly logRange: Float64Array;
  private readonly inverseRange: Float64Array;
  /** How far the law has switched on and how far it has saturated, each from 0 to 1, at the last evaluation. */
  private readonly on: Float64Array;
  private readonly off: Float64Array;

  constructor(private readonly parameters: Columns) {
    const { a1, a2, a3, a4 } = parameters;
    this.reciprocals = { a1: a1.map((a) => 1 / a), a2: a2.map((a) => 1 / a), a4: a4.map((a) => 1 / (a * Math.log(a))) };
    this.steepness = a4.map(Math.log);
    this.perField = this.steepness.map((steepness, e) => steepness / a2[e]);
    this.logRange = this.steepness.map((steepness, e) => (steepness * (a3[e] - a2[e])) / a2[e]);
    this.inverseRange = this.logRange.map((range) => Math.exp(-range));
    this.on = new Float64Array(a2.length);
    this.off = new Float64Array(a2.length);
  }

  evaluate(field: Float64Array, value: Float64Array, logSlope: Float64Array): void {
    const { a1 } = this.parameters;
    const { steepness, perField, logRange, inverseRange, on, off } = this;
    for (let e = 0; e < field.length; e++) {
      const x = perField[e] * field[e] - steepness[e];
      if (isInTable(x)) {
        // Divided through by a4^((E − a2)/a2), the law needs one exponential and one division.
        const decay = tableExp(-x);
        const above = 1 + decay;
        const below = decay + inverseRange[e];
        const inverse = 1 / (above * below);
        on[e] = below * inverse;
        off[e] = inverseRange[e] * above * inverse;
        value[e] = a1[e] * above * above * inverse;
      } else {
        // The powers themselves would overflow at high fields.
        on[e] = Math.exp(-softplus(-x));
        off[e] = Math.exp(-softplus(logRange[e] - x));
        value[e] = a1[e] * Math.exp(softplus(x) - softplus(x - logRange[e]));
      }
      logSlope[e] = (on[e] - off[e]) * perField[e];
    }
  }

  logPartials(field: Float64Array, partials: Columns): void {
    const { a2: byA2, a3: byA3, a4: byA4 } = partials;
    const { steepness, perField, logRange, on, off } = this;
    const { a1: perA1, a2: perA2, a4: perA4 } = this.reciprocals;
    partials.a1.set(perA1);
    for (let e = 0; e < field.length; e++) {
      const x = perField[e] * field[e] - steepness[e];
      const switching = on[e] * x - off[e] * (x - logRange[e]);
      byA2[e] = -switching * perA2[e] - on[e] * perField[e];
      byA3[e] = off[e] * perField[e];
      byA4[e] = switching * perA4[e];
    }
  }
}

export const fgm: Law = {
  doc: "a1 · (1 + a4^((E − a2)/a2)) / (1 + a4^((E − a3)/a2))",
  settings: {
    a1: { type: "own", above: 0, doc: "The value at low field." },
    a2: { type: "field", above: 0, doc: "The switching field." },
    a3: { type: "field", above: 0, doc: "The saturation field, above a2." },
    a4: { type: "number", above: 1, doc: "The factor by which the value rises over each further a2 of field." },
  },
  fault: ({ a2, a3 }) => (a3 > a2 ? undefined : ["a3", "must be greater than a2"]),
  bind: (parameters) => new BoundFgm(parameters),
};
