import { formatNumber, formatPercent, formatValue } from "../../base/units.js";
import { extent, linearSpace, mapValues } from "../../base/vectors.js";
import { fgm } from "../../device/materials/fgm.js";
import { sampleLaw } from "../../device/materials/laws.js";
import type { Series, ValidateResult } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, type Chart, type ChartAxis, type ChartSeries, type Section, say, table } from "../document.js";
import { axisFor, guideLine, warningBlocks } from "./wording.js";

export function validateAnswer({ result }: StoredRun<"validate">): Block[] {
  const failed = result.checks.filter(({ passed }) => !passed).length;
  return [
    failed === 0
      ? say(`All ${result.checks.length} checks pass.`, "good")
      : say(`${failed} of ${result.checks.length} checks FAIL.`, "bad"),
    ...table(
      ["Check", "Measured", "Target", "Result"],
      result.checks.map(({ name, measured, target, passed }) => [
        name,
        formatNumber(measured, 3),
        target,
        passed ? "passes" : "FAILS",
      ]),
    ),
    say(
      `The gradients are those of Ruppert, Späck-Leigsnering, Buschbaum and De Gersem, arXiv:2211.08117. "Continuous" is their scheme and "discrete" is fieldgrade's default. The paper gives neither the joint's dimensions nor its linear materials, so those are our own. The joint has ${result.nodes} nodes.`,
    ),
  ];
}

function measurementSections(measurements: ValidateResult["measurements"]): Section[] {
  if (!measurements) return [];
  const inTurn = (series: Series[], factor: number): ChartSeries[] =>
    series.map(({ label, x, y }, i) => ({
      label,
      x: x.map((length) => 1e3 * length),
      y: y.map((value) => factor * value),
      style: i % 2 ? "line" : "hollow",
      colour: i >> 1,
    }));
  const blocks: Block[] = [
    say(
      "The streamer criterion in air at 25 °C and 760 mmHg, with nothing fitted. The spheres' breakdown was measured for the AIEE's standard, and Peek's law sums up his measured corona on wires. No joint has been compared with a measurement.",
    ),
    {
      kind: "chart",
      name: "sphere-gaps",
      title: "Sphere gaps, by the spheres' diameter",
      x: { label: "gap (mm)", min: 0 },
      y: { label: "crest voltage (kV)", min: 0 },
      series: inTurn(measurements.sphereGaps, 1e-3),
    },
    {
      kind: "chart",
      name: "wires",
      title: "The onset of corona on a wire",
      x: { label: "radius (mm)", log: true },
      y: { label: "surface field (kV/mm)", min: 0 },
      series: inTurn(measurements.wires, 1e-6),
    },
  ];
  return [{ title: "Measured discharges", blocks }];
}

export function validateDetails({ result: { figures, measurements } }: StoredRun<"validate">): Section[] {
  const log = (label: string): ChartAxis => ({ label, log: true });
  const against = (name: string, title: string, x: string, y: string, series: Series[]): Chart => ({
    kind: "chart",
    name,
    title,
    x: log(x),
    y: log(y),
    series: series.map((curve, i) => ({ ...curve, style: (["line", "hollow", "points"] as const)[i] })),
  });
  const errors = (name: string, title: string, series: Series[]): Chart => {
    const { x, y } = series[0];
    const slope = guideLine(
      "first order",
      x,
      x.map((steps) => (50 * y[y.length - 1] * x[x.length - 1]) / steps),
    );
    const curves = series.map(
      (curve, i): ChartSeries => ({
        ...curve,
        y: curve.y.map((error) => 100 * error),
        style: i % 2 ? "hollow" : "both",
      }),
    );
    return {
      kind: "chart",
      name,
      title,
      x: log("time steps"),
      y: log("relative error (%)"),
      series: [...curves, slope],
    };
  };
  const field = axisFor("field strength", "field", figures.law[0].x);
  return [
    {
      title: "The layered resistor",
      blocks: [
        against(
          "resistor-potential",
          "dφ/dε1 against the closed form",
          "ε1 (F/m)",
          "dφ/dε1 (V·m/F)",
          figures.potentialByPermittivity,
        ),
        errors("resistor-potential-error", "Error of dφ/dε1", figures.potentialError),
        against(
          "resistor-energy",
          "dW/dσ1 against the closed form",
          "σ1 (S/m)",
          "dW/dσ1 (J·m/S)",
          figures.energyByConductivity,
        ),
        errors("resistor-energy-error", "Error of dW/dσ1", figures.energyError),
      ],
    },
    {
      title: "The cable joint",
      blocks: [
        {
          kind: "chart",
          name: "conductivity",
          title: "σ(E) for several a2",
          x: field,
          y: log("conductivity (S/m)"),
          series: figures.law.map((curve) => ({ ...curve, x: field.all(curve.x) })),
        },
        errors("joint-error", "Error against a time-converged direct solution", figures.jointError),
      ],
    },
    ...measurementSections(measurements),
  ];
}

export function fitAnswer({ result }: StoredRun<"fit">): Block[] {
  const show = (name: string, digits: number): string =>
    formatValue(
      result.parameters[name].value,
      ({ a1: "conductivity", a4: "number", activationEnergy: "activationEnergy" } as const)[name] ?? "field",
      digits,
    );
  const rows = Object.entries(result.parameters).map(([name, { factor }]) => [
    name,
    show(name, 4),
    factor === undefined ? "UNDETERMINED" : `± ${formatPercent(factor - 1)}`,
  ]);
  return [
    say(
      `The law meets ${result.measured.x.length} points to a typical ${formatPercent(Math.expm1(result.residual))}.`,
      result.status === "done" ? "good" : undefined,
    ),
    ...table(["Parameter", "Value", "Two standard deviations"], rows),
    {
      kind: "code",
      text: `conductivity: { law: fgm, ${Object.keys(fgm.settings)
        .map((name) => `${name}: ${show(name, 6)}`)
        .join(
          ", ",
        )} }${result.parameters.activationEnergy?.determined ? `\nthermal: { law: arrhenius, activationEnergy: ${show("activationEnergy", 6)} }` : ""}`,
    },
    ...warningBlocks(result.warnings),
  ];
}

export function fitDetails({ result: { measured, parameters } }: StoredRun<"fit">): Section[] {
  const x = axisFor("field strength", "field", measured.x);
  const law = mapValues(fgm.settings, (_, name) => parameters[name].value);
  const fields = linearSpace(0, extent(measured.x)[1], 160);
  const fitted = sampleLaw(fgm, law, measured.x).values;
  const series: ChartSeries[] = [
    { label: "fit", x: x.all(fields), y: [...sampleLaw(fgm, law, fields).values] },
    { ...measured, x: x.all(measured.x), style: "hollow" },
  ];
  const misses: ChartSeries = {
    label: "measured over fit",
    x: x.all(measured.x),
    y: measured.y.map((value, i) => 100 * (value / fitted[i] - 1)),
    style: "points",
  };
  const blocks: Chart[] = [
    {
      kind: "chart",
      name: "fit",
      title: "σ(E), measured and fitted",
      x,
      y: { label: "conductivity (S/m)", log: true },
      series,
    },
    {
      kind: "chart",
      name: "fit-residuals",
      title: "Residuals",
      x,
      y: { label: "measured over fit (%)" },
      series: [misses],
    },
  ];
  return [{ title: "The fit", blocks }];
}
