import { expect, test } from "vitest";
import { parseAmount } from "../../src/base/amount.ts";
import { formatPercent, formatValue, siUnit } from "../../src/base/units.ts";
import { near } from "../support/reports.mjs";

test.each([
  ["1 in", "length", 0.0254],
  ["1000 mil", "length", 0.0254],
  ["3 nm", "length", 3e-9],
  ["3 km", "length", 3e3],
  ["3 cm²", "area", 3e-4],
  ["2 min", "time", 120],
  ["2 d", "time", 172800],
  ["90°", "angle", Math.PI / 2],
  ["1 GHz", "frequency", 1e9],
  ["4 fS/cm", "conductivity", 4e-13],
  ["4 pF/m", "permittivity", 4e-12],
  ["-40 degC", "temperature", 233.15],
  ["2 J/(cm³·K)", "heatCapacity", 2e6],
  ["2 mW/(cm²·K)", "heatTransfer", 20],
  ["2 W m-1 K-1", "thermalConductivity", 2],
  ["1000 meV", "activationEnergy", 1.602176634e-19],
  ["96.485332 kJ/mol", "activationEnergy", 1.602176634e-19],
  ["96485.332 J/mol", "activationEnergy", 1.602176634e-19],
])("%s is a %s of %d in SI", (text, dimension, value) => {
  expect(parseAmount(text, dimension)).toEqual({ value: near(value, 1e-7), bare: false });
});

test.each([
  [0, "voltage", "0 kV"],
  [999, "voltage", "999 V"],
  [-1000, "voltage", "-1 kV"],
  [1e-5, "voltage", "0.01 mV"],
  [1e4, "field", "0.01 kV/mm"],
  [9e3, "field", "9 V/mm"],
  [0.5, "time", "500 ms"],
  [120, "time", "120 s"],
  [7200, "time", "120 min"],
  [10800, "time", "3 h"],
  [300, "temperature", "26.85 °C"],
  [1234567, "number", "1.235e6"],
  [0.001, "number", "0.001"],
  [0.00099, "number", "9.9e-4"],
])("%d as a %s reads %s", (value, dimension, text) => expect(formatValue(value, dimension)).toBe(text));

test("a percentage has three digits, and a plus sign on request", () => {
  const shown = [[0.012345], [0.5, true], [-0.5, true], [0, true], [Number.NaN]].map((own) => formatPercent(...own));
  expect(shown).toEqual(["1.23%", "+50%", "-50%", "0%", "–"]);
});

test("SI units have no prefix and no offset", () => {
  expect(["field", "temperature", "time", "angle", "number"].map(siUnit)).toEqual(["V/m", "K", "s", "rad", ""]);
});
