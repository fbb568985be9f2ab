import { expect, test } from "vitest";
import { levelAt, turnsOf } from "../../../src/device/waveforms/cycle.ts";
import { waveforms } from "../../../src/device/waveforms/index.ts";
import { near } from "../../support/reports.mjs";

test.each([
  ["reversal", { from: 6, duration: 4, start: 1 }, [0, 1, 2, 5, 9], [6, 6, 3, -6, -6]],
  ["sine", { amplitude: 2, frequency: 0.25, phase: Math.PI / 6 }, [0, 1, 2], [1, Math.sqrt(3), -1]],
  ["pulses", { amplitude: 8, frequency: 0.1, rise: 2, duty: 0.3 }, [1, 3, 4.5, 7, 20.5], [4, 8, 2, 0, 2]],
  ["doubleExponential", { amplitude: 4, tau1: 1, tau2: 2, start: 3 }, [2, 3, 3 + 2 * Math.LN2], [0, 0, 2]],
])("%s follows its formula", (name, settings, times, voltages) => {
  expect(times.map(waveforms[name].create(settings).voltage)).toEqual(near(voltages));
});

test.each([
  ["pulses", { frequency: 1, rise: 0.1, duty: 1 }, "duty"],
  ["pulses", { frequency: 1, rise: 0.3, duty: 0.2 }, "rise"],
  ["pulses", { frequency: 1, rise: 0.3, duty: 0.8 }, "rise"],
  ["pulses", { frequency: 1, rise: 0.5, duty: 0.5 }, undefined],
  ["doubleExponential", { tau1: 2, tau2: 2 }, "tau2"],
])("%s with %j is faulted for its %s", (name, settings, key) => {
  expect(waveforms[name].fault(settings)?.[0]).toBe(key);
});

test("a load cycle holds its ends or, with a period, ramps back to its first point", () => {
  const points = [
    [2, 10],
    [4, 30],
  ];
  const times = [0, 3, 6, 11];
  expect(times.map((time) => levelAt({ points }, time))).toEqual([10, 20, 30, 30]);
  expect(times.map((time) => levelAt({ points, period: 6 }, time))).toEqual([20, 20, 20, 25]);
  expect(turnsOf({ points, period: 6 }, 11, 100).filter((time) => time > 0)).toEqual([2, 4, 8, 10]);
  expect([turnsOf({ points }, 11, 100), turnsOf(5, 11, 100)]).toEqual([[2, 4], []]);
});
