import { expect, test } from "vitest";
import { formatEstimated, formatSupported } from "../../src/base/digits.ts";

test.each([
  [12.3412e6, 0.0412e6, "field", "12.34 ± 0.05 kV/mm", "12.34 kV/mm"],
  [12.3412e6, 0.07e6, "field", "12.34 ± 0.07 kV/mm", "12.34 kV/mm"],
  [12.3412e6, 0.121e6, "field", "12.34 ± 0.13 kV/mm", "12.3 kV/mm"],
  [2.1e6, 0.096e6, "field", "2.10 ± 0.10 kV/mm", "2.10 kV/mm"],
  [1.234, 0.004, "energy", "1.234 ± 0.004 J", "1.234 J"],
  [-0.8765, 0.31, "energy", "-900 ± 400 mJ", "-900 mJ"],
  [1.23456, 1e-12, "energy", "1.235 ± 0.001 J", "1.235 J"],
  [1.23456, 0, "energy", "1.235 ± 0.001 J", "1.235 J"],
  [0, 0, "energy", "0 ± 0 mJ", "0 mJ"],
  [-3e-12, 4.2e-8, "current", "0 ± 50 nA", "0 ± 50 nA"],
  [2.8333e-12, 4.1e-14, "conductivity", "(2.83 ± 0.05)e-12 S/m", "2.83e-12 S/m"],
  [1.5432, 0.021, "number", "1.543 ± 0.021", "1.54"],
  [358.37, 0.33, "temperature", "85.2 °C ± 0.4 K", "85.2 °C"],
  [273.15001, 1e-9, "temperature", "0.00 °C ± 0.01 K", "0.00 °C"],
  [275.4, 4.5, "temperature", "2 °C ± 5 K", "2 °C"],
  [12.3412e6, undefined, "field", "12.34 kV/mm", "12.34 kV/mm"],
  [12.3412e6, null, "field", "12.34 kV/mm", "12.34 kV/mm"],
])("%d ± %s as a %s is %s, or %s", (value, error, dimension, stated, rounded) => {
  expect(formatEstimated({ value, error }, dimension)).toBe(stated);
  expect(formatSupported({ value, error }, dimension)).toBe(rounded);
});

test("at any size, the error shown is no less than the error, and covers the value's rounding", () => {
  for (let k = 0; k < 500; k++) {
    const value = Math.sin(k) * 10 ** ((k % 23) - 11);
    const error = Math.abs(value) * 10 ** (5 * Math.cos(7 * k) - 3) || 1;
    const text = formatEstimated({ value, error }, "number");
    const [, first, second, power = ""] = /^\(?(-?[\d.]+) ± ([\d.]+)(?:\)(e-?\d+))?$/.exec(text);
    const [shown, doubt] = [first, second].map((digits) => Number(digits + power));
    expect(doubt, text).toBeGreaterThanOrEqual(error * (1 - 1e-8));
    expect(doubt, text).toBeLessThanOrEqual(Math.max(1.34 * error, 1.2e-3 * Math.abs(value)));
    expect(Math.abs(shown - value), text).toBeLessThanOrEqual(0.5001 * doubt);
    expect(first.split(".")[1]?.length, text).toBe(second.split(".")[1]?.length);
  }
});
