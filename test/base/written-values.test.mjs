import { expect, test } from "vitest";
import { parseAmount } from "../../src/base/amount.ts";
import { formatDigits, formatEstimated, formatSupported } from "../../src/base/digits.ts";
import { formatNumber, formatPercent, formatValue } from "../../src/base/units.ts";

test.each([
  [-12.348, 0.071, "number", "-12.35 ± 0.08"],
  [12.3, 0.07, "number", "12.30 ± 0.07"],
  [12.34, 0.21, "number", "12.34 ± 0.21"],
  [12.34, 0.3, "number", "12.3 ± 0.3"],
  [12.3412, 1e-9, "number", "12.34 ± 0.01"],
  [-2.5e-5, 4e-7, "number", "(-2.50 ± 0.04)e-5"],
  [20, 4000, "voltage", "0 ± 4 kV"],
  [273.6512, 1e-6, "temperature", "0.50 °C ± 0.01 K"],
  [0, 0, "power", "0 ± 0 W"],
])("%d ± %d as a %s reads %s", (value, error, dimension, text) => {
  expect(formatEstimated({ value, error }, dimension)).toBe(text);
});

test("supported digits end at the error's first, and a value without any gets its ±", () => {
  expect(formatSupported({ value: -12340, error: 200 }, "voltage")).toBe("-12.3 kV");
  expect(formatSupported({ value: -1, error: 4 }, "voltage")).toBe("-1 ± 4 V");
  expect(formatSupported({ value: 358.39, error: 2 }, "temperature")).toBe("85 °C");
  expect([formatDigits(-0.034, 5), formatDigits(1234567), formatDigits(0.001234)]).toEqual([
    "-0.03",
    "1.235e6",
    "0.001234",
  ]);
});

test.each([
  [-2500, "voltage", "-2.5 kV"],
  [1e-5, "voltage", "0.01 mV"],
  [0, "voltage", "0 kV"],
  [120, "time", "120 s"],
  [180, "time", "3 min"],
  [7200, "time", "120 min"],
  [0.5, "time", "500 ms"],
  [2e4, "field", "0.02 kV/mm"],
  [5e3, "field", "5 V/mm"],
  [263.15, "temperature", "-10 °C"],
])("%d as a %s reads %s", (value, dimension, text) => {
  expect(formatValue(value, dimension)).toBe(text);
});

test("powers of ten and signs appear where they help", () => {
  expect([-999999, 999900, 0.001, -0.00099].map((value) => formatNumber(value))).toEqual([
    "-1e6",
    "999900",
    "0.001",
    "-9.9e-4",
  ]);
  expect([0.01234, 0, -0.5, Infinity].map((share) => formatPercent(share, true))).toEqual([
    "+1.23%",
    "0%",
    "-50%",
    "–",
  ]);
});

test.each([
  ["2 mil", "length", 5.08e-5],
  ["2 in", "length", 0.0508],
  ["3 cm²", "area", 3e-4],
  ["2 d", "time", 172800],
  ["90 deg", "angle", Math.PI / 2],
  ["−40 °C", "temperature", 233.15],
  ["3 mA/cm^2", "currentDensity", 30],
  ["2 J/(cm³·K)", "heatCapacity", 2e6],
  ["96.485332 kJ/mol", "activationEnergy", 1.602176634e-19],
  ["500 meV", "activationEnergy", 8.01088317e-20],
  ["0,125 uS cm-1", "conductivity", 1.25e-5],
  ["5 1/K", "perKelvin", 5],
])("%s is a %s of %d", (text, dimension, value) => {
  expect(parseAmount(text, dimension).value / value).toBeCloseTo(1, 7);
});

test("a comma that may part thousands is refused at either sign", () => {
  expect(parseAmount("-1,500 V", "voltage").fault).toBe('"-1,500" is ambiguous. Write -1.500 or -1500');
  expect(["1,500e3", "1234,500"].map((text) => parseAmount(text, "voltage"))).toEqual([
    { value: 1500, bare: true },
    { value: 1234.5, bare: true },
  ]);
});
