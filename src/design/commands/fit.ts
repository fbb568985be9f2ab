import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { formatPercent } from "../../base/units.js";
import { clamp, dot, extent } from "../../base/vectors.js";
import { fgm } from "../../device/materials/fgm.js";
import { sampleLaw } from "../../device/materials/laws.js";
import { thermalLaws } from "../../device/materials/thermal.js";
import type { FitResult } from "../../formats/run/results.js";
import { lbfgsb } from "../../numerics/optimize/lbfgsb.js";
import type { Box, Iterate } from "../../numerics/optimize/objective.js";
import { latinHypercube } from "../../numerics/optimize/sampling.js";

const NAMES = ["a1", "a2", "a3", "a4"] as const;
/** No measurement of a conductivity is trusted to better than this, however well it fits. */
const LEAST_SCATTER = 0.02;
/** A parameter is undetermined if the data allow it to change by more than this factor. */
const DETERMINED_WITHIN = 2;
const STARTS = 12;
const [ELECTRON_VOLT, REFERENCE] = [1.602176634e-19, 293.15];

/** The unknowns are ln a1, ln a2, ln(a3/a2 − 1) and ln ln a4, so that every trial is a valid law. */
function lawAt(x: Float64Array): Record<(typeof NAMES)[number], number> {
  const a2 = Math.exp(x[1]);
  return { a1: Math.exp(x[0]), a2, a3: a2 * (1 + Math.exp(x[2])), a4: Math.exp(Math.exp(x[3])) };
}

/** With temperatures, `warmth` is each point's ln of Arrhenius's factor per eV. A fifth unknown is then the energy in eV. */
type Data = Table & { arrheniusTerms?: Float64Array };

/** The misfit in ln σ at each point, and its derivatives by ln a1 … ln a4 and by the energy. */
function misfit(x: Float64Array, data: Data): { residuals: number[]; slopes: Float64Array[] } {
  const law = lawAt(x);
  const { values, logPartials } = sampleLaw(fgm, law, data.x);
  return {
    residuals: data.y.map(
      (measured, i) => Math.log(values[i] / measured) + (data.arrheniusTerms ? x[4] * data.arrheniusTerms[i] : 0),
    ),
    slopes: [
      ...NAMES.map((name) => logPartials[name].map((slope) => slope * law[name])),
      ...(data.arrheniusTerms ? [data.arrheniusTerms] : []),
    ],
  };
}

async function leastSquares(data: Data, start: Float64Array, box: Box): Promise<Iterate> {
  const objective = async (x: Float64Array): Promise<Iterate> => {
    const { residuals, slopes } = misfit(x, data);
    const [byA1, byA2, byA3, byA4, ...byEnergy] = slopes.map((slope) => (2 * dot(residuals, slope)) / residuals.length);
    const byX = [byA1, byA2 + byA3, byA3 / (1 + Math.exp(-x[2])), byA4 * Math.exp(x[3])];
    const gradient = Float64Array.of(...byX, ...byEnergy);
    return { x, gradient, value: dot(residuals, residuals) / residuals.length };
  };
  return (await lbfgsb(objective, await objective(start), box, { tolerance: 1e-9, firstMove: 0.2 })).iterate;
}

/** Two standard deviations of ln a1 … ln a4 and of the energy, from the linearized problem. */
function uncertainties(x: Float64Array, data: Data, scatter: number): number[] {
  const svd = new SingularValueDecomposition(new Matrix(misfit(x, data).slopes.map((slope) => [...slope])).transpose());
  const { diagonal, rightSingularVectors: vectors } = svd;
  const rowOf = (j: number): number[] => diagonal.map((size, k) => vectors.get(j, k) / Math.max(size, 1e-12));
  return Array.from(x, (_, j) => 2 * scatter * Math.hypot(...rowOf(j)));
}

/** Fits a1–a4 to measured σ(E) by least squares in ln σ. */
export async function runFit(
  path: string,
  { temperatures, ...points }: Table & { temperatures?: number[] },
  warnings: string[],
): Promise<FitResult> {
  const slopeAt = (kelvin: number): number =>
    thermalLaws.arrhenius.logPartials({ activationEnergy: 0, reference: REFERENCE }, kelvin).activationEnergy;
  const arrheniusTerms = temperatures && Float64Array.from(temperatures, (kelvin) => ELECTRON_VOLT * slopeAt(kelvin));
  const data = { ...points, arrheniusTerms };
  const energy = (electronVolts: number): number[] => (arrheniusTerms ? [electronVolts] : []);
  if (new Set(data.x).size < 5)
    throw new InputError(`${path}: four parameters need at least five different fields. Add points.`);
  const highest = extent(data.x)[1];
  const [low, high] = extent(data.y).map(Math.log);
  const box = {
    lower: Float64Array.of(low - 25, Math.log(highest / 50), -5, -1, ...energy(-3)),
    upper: Float64Array.of(high + 1, Math.log(3 * highest), 5, 5, ...energy(3)),
  };
  let best: Iterate | undefined;
  for (const [knee, saturation] of latinHypercube(STARTS, 2, 1)) {
    const a2 = 0.1 + 0.6 * knee;
    const a3 = a2 + (0.3 + saturation) * (1 - a2);
    const steepness = (Math.max(high - low, 1) * a2) / (Math.min(1, a3) - a2);
    const shape = [Math.log(a2 * highest), Math.log(a3 / a2 - 1), clamp(Math.log(steepness), -1, 5)];
    const start = Float64Array.of(low, ...shape, ...energy(0.5));
    const found = await leastSquares(data, start, box);
    if (!best || found.value < best.value) best = found;
  }
  const { x, value } = best as Iterate;
  const scatter = Math.max(LEAST_SCATTER, Math.sqrt((value * data.x.length) / Math.max(1, data.x.length - x.length)));

  // A knee that the data never reach leaves a flat valley, which the linearization at one end of it does not show.
  const fitsAsWell = async (index: number, held: number): Promise<boolean> => {
    const pin = (ends: Float64Array): Float64Array => ends.with(index, held);
    const other = await leastSquares(data, pin(x), { lower: pin(box.lower), upper: pin(box.upper) });
    return (other.value - value) * data.x.length <= 4 * scatter ** 2;
  };
  const saturates = !(await fitsAsWell(2, Math.max(x[2] + 1, Math.log((3 * highest) / Math.exp(x[1])))));
  const deviations = uncertainties(x, data, scatter);
  const factors = deviations.map(Math.exp);
  const isActivated = x[4] > 2 * deviations[4];
  const law = lawAt(x);
  const parameters = NAMES.map((name, j) => {
    const determined = factors[j] <= DETERMINED_WITHIN && (name !== "a3" || saturates);
    return [name, { value: law[name], determined, factor: determined ? factors[j] : undefined }] as const;
  });
  const open = parameters.filter(([, { determined }]) => !determined).map(([name]) => name);
  const advice = [
    ...(open.includes("a3")
      ? [
          "The data do not show the conductivity saturating, so they leave a3 undetermined. Do not use the law above the highest measured field.",
        ]
      : []),
    ...(open.some((name) => name !== "a3")
      ? [
          `The data leave ${open.filter((name) => name !== "a3").join(", ")} undetermined. Measure on the flat part below the switching field and well up the rise.`,
        ]
      : []),
    ...(arrheniusTerms && !isActivated
      ? [
          "The data show no clear rise with the temperature, so they give no activation energy. Measure the same fields at each temperature.",
        ]
      : []),
    ...(value > 0.09
      ? [
          `The law misses the data by a typical ${formatPercent(Math.expm1(Math.sqrt(value)))}. Consider law: table instead.`,
        ]
      : []),
  ];
  return {
    status: open.length === 0 && (!arrheniusTerms || isActivated) ? "done" : "undetermined",
    parameters: {
      ...Object.fromEntries(parameters),
      ...(arrheniusTerms && {
        activationEnergy: {
          value: x[4] * ELECTRON_VOLT,
          determined: isActivated,
          factor: isActivated ? 1 + deviations[4] / x[4] : undefined,
        },
      }),
    },
    residual: Math.sqrt(value),
    measured: {
      label: arrheniusTerms ? "measured, brought to 20 °C" : "measured",
      x: data.x,
      y: data.y.map((own, i) => own * Math.exp(arrheniusTerms ? -x[4] * arrheniusTerms[i] : 0)),
    },
    warnings: [...warnings, ...advice],
  };
}
