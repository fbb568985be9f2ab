/**
 * The streamer criterion: a discharge starts where ∫ α dl reaches K along a field line. α is the effective ionization
 * coefficient. Over the pressure p, it is a function of the reduced field x = E/p alone. Here p is in bar at 20 °C,
 * lengths are in mm, and x is in kV/(mm·bar).
 */

import type { Settings } from "../../base/settings.js";

/** From its reduced field on, α/p is c0 + c1 x + c2 x². Below the first piece it is 0. */
type Piece = [from: number, c0: number, c1: number, c2: number];

const PIECES = {
  air: [
    [2.588, 1.6053 * 2.165 ** 2 - 0.2873, -2 * 1.6053 * 2.165, 1.6053],
    [7.943, -80.0006, 16.7766, 0],
  ],
  sf6: [
    [8.9246, -27.9 * 8.9246, 27.9, 0],
    [12.36, -22.3595 * 8.0579, 22.3595, 0],
  ],
} satisfies Record<string, Piece[]>;

export type GasKind = keyof typeof PIECES;

export interface Gas {
  kind: GasKind;
  parameters: Record<"pressure" | "surfaceFactor" | "streamerConstant", number>;
}

const settingsWith = (streamerConstant: number): Settings => ({
  pressure: {
    type: "pressure",
    above: 0,
    plausible: [1e3, 1e8],
    doc: "The absolute pressure, at the region's temperature.",
  },
  surfaceFactor: {
    type: "number",
    above: 0,
    default: 1,
    doc: "The share of the ideal inception field that rough surfaces reach. It multiplies the margin.",
  },
  streamerConstant: { type: "number", above: 0, default: streamerConstant, doc: "K in ∫ α dl = K." },
});

export const gasKinds: Record<GasKind, { doc: string; settings: Settings }> = {
  air: { doc: "Dry air.", settings: settingsWith(9.15) },
  sf6: { doc: "Sulphur hexafluoride.", settings: settingsWith(10.5) },
};

/** The pressure in bar that gives the same density at 20 °C. */
export const reducedPressureOf = ({ parameters }: Gas, kelvin: number): number =>
  (parameters.pressure * 293.15) / (1e5 * kelvin);

/** V/m in a kV/mm, and metres in a millimetre. */
export const [FIELD_UNIT, LENGTH_UNIT] = [1e6, 1e-3];

/** Below this reduced field, more electrons attach than are set free. */
export const criticalOf = (kind: GasKind): number => PIECES[kind][0][0];

/** The mean of α/p while x runs evenly from `a` to `b`. `slopes` gets its derivatives by the two. */
export function meanIonization(kind: GasKind, a: number, b: number, slopes: Float64Array): number {
  const pieces: Piece[] = PIECES[kind];
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  let sum = 0;
  let atLow = 0;
  let atHigh = 0;
  slopes[0] = slopes[1] = 0;
  for (let k = 0; k < pieces.length && high > pieces[k][0]; k++) {
    const piece = pieces[k];
    const end = k + 1 < pieces.length ? pieces[k + 1][0] : Infinity;
    if (low > end) continue;
    const from = Math.max(low, piece[0]);
    const to = Math.min(high, end);
    const mean = piece[1] + (piece[2] * (from + to)) / 2 + (piece[3] * (from * from + from * to + to * to)) / 3;
    if (from === low && to === high) {
      slopes[0] = piece[2] / 2 + (piece[3] * (2 * a + b)) / 3;
      slopes[1] = piece[2] / 2 + (piece[3] * (a + 2 * b)) / 3;
      return mean;
    }
    sum += (mean * (to - from)) / (high - low);
    if (from === low) atLow = piece[1] + (piece[2] + piece[3] * low) * low;
    if (to === high) atHigh = piece[1] + (piece[2] + piece[3] * high) * high;
  }
  if (sum === 0) return 0;
  slopes[Number(a > b)] = (sum - atLow) / (high - low);
  slopes[Number(a < b)] = (atHigh - sum) / (high - low);
  return sum;
}

/** In metres: how far an avalanche has to run at twice the critical field. A thinner zone than that starts no streamer. */
export function avalancheLengthOf(gas: Gas, reducedPressure: number): number {
  const twice = 2 * criticalOf(gas.kind);
  return (
    (LENGTH_UNIT * gas.parameters.streamerConstant) /
    (reducedPressure * meanIonization(gas.kind, twice, twice, new Float64Array(2)))
  );
}
