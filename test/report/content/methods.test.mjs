import { describe, expect, test } from "vitest";
import { readJson, scratch } from "../../support/files.mjs";
import { curvesOf, near, reportOf, writeRun } from "../../support/reports.mjs";

const files = scratch();

describe("a validation", () => {
  const stored = readJson("test/samples/run-1-validate/result.json");
  const validated = (...passed) => {
    const checks = passed.map((own, i) => ({ name: `c${i}`, measured: 0.012345, target: "below 1", passed: own }));
    return reportOf(writeRun(files.fresh(), "validate", { ...stored, checks }));
  };

  test("counts the checks that fail", () => {
    expect(validated(true, true).headline).toEqual(["good", "All 2 checks pass."]);
    const { headline, text } = validated(true, false, true);
    expect(headline).toEqual(["bad", "1 of 3 checks FAIL."]);
    expect(text).toContain("c0 | 0.0123 | below 1 | passes\nc1 | 0.0123 | below 1 | FAILS\n");
  });

  test.each([
    ["resistor-potential", "potentialByPermittivity", 1, 1],
    ["resistor-energy", "energyByConductivity", 1, 1],
    ["resistor-potential-error", "potentialError", 1, 100],
    ["resistor-energy-error", "energyError", 1, 100],
    ["joint-error", "jointError", 1, 100],
    ["conductivity", "law", 1e-6, 1],
  ])("draws %s from %s", (name, key, xFactor, yFactor) => {
    const [{ x, y }] = stored.figures[key];
    expect(validated().figures[name].series[0]).toMatchObject({
      x: near(x.map((value) => value * xFactor)),
      y: near(y.map((value) => value * yFactor)),
    });
  });

  test("has a guide line of first order", () => {
    const { x, y } = validated().figures["joint-error"].series.at(-1);
    expect(y[0] / y[1]).toEqual(near(x[1] / x[0]));
  });
});

describe("a fit", () => {
  const law = (field) => (1e-10 * (1 + 100 ** (field / 1e6 - 1))) / (1 + 100 ** (field / 1e6 - 3));
  const parameters = {
    a1: { value: 1e-10, determined: true, factor: 1.05 },
    a2: { value: 1e6, determined: true, factor: 1.002 },
    a3: { value: 3e6, determined: false },
    a4: { value: 100, determined: true, factor: 1.5 },
  };
  const measured = { label: "measured", x: [1e6, 2e6], y: [1.1 * law(1e6), 0.8 * law(2e6)] };
  const fitted = (changes) =>
    reportOf(writeRun(files.fresh(), "fit", { parameters, residual: Math.log(1.25), measured, ...changes }));

  test("gives each parameter with its unit and its uncertainty, and a line to paste", () => {
    const { headline, table, text } = fitted();
    expect(headline).toEqual(["good", "The law meets 2 points to a typical 25%."]);
    expect(table("Parameter").slice(1)).toEqual([
      ["a1", "1e-10 S/m", "± 5%"],
      ["a2", "1 kV/mm", "± 0.2%"],
      ["a3", "3 kV/mm", "UNDETERMINED"],
      ["a4", "100", "± 50%"],
    ]);
    expect(text).toContain("conductivity: { law: fgm, a1: 1e-10 S/m, a2: 1 kV/mm, a3: 3 kV/mm, a4: 100 }\n");
    expect(fitted({ status: "undetermined" }).headline[0]).toBeUndefined();
  });

  test.each([true, false])("offers a thermal law only if its energy is determined: %s", (determined) => {
    const activationEnergy = { value: 0.8 * 1.602176634e-19, determined };
    const { text } = fitted({ parameters: { ...parameters, activationEnergy } });
    expect(text.includes("thermal: { law: arrhenius, activationEnergy: 0.8 eV }")).toBe(determined);
  });

  test("draws the law up to the highest field, and by how much each point lies above it", () => {
    const { figures } = fitted();
    const [line, points] = figures.fit.series;
    expect([line.x[0], line.x.at(-1), points.x, points.y]).toEqual([0, 2, [1, 2], measured.y]);
    expect(line.y).toEqual(near(line.x.map((field) => law(1e6 * field))));
    expect(curvesOf(figures["fit-residuals"])).toEqual([["measured over fit", [1, 2], [10, -20]]]);
  });
});
