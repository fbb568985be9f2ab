import { expect, test } from "vitest";
import { checkOptimizable, defaultOptimizer } from "../../../src/design/commands/optimize.ts";
import { checkDifferentiable } from "../../../src/design/commands/sensitivity.ts";
import { refusalOf } from "../../support/refusal.mjs";

const source = { describe: (faults) => faults.map(({ path, message }) => `${path.join(".")}: ${message}`) };

test("a start may lie on a bound of either sign within rounding, but not beyond it", () => {
  const check = (min, start, max) => () =>
    checkOptimizable({ source, terms: [{}], variables: [{ group: "k", dimension: "number", min, start, max }] });
  for (const sign of [1, -1]) {
    const [min, max] = [3 * sign - 1, 3 * sign + 1];
    for (const start of [min - 1e-12, max + 1e-12]) expect(check(min, start, max)).not.toThrow();
    for (const start of [min - 0.01, max + 0.01])
      expect(refusalOf(check(min, start, max))).toContain(`variables.k: starts at ${start.toFixed(2)}, outside`);
  }
});

const [law, dimension] = ["law", "dimension"].map((kind) => ({ parameter: { kind } }));
test.each([
  ["bounds alone", {}, false, "lbfgsb"],
  ["a maximum", { terms: [{ quantity: "peak", cases: ["a"] }] }, false, "sqp"],
  ["tolerances", {}, true, "sqp"],
  ["a limit", { limits: [{}] }, false, "sqp"],
  ["one term over two cases", { terms: [{ cases: ["a"] }, { cases: ["a", "b"] }] }, false, "sqp"],
  ["a dimension on a mesh that is renewed", { cases: { a: { morphs: true } } }, false, "sqp"],
  ["materials on such a mesh", { cases: { a: { morphs: true } }, variables: [law] }, false, "lbfgsb"],
])("the optimizer for %s", (_, changes, robust, optimizer) => {
  const quantities = { loss: {}, peak: { maximum: true } };
  const study = {
    quantities,
    limits: [],
    terms: [{ quantity: "loss", cases: ["a"] }],
    cases: { a: {} },
    variables: [law, dimension],
    ...changes,
  };
  expect(defaultOptimizer(study, robust)).toBe(optimizer);
});

test("one load case that the continuous adjoint is not defined for is enough to refuse it", () => {
  const plain = { time: { end: 1, scheme: "euler" }, device: {} };
  const beside = (other) => () =>
    checkDifferentiable({ source, variables: [law], cases: { plain, other: { ...plain, ...other } } }, "continuous");
  expect(beside({ time: { end: 0, scheme: "sdirk2", start: "dc" } })).not.toThrow();
  expect(refusalOf(beside({ time: { end: 1, scheme: "sdirk2" } }))).toMatch(/^time: .*implicit Euler/);
  expect(refusalOf(beside({ time: { ...plain.time, start: "periodic" } }))).toMatch(/DC start without heat/);
  expect(refusalOf(beside({ device: { heat: {} } }))).toMatch(/DC start without heat/);
});
