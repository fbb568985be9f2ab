import { expect, test } from "vitest";
import { parseAmount } from "../../src/base/amount.ts";
import { formatDigits, formatEstimated, formatSupported } from "../../src/base/digits.ts";
import { findUnit, resemblesUnit } from "../../src/base/units.ts";

test.each([
  [Infinity, "length", 'must be a length, such as "2.5 mm"'],
  [[3], "number", 'must be a plain number, such as "2.5"'],
  ["1e308 kV", "voltage", 'must be a voltage, such as "2.5 kV"'],
  ["1.2.3 V", "voltage", 'must be a voltage, such as "2.5 kV"'],
  ["10 000 V", "voltage", '"10 000 V" has a space in its number. Remove it'],
  ["3 mv", "voltage", '"mv" is not a unit, because letter case matters. Write mV or MV'],
  ["3 V", "area", '"V" is not a unit of area. Use one such as cm²'],
  ["3 V", "number", '"V" is not a unit of plain number. Leave it out'],
  ["3 ks", "time", '"ks" is not a unit of time. Use one such as µs'],
])("%j is no %s: %s", (raw, dimension, fault) => expect(parseAmount(raw, dimension)).toEqual({ fault }));

test.each([
  [" 0.7 kV/mm ", "field", 7e5],
  ["1.1 µs", "time", 1.1e-6],
  ["2 h", "time", 7200],
  ["–,5e1 MV", "voltage", -5e6],
  ["7%", "number", 0.07],
  ["1 ºC", "temperature", 274.15],
  ["2 kW/m.K", "thermalConductivity", 2e3],
  ["3 W/mm/K", "thermalConductivity", 3e3],
  ["3 mW·cm^−2", "heatFlux", 30],
  ["4 kV/um", "field", 4e9],
  ["2 eV", "activationEnergy", 2 * 1.602176634e-19],
])("%j is exactly the %s %d", (raw, dimension, value) =>
  expect(parseAmount(raw, dimension)).toEqual({ value, bare: false }),
);

test("a number is bare, and a symbol resembles a unit in any letter case", () => {
  expect(parseAmount(-3, "length")).toEqual({ value: -3, bare: true });
  expect([...["KV/MM", "US", "apples"].map(resemblesUnit), findUnit("KV", "voltage")]).toEqual([
    true,
    true,
    false,
    undefined,
  ]);
});

test("a value without a known error is written plainly, and a temperature's error is a difference", () => {
  for (const format of [formatEstimated, formatSupported])
    expect([undefined, Infinity, Number.NaN].map((error) => format({ value: 12346, error }, "voltage"))).toEqual([
      "12.35 kV",
      "12.35 kV",
      "12.35 kV",
    ]);
  expect(formatEstimated({ value: 273.15, error: 0 }, "temperature")).toBe("0.00 °C ± 0.01 K");
  expect(formatSupported({ value: 273.6512, error: 1e-6 }, "temperature")).toBe("0.50 °C");
  expect([
    formatDigits(0, 1),
    formatDigits(Infinity),
    formatDigits(1.2345, Number.NaN, 2),
    formatDigits(123456, 300),
    formatDigits(0.00012, 1e-5),
  ]).toEqual(["0", "Infinity", "1.2", "123500", "1.2e-4"]);
});
