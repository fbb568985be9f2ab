import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { studyFromText } from "../../../src/design/study/load.ts";
import { curvePieces } from "../../../src/device/geometry/paths.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { maxTangentialField } from "../../../src/physics/quantities/max-tangential-field.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const studyOf = (tree) => studyFromText("study.yaml", JSON.stringify(tree));

/** A curve in a uniform field of 1 kV/mm along y. */
const drawn = (curve, window, more = {}) =>
  studyOf({
    geometry: parse(`
      unit: mm
      symmetry: planar
      refinement: 0.25
      dimensions: { ${more.variables ? "a: 3 mm" : ""} }
      curves:
        hv: [[0, 20], [20, 20]]
        ground: [[0, 0], [20, 0]]
        sides: [[[0, 0], [0, 20]], [[20, 0], [20, 20]]]
        s: ${curve}
      regions: { gas: [0.5, 0.5] }`),
    materials: { gas: { relativePermittivity: 1 } },
    electrodes: { hv: { dc: "20 kV" }, ground: { dc: 0 } },
    start: "electrostatic",
    quantities: { along: { type: "maxTangentialField", curve: "s", window: `${window} mm` } },
    ...more,
  });

describe("windows on a drawing", () => {
  const tee = "[[[10, 7], [10, 13]], [[10, 10], [12, 10]]]";

  test("a window passes a junction, and may be as long as the longest route", () => {
    const study = drawn(tee, 6);
    const { value, point } = new Model(study.cases[""], []).solve().readings.along;
    expect(study.warnings).toEqual([]);
    expect(relativeError(value, 1e6)).toBeLessThan(1e-9);
    expect(Math.hypot(point[0] - 0.01, point[1] - 0.01)).toBeLessThan(1e-9);
    expect(refusalOf(() => drawn(tee, 6.1))).toMatch(/must not exceed the curve's length, 6 mm/);
  });

  test("a short piece is measured over its own length, with a warning", () => {
    const study = drawn("[[[2, 2], [18, 2]], [[5, 5], [8, 9]]]", 8);
    expect(relativeError(new Model(study.cases[""], []).solve().readings.along.value, 0.8e6)).toBeLessThan(1e-9);
    expect(study.warnings).toEqual([expect.stringMatching(/along: "s" .* shorter than the window.* to 5 mm or less/)]);
  });

  test("the gradient by a dimension that moves a junction agrees with differences", () => {
    const study = drawn("[[[8, 8], [7 + a, 10], [11, 13]], [[7 + a, 10], [15, 11]]]", 5.3, {
      variables: { a: { path: "geometry.dimensions.a", min: "2 mm", max: "4 mm" } },
      minimize: { along: 1 },
    });
    const model = new Model(study.cases[""], [study.variables[0].parameter]);
    const solveAt = (a) => model.solve([a], { sharpness: 20 });
    const [gradient] = adjoint(solveAt(3.1e-3)).gradients.along;
    const [below, above] = [-1e-8, 1e-8].map((step) => solveAt(3.1e-3 + step).readings.along.smooth);
    expect(relativeError(gradient, (above - below) / 2e-8)).toBeLessThan(1e-5);
  });
});

/** Straight lines, each cut into `parts` sides, with no device around them. */
function wires(lines, parts = 1) {
  const numbers = new Map();
  const ends = parse(lines).flatMap((line) =>
    line.slice(1).flatMap((to, i) =>
      Array.from({ length: 2 * parts }, (_, k) => {
        const point = String(to.map((end, axis) => line[i][axis] + ((end - line[i][axis]) * ((k + 1) >> 1)) / parts));
        if (!numbers.has(point)) numbers.set(point, numbers.size);
        return numbers.get(point);
      }),
    ),
  );
  const coordinates = Float64Array.from([...numbers.keys()].flatMap((point) => point.split(",").map(Number)));
  const mesh = { coordinates, curves: new Map([["s", Int32Array.from(ends)]]) };
  const dofOf = [...numbers.values()];
  const sampled = (field) =>
    Float64Array.from(dofOf, (node) => field(coordinates[2 * node], coordinates[2 * node + 1]));
  const measure = (window, potential, sharpness = Infinity, xy = coordinates) => {
    const system = { coordinates: xy, device: { shape: { mesh } }, discretization: { dofOf } };
    const quantity = maxTangentialField.create({ curve: "s", window }, system, sharpness);
    const stage = { isStep: true, index: 0, time: 0 };
    const partials = { potential: potential.map(() => 0), nodes: xy.map(() => 0) };
    quantity.observe(stage, potential);
    quantity.differentiate(stage, potential, partials);
    return { ...quantity.read(), partials };
  };
  return { mesh, sampled, measure };
}

describe("windows on routes", () => {
  const shapes = {
    cross: "[[[0, -2], [0, 0], [0, 2]], [[-3, 0], [0, 0], [3, 0]]]",
    comb: "[[[0, 0], [0, 1], [0, 2], [0, 3], [0, 4]], [[0, 1], [1, 1]], [[0, 2], [1, 2]], [[0, 3], [1, 3]]]",
    lasso: "[[[0, -4], [0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]",
    bypass: "[[[0, -1], [0, 0], [0, 1], [0, 2]], [[0, 0], [2, 0], [2, 1], [0, 1]]]",
    eight: "[[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0], [-2, 0], [-2, -2], [0, -2], [0, 0]]]",
    hook: "[[[0, 0], [0, 3], [1, 3], [1, 0]], [[0, 0], [-9, 0]], [[0, 0], [0, -1]]]",
    apart: "[[[0, 0], [9, 0]], [[0, 1], [0, 2], [1, 2]]]",
    ring: "[[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]], [[0, 5], [20, 5]]]",
  };

  test.each([
    ["cross", 0.1, 1],
    ["cross", 3, 1],
    ["cross", 4.5, 4 / 4.5],
    ["cross", 7, 4 / 6],
    ["comb", 3.5, 1],
    ["lasso", 5, 1],
    ["lasso", 7.5, 4.5 / 7.5],
    ["bypass", 6.5, 3 / 6.5],
    ["eight", 5, 3 / 5],
    ["apart", 5, 1 / 2],
    ["ring", 5, 2 / 5],
    ["ring", 9, 0],
  ])(
    "in a unit field, the %s has the closed form for a window of %f, on long and short sides",
    (name, window, exact) => {
      for (const parts of [1, 16]) {
        const { sampled, measure } = wires(shapes[name], parts);
        expect(
          measure(
            window,
            sampled((_, y) => y),
          ).value,
        ).toBeCloseTo(exact, 12);
      }
    },
  );

  test("a window that overhangs a dead end does not set the maximum", () => {
    const { sampled, measure } = wires("[[[0, 0], [0, 3], [0, 9]], [[0, 3], [6, 3]]]", 3);
    // From the stem's end the potential rises by 3 and falls again, half as fast, along both arms.
    const potential = sampled((x, y) => (y < 3 ? y : 3 - (x + y - 3) / 2));
    expect(measure(5, potential).value).toBeCloseTo(0.5, 12);
  });

  test.each(Object.keys(shapes))("on the %s the p-norm has exact derivatives and no jumps", (name) => {
    const { mesh, sampled, measure } = wires(shapes[name], 2);
    const potential = sampled((x, y) => y + 0.37 * x + Math.sin(1.3 * x + 0.9 * y));
    const along = (values, step) => values.map((value, k) => value + step * Math.sin(7 * k * k + 1));
    const rate = (partials) => partials.reduce((sum, value, k) => sum + value * Math.sin(7 * k * k + 1), 0);
    const xy = along(mesh.coordinates, 0.03);
    for (const window of [0.2, 2.7, 5.3, 14]) {
      const { partials } = measure(window, potential, 6, xy);
      const difference = (at) => (at(1e-6).smooth - at(-1e-6).smooth) / 2e-6;
      expect(rate(partials.nodes)).toBeCloseTo(
        difference((h) => measure(window, potential, 6, along(xy, h))),
        6,
      );
      expect(rate(partials.potential)).toBeCloseTo(
        difference((h) => measure(window, along(potential, h), 6, xy)),
        6,
      );
    }
    // The sides are multiples of a half, so these windows end just short of nodes, and just past them.
    for (let window = 0.5; window <= 12; window += 0.5) {
      const [below, above] = [-1e-7, 1e-7].map((step) => measure(window + step, potential, 6).smooth);
      expect(above, `at ${window}`).toBeCloseTo(below, 5);
    }
  });

  test("a ladder with 2³⁰ routes in a window is measured", () => {
    const rail = (x) => Array.from({ length: 33 }, (_, y) => [x, y]);
    const rungs = rail(0).map(([, y]) => [0, 1].map((x) => [x, y]));
    const { mesh, sampled, measure } = wires(JSON.stringify([rail(0), rail(1), ...rungs]));
    expect(curvePieces(mesh, "s")).toHaveLength(1);
    expect(
      measure(
        31.5,
        sampled((_, y) => y),
      ).value,
    ).toBeCloseTo(1, 12);
  });
});

describe("capacitance", () => {
  const XLPE = { conductivity: 1e-15, relativePermittivity: 2.3 };
  const RUBBER = { conductivity: 5e-13, relativePermittivity: 2.9 };
  const layers = ({ a = XLPE, b = RUBBER, hv = { dc: "10 kV" }, ground = { dc: 0 }, at = 0, only, ...more }) =>
    studyOf({
      geometry: parse(`
        unit: mm
        symmetry: planar
        refinement: 0.25
        curves:
          hv: [[0, 10], [10, 10]]
          ground: [[0, 0], [10, 0]]
          interface: [[0, 5], [10, 5]]
          sides: [[[0, 0], [0, 10]], [[10, 0], [10, 10]]]
        regions: { a: [5, 8], b: [5, 2] }`),
      materials: { a, b },
      electrodes: { hv, ground },
      quantities: { fromHv: { type: "capacitance", electrode: "hv", at, cases: only } },
      ...more,
    });
  const both = (changes) => ({ a: { ...XLPE, ...changes }, b: { ...XLPE, ...changes } });
  const runTo = (at) => ({ at, time: { end: at, steps: 2 } });
  const thermal = { law: "exponential", coefficient: 0.1 };
  const sine = { amplitude: "10 kV", frequency: 50 };
  const periodic = { start: "periodic", at: 0.005, time: { end: 0.02, steps: 8 } };
  const switching = { law: "fgm", a1: 1e-12, a2: "0.3 kV/mm", a3: "0.9 kV/mm", a4: 1864 };

  test.each([
    ["unlike layers after DC", {}],
    ["unlike layers a minute after an electrostatic start", { start: "electrostatic", ...runTo(60) }],
    ["an impulse on DC", { hv: { dc: "10 kV", lightning: { crest: "10 kV" } }, ...runTo(2e-6) }],
    ["AC on DC", { hv: { dc: "10 kV", sine }, ...periodic }],
    ["a nonlinear material", both({ conductivity: { law: "exponential", base: 1e-15, field: "2 kV/mm" } })],
    ["a layer that has switched", { b: { ...RUBBER, conductivity: switching }, hv: { sine }, ...runTo(0.005) }],
    ["a graded material", both({ conductivity: { along: "y", values: [1e-15, 1e-14] } })],
    ["unlike temperatures", { ...both({ thermal }), temperature: { regions: { a: "70 °C" } } }],
    [
      "a heated material",
      {
        ...both({ thermal, thermalConductivity: 0.3 }),
        heat: { boundaries: { hv: { flux: 1000 }, ground: { temperature: 300 } } },
      },
    ],
  ])("warns of space charge in %s", (_, changes) => {
    expect(layers(changes).warnings).toEqual([expect.stringMatching(/fromHv: .*space charge.*start: electrostatic/)]);
  });

  test.each([
    ["one material", both({})],
    ["one material at one temperature", { ...both({ thermal }), temperature: "70 °C" }],
    ["layers of one ε/σ", { b: { conductivity: 2e-15, relativePermittivity: 4.6 } }],
    ["an electrostatic start", { start: "electrostatic" }],
    ["a moment after an electrostatic start", { start: "electrostatic", ...runTo(0.01) }],
    ["an impulse from rest", { hv: { lightning: { crest: "10 kV" } }, ...runTo(2e-6) }],
    ["AC alone", { hv: { sine }, ...periodic }],
  ])("is silent for %s", (_, changes) => {
    expect(layers(changes).warnings).toEqual([]);
  });

  test("warns of another electrode's voltage at that instant alone", () => {
    expect(layers({ start: "electrostatic", ground: { dc: "-1 kV" } }).warnings).toEqual([
      expect.stringMatching(/fromHv: .*the voltage of "ground".*dc: 0 V/),
    ]);
    expect(layers({ start: "electrostatic", ground: { sine }, time: { end: 0.005 } }).warnings).toEqual([]);
  });

  test("names the load case that it doubts, and the mend gives the series capacitance", () => {
    const cases = { service: { start: "dc" }, bridge: { start: "electrostatic" } };
    expect(layers({ cases }).warnings).toEqual([expect.stringMatching(/in the case "service"/)]);
    const study = layers({ cases, only: "bridge" });
    const { value } = new Model(study.cases.bridge, []).solve().readings.fromHv;
    expect(study.warnings).toEqual([]);
    expect(relativeError(value, (2 * 8.8541878128e-12) / (1 / 2.3 + 1 / 2.9))).toBeLessThan(1e-9);
  });
});
