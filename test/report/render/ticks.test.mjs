import { expect, test } from "vitest";
import { tickLabel, ticksBetween } from "../../../src/report/render/ticks.ts";

test.each([
  [0, "0"],
  [0.1 + 0.2, "0.3"],
  [-0.001, "−0.001"],
  [99999, "99999"],
  [1e5, "10⁵"],
  [5e-4, "5·10⁻⁴"],
  [-2.5e12, "−2.5·10¹²"],
])("%d is labelled %s", (value, label) => expect(tickLabel(value)).toBe(label));

test.each([
  [[0, 1, 5], "0 0.2 0.4 0.6 0.8 1"],
  [[1, 100, 2], "50 100"],
  [[1, 3, 4, true], "1 1.5 2 2.5 3"],
  [[1, 60, 7, true], "1 2 5 10 20 50"],
  [[2, 300, 3, true], "3 10 30 100 300"],
  [[0.01, 100, 7, true], "0.01 0.1 1 10 100"],
  [[1e-3, 1e5, 4, true], "0.01 1 100 10000"],
])("the ticks for %j are %s", (range, ticks) => expect(ticksBetween(...range).join(" ")).toBe(ticks));
