import { expect, onTestFinished, test, vi } from "vitest";
import { crossoverOf, decisiveAmong } from "../../../src/design/cost/crossover.ts";
import { differencedIn, modelFor, timeMethods } from "../../../src/design/cost/gradient-cost.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

test("differences are taken in the variable that moves the first quantity most, in either direction", () => {
  expect(differencedIn({ first: [5, -2, 1], second: [99, 0, 0] }, [1, 10, 10])).toBe(1);
});

test("a switching field is spread before any other variable, along its region's longer side", () => {
  const lower = { conductivity: { law: "fgm", a1: 3, a2: 1e6, a3: 2e6, a4: 100 }, relativePermittivity: 2 };
  const study = layersWith({
    materials: { upper: { conductivity: 1, relativePermittivity: 2 }, lower },
    variables: {
      sigma: { path: "materials.upper.conductivity", min: 0.1, max: 3 },
      a2: { path: "materials.lower.conductivity.a2", min: 5e5, max: 15e5 },
    },
  });
  const modelOf = (series, quantities) =>
    modelFor(study, { loadCase: "", grid: [0] }, { series, variables: 3, quantities });
  const { problem } = modelOf("variables", 1);
  expect(problem.device.materials.lower.conductivity.parameters.a2).toEqual({ axis: 0, values: [1e6, 1e6, 1e6] });
  expect([Object.keys(problem.quantities), study.cases[""].device.materials.lower.conductivity.parameters.a2]).toEqual([
    ["power"],
    1e6,
  ]);
  const probes = Object.values(modelOf("quantities", 4).problem.quantities).map(({ values }) => values.point);
  expect(new Set(probes.filter(([, y]) => y < 0.5).map(String)).size).toBe(4);
});

test("the crossover is the median of the turns that all decisive sizes have had", () => {
  const sizes = [8, 16].map((variables) => ({ variables, ratios: [9, 14, 10].map((meeting) => variables / meeting) }));
  sizes[0].ratios.push(0.8);
  expect(crossoverOf(sizes).crossover).toBeCloseTo(10, 9);
});

test("the last size at which the direct method wins decides, not the first", () => {
  const sizes = [0.1, 9, 0.1, 9, 9].map((ratio, variables) => ({ variables, ratios: [ratio] }));
  expect(decisiveAmong(sizes).map(({ variables }) => variables)).toEqual([2, 3]);
});

test("without a variable the first permittivity is spread, and probes are read at the end", () => {
  const study = layersWith({ variables: {}, time: { end: 3, steps: 1 } });
  const { parameters, start, problem } = modelFor(
    study,
    { loadCase: "", grid: [0, 3] },
    { series: "quantities", variables: 2, quantities: 1 },
  );
  expect(parameters).toEqual(
    [0, 1].map((index) => ({ kind: "law", region: "upper", side: "permittivity", name: "value", index })),
  );
  expect([start, Object.values(problem.quantities)[0].values.at]).toEqual([[2, 2], 3]);
});

test("each method is charged its own time and work, and the difference is taken where the adjoint saw most", () => {
  const variables = Object.fromEntries(
    ["upper", "lower"].map((name) => [name, { path: `materials.${name}.conductivity`, min: 1, max: 9 }]),
  );
  const model = modelFor(layersWith({ variables }), { loadCase: "", grid: [0] }, { series: "own" });
  let clock = 0;
  const now = vi.spyOn(performance, "now").mockImplementation(() => (clock += 500));
  onTestFinished(() => now.mockRestore());
  const { forward, adjoint, direct, fd } = timeMethods(model, ["adjoint", "direct", "fd"], [0.1, 3]);
  expect([adjoint, direct, fd].map(({ gradients }) => gradients.power)).toEqual([
    near([72, 8]),
    near([72, 8]),
    near([8], 1e-4),
  ]);
  expect([forward, adjoint, direct, fd].map(({ seconds }) => seconds)).toEqual([0.5, 0.5, 0.5, 0.5]);
  expect([forward.factorizations > 0, adjoint.factorizations, direct.solves]).toEqual([
    true,
    0,
    timeMethods(model, ["direct"]).direct.solves,
  ]);
});
