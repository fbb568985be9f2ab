import {
  areSameExponents,
  compoundSymbolOf,
  compoundUnitOf,
  exponentsOf,
  PREFIXES,
  type Unit,
} from "./compound-units.js";
import type { Dimension, NamedDimension } from "./settings.js";

const unit = (power: number, factor: number = 1, offset: number = 0): Unit => ({ power, factor, offset });

type Units = [string, Unit][];
const prefixed = (symbol: string, exponent: number = 1): Units =>
  Object.entries(PREFIXES).map(([prefix, power]) => [prefix + symbol, unit(power * exponent)]);
const per = (above: Units, below: Units): Units =>
  above.flatMap(([top, a]) => below.map(([bottom, b]): Units[number] => [`${top}/${bottom}`, unit(a.power - b.power)]));
const lengths = (suffix: string = "", exponent: number = 1): Units =>
  prefixed(`m${suffix}`, exponent).filter(([symbol]) => /^[µmc]?m[23]?$/.test(symbol));

const perKelvin = (units: Units): Units =>
  units.flatMap(([symbol, own]) => ["K", "/K", "°C"].map((end): Units[number] => [symbol + end, own]));

const AVOGADRO = 6.02214076e23;
const BUILDERS: Record<NamedDimension, () => Units> = {
  number: () => [["%", unit(-2)]],
  length: () => [...lengths(), ["nm", unit(-9)], ["km", unit(3)], ["in", unit(0, 0.0254)], ["mil", unit(-3, 0.0254)]],
  area: () => lengths("2", 2),
  time: () => [...prefixed("s").slice(0, 7), ["min", unit(0, 60)], ["h", unit(0, 3600)], ["d", unit(0, 86400)]],
  frequency: () => prefixed("Hz"),
  angle: () => [["rad", unit(0)], ...["°", "deg"].map((symbol): Units[number] => [symbol, unit(0, Math.PI / 180)])],
  voltage: () => prefixed("V"),
  field: () => per(prefixed("V"), lengths()),
  conductivity: () => [...per(prefixed("S"), lengths()), ["A/Vm", unit(0)]],
  permittivity: () => [...per(prefixed("F"), lengths()), ["As/Vm", unit(0)]],
  currentDensity: () => per(prefixed("A"), lengths("2", 2)),
  energy: () => prefixed("J"),
  power: () => prefixed("W"),
  temperature: () => [["K", unit(0)], ...["°C", "degC"].map((symbol): Units[number] => [symbol, unit(0, 1, 273.15)])],
  charge: () => prefixed("C"),
  current: () => prefixed("A"),
  capacitance: () => prefixed("F"),
  thermalConductivity: () => perKelvin(per(prefixed("W"), lengths())),
  heatCapacity: () => perKelvin(per(prefixed("J"), lengths("3", 3))),
  heatTransfer: () => perKelvin(per(prefixed("W"), lengths("2", 2))),
  heatFlux: () => per(prefixed("W"), lengths("2", 2)),
  pressure: () => [
    ...prefixed("Pa"),
    ["hPa", unit(2)],
    ["bar", unit(5)],
    ["mbar", unit(2)],
    ["atm", unit(0, 101325)],
    ...["Torr", "mmHg"].map((symbol): Units[number] => [symbol, unit(0, 101325 / 760)]),
    ["psi", unit(0, 6894.757293168)],
  ],
  perKelvin: () => ["1/K", "/K", "1/°C", "/°C"].map((symbol) => [symbol, unit(0)]),
  activationEnergy: () => [
    ["eV", unit(0, 1.602176634e-19)],
    ["meV", unit(-3, 1.602176634e-19)],
    ["J/mol", unit(0, 1 / AVOGADRO)],
    ["kJ/mol", unit(3, 1 / AVOGADRO)],
    ["J", unit(0)],
  ],
};

/** The units that engineers read, smallest first. The one to suggest is marked by a star. */
const CUSTOMARY: Record<NamedDimension, string> = {
  number: "*",
  length: "*mm",
  area: "*cm²",
  time: "ns *µs ms s min h",
  frequency: "*Hz kHz MHz",
  angle: "*°",
  voltage: "mV V *kV",
  field: "V/m V/mm *kV/mm",
  conductivity: "*S/m",
  permittivity: "*pF/m F/m",
  currentDensity: "*A/m²",
  energy: "nJ µJ *mJ J kJ MJ",
  power: "µW mW *W kW MW",
  temperature: "*°C",
  charge: "pC nC *µC mC C",
  current: "pA nA µA *mA A kA",
  capacitance: "*pF nF µF F",
  thermalConductivity: "*W/(m·K)",
  heatCapacity: "*MJ/(m³·K)",
  heatTransfer: "*W/(m²·K)",
  heatFlux: "*W/m²",
  pressure: "*bar",
  perKelvin: "*1/K",
  activationEnergy: "*eV",
};

const customaryOf = (dimension: Dimension): string =>
  CUSTOMARY[dimension as NamedDimension] ?? `*${compoundSymbolOf(dimension)}`;

const tables: Partial<Record<Dimension, Map<string, Unit>>> = {};

function unitsOf(dimension: Dimension): Map<string, Unit> {
  tables[dimension] ??= new Map(BUILDERS[dimension as NamedDimension]?.());
  return tables[dimension];
}

/** One spelling for µ, μ and u, for m², m^2 and m2, and for "S m-1". Letter case is left alone. */
function normalized(symbol: string): string {
  return symbol
    .replace(/º/g, "°")
    .normalize("NFKC")
    .replace(/−/g, "-")
    .replace(/[\s·⋅*.]+([^\s·⋅*.^-]+)\^?-([123])/g, (_, name, power) => `/${name}${power === "1" ? "" : power}`)
    .replace(/[\s^()·⋅*]|\.(?=K)/g, "")
    .replace(/(^|\/)[uμ]/g, "$1µ");
}

export function findUnit(symbol: string, dimension: Dimension): Unit | undefined {
  if (symbol === "") return unit(0);
  if (!compoundSymbolOf(dimension)) return unitsOf(dimension).get(normalized(symbol));
  const compound = compoundUnitOf(symbol);
  return compound && areSameExponents(compound.exponents, exponentsOf(dimension)) ? compound : undefined;
}

/** The units that a symbol would be if letter case did not count. */
export function unitsInOtherCase(symbol: string, dimension: Dimension): string[] {
  const lower = normalized(symbol.toLowerCase());
  return [...unitsOf(dimension).keys()].filter((known) => known.toLowerCase() === lower);
}

let lowerCaseUnits: Set<string> | undefined;

/** Whether a symbol is a unit of anything, in any letter case. */
export function resemblesUnit(symbol: string): boolean {
  lowerCaseUnits ??= new Set(
    (Object.keys(BUILDERS) as Dimension[]).flatMap((own) =>
      [...unitsOf(own).keys()].map((known) => known.toLowerCase()),
    ),
  );
  return (
    symbol === "" ||
    lowerCaseUnits.has(normalized(symbol).toLowerCase()) ||
    lowerCaseUnits.has(normalized(symbol.toLowerCase()))
  );
}

export function usualUnit(dimension: Dimension): string {
  return (customaryOf(dimension).split("*")[1] ?? "").split(" ")[0];
}

function shifted(value: number, power: number): number {
  const [mantissa, exponent] = value.toExponential().split("e");
  return Number.isFinite(value) ? Number(`${mantissa}e${Number(exponent) + power}`) : value;
}

export function toSi(value: number, { power, factor, offset }: Unit): number {
  return shifted(value, power) * factor + offset;
}

export interface DisplayUnit {
  symbol: string;
  from(si: number): number;
}

/** The customary unit in which `typical` reads best. */
export function displayUnit(dimension: Dimension, typical: number): DisplayUnit {
  const symbols = customaryOf(dimension).replace("*", "").split(" ");
  const within = (symbol: string): DisplayUnit => {
    const { power, factor, offset } = findUnit(symbol, dimension) as Unit;
    return { symbol, from: (si) => shifted((si - offset) / factor, -power) };
  };
  if (!(Math.abs(typical) > 0)) return within(usualUnit(dimension));
  const least = dimension === "field" ? 0.01 : dimension === "time" && typical > 1 ? 3 : 1;
  return within(symbols.findLast((symbol) => Math.abs(within(symbol).from(typical)) >= least) ?? symbols[0]);
}

export function formatNumber(value: number, digits: number = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

export function formatValue(value: number, dimension: Dimension, digits: number = 4): string {
  const { symbol, from } = displayUnit(dimension, value);
  return `${formatNumber(from(value), digits)} ${symbol}`.trim();
}

/** A share as a percentage, such as "+1.2%". */
export function formatPercent(share: number, signed: boolean = false): string {
  return Number.isFinite(share) ? `${signed && share > 0 ? "+" : ""}${formatNumber(100 * share, 3)}%` : "–";
}

export function siUnit(dimension: Dimension): string {
  const isSi = ({ power, factor, offset }: Unit): boolean => power === 0 && factor === 1 && offset === 0;
  const symbols = [...unitsOf(dimension)].filter(([, known]) => isSi(known)).map(([symbol]) => symbol);
  return symbols.sort((a, b) => a.length - b.length)[0] ?? compoundSymbolOf(dimension) ?? "";
}
