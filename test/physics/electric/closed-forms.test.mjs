import { expect, test } from "vitest";
import { logSlope } from "../../../src/base/vectors.ts";
import { sensitivity, solve } from "../../../src/index.ts";
import { relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { gridMesh, layers, layersStudy, SIDES } from "../../support/meshes.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../../support/values.mjs";

const files = scratch();
const [INNER, OUTER, VOLTAGE] = [0.01, 0.03, 1e5];
const CELLS = [16, 32, 64];

function simpson(f, from, to, intervals = 2000) {
  let sum = 0;
  for (let i = 0; i <= intervals; i++)
    sum += (i % intervals === 0 ? 1 : 2 + 2 * (i % 2)) * f(from + ((to - from) * i) / intervals);
  return (sum * (to - from)) / (3 * intervals);
}

/** Solves each count once, however many quantities are read from it. */
function once(run) {
  const runs = new Map();
  return (count) => runs.get(count) ?? runs.set(count, run(count)).get(count);
}

async function orderOf(counts, errorAt) {
  const errors = [];
  for (const count of counts) errors.push(await errorAt(count));
  return -logSlope(counts, errors);
}

/** A length of cable as long as its insulation is thick. */
async function coaxial(cells, material, { swap = false, grid = {}, ...changes } = {}) {
  const point = (r, z) => (swap ? [z, r] : [r, z]);
  const place = (u, v) => point(INNER + u * (OUTER - INNER), 0.02 * v);
  const study = {
    geometry: {
      mesh: files.mesh(gridMesh({ across: cells, up: cells / 4, place, curves: SIDES, ...grid })),
      unit: "m",
      symmetry: "axisymmetric",
      axis: swap ? "x" : "y",
    },
    materials: { body: { relativePermittivity: 2, ...material } },
    electrodes: { left: { dc: VOLTAGE }, right: { dc: 0 } },
    quantities: { power: { type: "joulePower" }, middle: { type: "potential", point: point(0.02, 0.01) } },
    ...changes,
  };
  return quantitiesOf(files.study(study));
}

test.each([false, true])("coaxial cylinders converge at second order (axis along x: %s)", async (swap) => {
  const power = (2 * Math.PI * 0.02 * 1e-9 * VOLTAGE ** 2) / Math.log(OUTER / INNER);
  const middle = (VOLTAGE * Math.log(OUTER / 0.02)) / Math.log(OUTER / INNER);
  const run = once((cells) => coaxial(cells, { conductivity: 1e-9 }, { swap }));
  for (const [name, exact] of Object.entries({ power, middle })) {
    const order = await orderOf(CELLS, async (cells) => relativeError((await run(cells))[name], exact));
    expect(order).toBeCloseTo(2, 1);
  }
});

test("a nonlinear coaxial resistor converges at second order", async () => {
  // With σ = b · (1 + E/k), the current per length c = σ·E·r gives E as the root of a quadratic.
  const [base, knee, current] = [1e-9, 1e6, 4e-4];
  const field = (r) => (knee / 2) * (Math.sqrt(1 + (4 * current) / (base * knee * r)) - 1);
  const voltage = simpson(field, INNER, OUTER);
  const errorAt = async (cells) => {
    const { power } = await coaxial(
      cells,
      { conductivity: { law: "power", base, field: knee, exponent: 1 } },
      { electrodes: { left: { dc: voltage }, right: { dc: 0 } } },
    );
    return relativeError(power, 2 * Math.PI * 0.02 * current * voltage);
  };
  expect(await orderOf(CELLS, errorAt)).toBeCloseTo(2, 1);
});

test.each([
  ["exponential", { coefficient: 0.1 }, (kelvin) => Math.exp(0.1 * (kelvin - 293.15))],
  [
    "arrhenius",
    { activationEnergy: "0.9 eV" },
    (kelvin) => Math.exp((0.9 / 8.617333262e-5) * (1 / 293.15 - 1 / kelvin)),
  ],
])("a loaded cable's DC field is inverted as the closed form says: %s", async (law, parameters, factor) => {
  const shape = (r) => 1 / (r * factor(343.15 - (25 * Math.log(r / INNER)) / Math.log(OUTER / INNER)));
  const exact = (from, to) => (VOLTAGE * simpson(shape, from, to)) / simpson(shape, INNER, OUTER) / (to - from);
  const mean = (from, to) => ({ type: "meanField", from: [from, 0.01], to: [to, 0.01] });
  const run = (cells) =>
    coaxial(
      cells,
      { conductivity: 1e-16, thermal: { law, ...parameters } },
      {
        temperature: { radial: { innerRadius: INNER, inner: "70 °C", outerRadius: OUTER, outer: "45 °C" } },
        quantities: { inside: mean(INNER, 0.0125), outside: mean(0.0275, OUTER) },
      },
    );
  const { inside, outside } = await run(64);
  expect(outside).toBeGreaterThan(2 * inside);
  expect(relativeError(inside, exact(INNER, 0.0125))).toBeLessThan(1e-3);
  expect(
    await orderOf(CELLS, async (cells) => relativeError((await run(cells)).outside, exact(0.0275, OUTER))),
  ).toBeGreaterThan(1.85);
});

test("a floating foil of some thickness divides the voltage as two cylinders in series", async () => {
  const grid = { regionOf: (u) => (u > 0.25 && u < 0.5 ? "foil" : "body") };
  const { middle } = await coaxial(
    64,
    { conductivity: 1e-12 },
    { grid, electrodes: { left: { dc: VOLTAGE }, right: { dc: 0 }, foil: { floating: true } } },
  );
  const [inside, outside] = [Math.log(0.015 / INNER), Math.log(OUTER / 0.02)];
  expect(relativeError(middle, (VOLTAGE * outside) / (inside + outside))).toBeLessThan(1e-4);
});

test("a floating curve evens out the potential and takes no net charge under AC", async () => {
  const mesh = files.mesh(
    layers({
      regionOf: (u, v) => (u < 0.5 && v > 0.5 ? "upper" : "lower"),
      curves: { ...SIDES, foil: (_, v) => v === 0.5 },
    }),
  );
  const materials = {
    upper: { conductivity: 1e-20, relativePermittivity: 8 },
    lower: { conductivity: 1e-20, relativePermittivity: 2 },
  };
  const electrodes = { top: { sine: { amplitude: 7, frequency: 50 } }, bottom: { dc: 0 }, foil: { floating: true } };
  const quantities = { foil: { type: "potential", point: [0.9, 0.5], at: "5 ms" } };
  const result = await solve(
    files.study(layersStudy(mesh, { materials, electrodes, quantities, time: { end: "5 ms", steps: 3 } })),
  );
  expect(result.quantities.foil).toBeCloseTo((7 * 5) / (5 + 2), 8);
});

test.each([1e6, 1e9, 1e11, 1e12, 1e13])(
  "an island that conducts %d times better than its surroundings keeps its digits",
  async (contrast) => {
    const regionOf = (_, v) => (v > 0.75 ? "upper" : v < 0.25 ? "lower" : "island");
    const material = (conductivity) => ({ conductivity, relativePermittivity: 2 });
    const study = layersStudy(files.mesh(layers({ across: 12, up: 12, place: (u, v) => [u ** 1.3, v], regionOf })), {
      materials: { upper: material(1e-15), lower: material(3e-15), island: material(1e-15 * contrast) },
      variables: { upper: { path: "materials.upper.conductivity", min: 1e-16, max: 1e-14 } },
    });
    const total = 0.25 + 0.25 / 3 + 0.5 / contrast;
    const middle = (8 * (0.25 / 3 + 0.25 / contrast)) / total;
    for (const method of ["adjoint", "direct"]) {
      const { quantities, gradients } = await sensitivity(files.study(study), { method });
      expect(relativeError(quantities.middle, middle)).toBeLessThan(1e-8);
      expect(relativeError(quantities.power, 64e-15 / total)).toBeLessThan(1e-8);
      expect(relativeError(gradients.middle.upper, (middle * 0.25e15) / total)).toBeLessThan(1e-7);
    }
  },
);

test("a hemisphere on a plane enhances the field threefold", async () => {
  // The outer boundary is a cylinder under a lid, forty radii away.
  const place = (u, v) => {
    const [x, y] = [Math.sin((v * Math.PI) / 2), Math.cos((v * Math.PI) / 2)];
    const radius = (40 / Math.max(x, y)) ** (u ** 2.5);
    return [radius * x, radius * y];
  };
  const curves = { ground: (u, v) => u === 0 || v === 1, lid: (u, v) => u === 1 && v < 0.5 };
  const study = {
    geometry: {
      mesh: files.mesh(gridMesh({ across: 90, up: 120, place, curves })),
      unit: "mm",
      symmetry: "axisymmetric",
    },
    materials: { body: { conductivity: 1e-14, relativePermittivity: 1 } },
    electrodes: { lid: { dc: "40 kV" }, ground: { dc: 0 } },
    quantities: { tip: { type: "maxField", region: "body", radius: "2 µm" } },
  };
  const { quantities, peaks } = await solve(files.study(study), { set: NO_ESTIMATE });
  expect(relativeError(quantities.tip / 1e6, 3)).toBeLessThan(0.01);
  expect(Math.hypot(peaks.tip.point[0], peaks.tip.point[1] - 1e-3)).toBeLessThan(5e-5);
});

test.each([
  ["euler", 1],
  ["sdirk2", 2],
])("%s meets a nonlinear layer under a ramp at order %i", async (scheme, expected) => {
  // In series with a pure capacitor, 3·E′ + E·(1 + E) = 2 · 6: a Riccati equation with the roots 3 and −4.
  const field = (t) => (12 * (1 - Math.exp((-7 * t) / 3))) / (4 + 3 * Math.exp((-7 * t) / 3));
  const exact = { field: field(1), energy: 0.5 * simpson((t) => (1 + field(t)) * field(t) ** 2, 0, 1) };
  const study = layersStudy(files.mesh(layers()), {
    materials: {
      upper: { conductivity: { law: "power", base: 1, field: "1 V/m", exponent: 1 }, permittivity: "1 F/m" },
      lower: { conductivity: 1e-13, permittivity: "2 F/m" },
    },
    electrodes: { top: { dc: 1.5, reversal: { from: -1.5, duration: 1 } }, bottom: { dc: 0 } },
    quantities: {
      field: { type: "meanField", from: [0.5, 1], to: [0.5, 0.5], at: 1 },
      energy: { type: "jouleEnergy" },
    },
    solver: { tolerance: 1e-12 },
  });
  const runAt = once((steps) => quantitiesOf(files.study({ ...study, time: { end: 1, steps, scheme } })));
  for (const name of ["field", "energy"]) {
    const errorAt = async (steps) => relativeError((await runAt(steps))[name], exact[name]);
    expect(await orderOf([40, 80, 160], errorAt)).toBeCloseTo(expected, 1);
  }
});

test("sdirk2 is L-stable: one huge step leaves no trace of a transient", async () => {
  const electrodes = { top: { reversal: { from: 8, duration: 1e-14 } }, bottom: { dc: 0 } };
  const quantities = { middle: { type: "potential", point: [0.5, 0.5], at: 1 } };
  const result = await solve(
    files.study(layersStudy(files.mesh(layers()), { electrodes, quantities, time: { end: 1, steps: 2 } })),
  );
  expect(result.quantities.middle).toBeCloseTo(-2, 8);
});

test("on the template, the averaged fields converge with the mesh despite its singular points", async () => {
  const { peakField, losses } = smallJoint().quantities;
  const quantities = {
    peakField,
    losses,
    corner: { type: "maxField", region: "fgm", radius: "1 mm" },
    nose: { type: "maxField", region: "sir", radius: "3 mm" },
  };
  const study = files.study(smallJoint({ quantities, constraints: {} }));
  const results = [];
  for (const refinement of [0.5, 1, 2]) results.push(await quantitiesOf(study, { "geometry.refinement": refinement }));
  for (const name of Object.keys(quantities)) {
    const [coarse, middle, fine] = results.map((values) => values[name]);
    expect(relativeError(middle, fine)).toBeLessThan(0.005);
    expect(Math.log2(Math.abs((coarse - middle) / (middle - fine)))).toBeGreaterThan(1);
  }
});
