import type { Settings } from "../../base/settings.js";
import { log } from "../../numerics/kernels/elementary.js";

const BOLTZMANN = 1.380649e-23;

type Parameters = Record<string, number>;

/** A factor on the conductivity that is 1 at the reference temperature. */
export interface ThermalLaw {
  doc: string;
  settings: Settings;
  /** ln of the factor at each temperature, and its derivative by the temperature. */
  evaluate(parameters: Parameters, temperatures: Float64Array, logFactors: Float64Array, slopes: Float64Array): void;
  /** The derivatives of ln of the factor by each parameter. */
  logPartials(parameters: Parameters, temperature: number): Parameters;
}

const reference = {
  type: "temperature",
  default: 293.15,
  above: 0,
  doc: "The temperature at which the conductivity has its stated value.",
} as const;

const arrhenius: ThermalLaw = {
  doc: "exp(activationEnergy / k · (1/reference − 1/T))",
  settings: { activationEnergy: { type: "activationEnergy", above: 0, doc: "Per carrier or per mole." }, reference },
  evaluate: (p, temperatures, logFactors, slopes) => {
    const [kelvin, atReference] = [p.activationEnergy / BOLTZMANN, 1 / p.reference];
    for (let e = 0; e < temperatures.length; e++) {
      const inverse = 1 / temperatures[e];
      logFactors[e] = kelvin * (atReference - inverse);
      slopes[e] = kelvin * inverse * inverse;
    }
  },
  logPartials: (p, temperature) => ({
    activationEnergy: (1 / p.reference - 1 / temperature) / BOLTZMANN,
    reference: -p.activationEnergy / (BOLTZMANN * p.reference ** 2),
  }),
};

const exponential: ThermalLaw = {
  doc: "exp(coefficient · (T − reference))",
  settings: { coefficient: { type: "perKelvin", doc: "The rise of ln σ per kelvin." }, reference },
  evaluate: ({ coefficient, reference: neutral }, temperatures, logFactors, slopes) => {
    for (let e = 0; e < temperatures.length; e++) logFactors[e] = coefficient * (temperatures[e] - neutral);
    slopes.fill(coefficient);
  },
  logPartials: (p, temperature) => ({
    coefficient: temperature - p.reference,
    reference: -p.coefficient,
  }),
};

export const thermalLaws: Record<string, ThermalLaw> = { arrhenius, exponential };

/** A prescribed temperature field. A region's own value comes first, then the radial profile, then `uniform`. */
export interface Temperature {
  uniform: number;
  regions: Record<string, number>;
  radial?: { innerRadius: number; inner: number; outerRadius: number; outer: number };
}

/** The temperature and its derivative by the radius. The radial profile is logarithmic, as steady heat flow makes it. */
export function temperatureAt(
  { uniform, regions, radial }: Temperature,
  region: string,
  radius: number,
): [number, number] {
  if (Object.hasOwn(regions, region)) return [regions[region], 0];
  if (!radial) return [uniform, 0];
  if (radius <= radial.innerRadius) return [radial.inner, 0];
  if (radius >= radial.outerRadius) return [radial.outer, 0];
  const perLog = (radial.outer - radial.inner) / log(radial.outerRadius / radial.innerRadius);
  return [radial.inner + perLog * log(radius / radial.innerRadius), perLog / radius];
}
