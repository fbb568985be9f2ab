import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.ts";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { parseExpression, valueOfExpression } from "../../../src/device/drawing/expression.ts";
import { sensitivity } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { command } from "../../support/cli.mjs";
import { GAS, plates, spheres } from "../../support/drawings.mjs";
import { readJson, readLines, relativeError, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { searchIn } from "../../support/search.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../../support/values.mjs";

const files = scratch();
const valueOfText = (text) => valueOfExpression(parseExpression(text), { a: 3, Ø: 4 });

test.each([
  ["-a^2", -9],
  ["2^3^2", 512],
  ["2^-1", 0.5],
  ["1 - a - 1", -3],
  ["12 / a / 2", 2],
  ["sqrt(a^2 + Ø^2) * 1e-1", 0.5],
  ["sin(a)^2 + cos(a)^2 − tan(0)", 1],
])("%s is %d", (text, value) => expect(valueOfText(text)).toBeCloseTo(value, 12));

test("a truncated or mangled expression is a number or a clear error", () => {
  const whole = "-(a + 2.5e1) * sqrt(Ø / 2) ^ 3";
  const mangled = fc.tuple(
    fc.nat(whole.length),
    fc.nat(whole.length),
    fc.string({ unit: fc.constantFrom(..."()+*^.,e a;`$"), maxLength: 3 }),
  );
  let refused = 0;
  const property = fc.property(mangled, ([from, to, put]) => {
    try {
      expect(typeof (valueOfText(whole.slice(0, from) + put + whole.slice(Math.max(from, to))) ?? 0)).toBe("number");
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/(has ".+"|ends) where .+ belongs/);
      refused++;
    }
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
  expect(refused).toBeGreaterThan(1000);
});

test.each([
  [
    {
      curves: {
        sides: [
          [0, 0],
          [0, 99],
        ],
      },
    },
    /regions.gas: .* lies in no closed face.*open ends at .*\(0, 99\) mm/,
  ],
  [{ regions: { gas: [3, 3], oil: [9, 9] } }, /regions.oil: .* the same face as "gas"/],
  [{ regions: { gas: [0, 50] } }, /lies on a curve/],
  [
    { curves: { x: [[10, 10], { to: [20, 25], centre: [20, 10] }] } },
    /curves.x.1: the arc .* 10 mm and 15 mm from its centre/,
  ],
  [{ curves: { x: [[10, 10], { to: [30, 10], centre: [20, 10] }] } }, /half circle/],
  [{ curves: { x: [[10, 10], { to: [20, 10], fillet: 30 }, [20, 50]] } }, /fillet at \(20, 10\) mm does not fit/],
  [{ curves: { x: [[10, 10], { to: [20, 20], center: [20, 10] }] } }, /center: unknown key. Did you mean "centre"/],
  [
    {
      curves: {
        x: [
          [10, 10],
          [1, 5, 20],
        ],
      },
    },
    /curves.x.1: must be a point/,
  ],
  [
    {
      dimensions: { gap: "5 mm" },
      curves: {
        x: [
          [10, 10],
          ["gapp", 20],
        ],
      },
    },
    /no dimension "gapp" under geometry.dimensions. Did you mean "gap"/,
  ],
  [{ dimensions: { gap: "5 MM" } }, /dimensions.gap: "MM" is not a unit/],
  [{ dimensions: { a: "b + 1", b: "2 * a" } }, /depends on itself/],
  [
    {
      dimensions: { a: 0 },
      curves: {
        x: [
          [10, 10],
          ["1 / a", 20],
        ],
      },
    },
    /curves.x.1.0: "1 \/ a" gives no usable number/,
  ],
  [
    {
      curves: {
        x: [
          [10, 10],
          ["constructor", 20],
        ],
      },
    },
    /no dimension "constructor"/,
  ],
  [
    {
      symmetry: "axisymmetric",
      curves: { x: { centre: [0, 50], radius: 5 } },
      regions: {
        gas: [
          [3, 3],
          [-1, 50],
        ],
      },
    },
    /negative radius/,
  ],
])("a faulty drawing is refused by its key and place: %j", (geometry, message) => {
  expect(refusalOf(() => loadStudy(files.study(plates(geometry))))).toMatch(message);
});

test("what is probably a slip earns a warning", () => {
  const curves = {
    pocket: { centre: [50, 50], radius: 5 },
    stray: [
      [200, 0],
      [300, 0],
    ],
    short: [
      [0, 20],
      [99.99, 20],
    ],
  };
  expect(loadStudy(files.study(plates({ dimensions: { idle: 1 }, curves }))).warnings.join("\n")).toMatch(
    /^(?=.*idle: no curve uses it)(?=.*stray: borders no region)(?=.*not enclosed by electrodes)(?=.*\(99.99, 20\) mm just misses)/s,
  );
});

test("dimensions have units, may be expressions, and are SI when set as bare numbers", async () => {
  const geometry = {
    refinement: 0.3,
    dimensions: { slope: "30 deg", run: "4 cm", share: "50%", level: "2 * share * run * sin(slope)" },
    curves: {
      seam: [
        [0, "level"],
        ["0.1 m", "level"],
      ],
    },
    regions: { gas: [3, 3], oil: [3, 97] },
  };
  const path = files.study(plates(geometry, { materials: { gas: GAS, oil: { ...GAS, conductivity: 3e-15 } } }));
  const powerAt = (level) => 1e9 / (level / 1e-15 + (0.1 - level) / 3e-15);
  expect(relativeError((await quantitiesOf(path)).power, powerAt(0.02))).toBeLessThan(1e-9);
  expect(
    relativeError((await quantitiesOf(path, { "geometry.dimensions.run": 0.1 })).power, powerAt(0.05)),
  ).toBeLessThan(1e-9);
});

test.each(["planar", "axisymmetric"])("gradients by every kind of step pass the Taylor test: %s", async (symmetry) => {
  const dimensions = {
    line: "21 mm",
    arc: "9 mm",
    fillet: "4 mm",
    spline: "63 mm",
    circle: "6 mm",
    centre: "75 mm",
    tilt: "5 deg",
  };
  const geometry = {
    symmetry,
    dimensions,
    refinement: 0.4,
    curves: {
      bump: [
        [20, 0],
        { to: [20, "line"], fillet: "fillet" },
        [40, "line"],
        { to: ["40 + arc", "line - arc"], centre: [40, "line - arc"] },
        ["40 + arc", 0],
      ],
      seam: [
        [0, 55],
        {
          spline: [
            [25, "spline"],
            [50, 58],
            [75, 52],
            [100, 56],
          ],
        },
      ],
      ring: { centre: ["centre", 25], radius: "circle" },
      crossing: [
        [60, 45],
        ["60 + 40 * tan(tilt)", 85],
      ],
    },
    regions: { gas: [3, 3], oil: [3, 97] },
  };
  const study = plates(geometry, {
    solver: { estimate: false },
    materials: {
      gas: GAS,
      oil: { conductivity: { law: "exponential", base: 1e-15, field: "1 kV/mm" }, relativePermittivity: 2 },
    },
    electrodes: { hv: { dc: "100 kV" }, ground: { dc: 0 }, bump: { dc: 0 }, ring: { floating: true } },
    quantities: {
      power: { type: "joulePower" },
      onBump: { type: "maxSurfaceField", curve: "bump" },
      onRing: { type: "maxSurfaceField", curve: "ring" },
      onSeam: { type: "maxSurfaceField", curve: "seam", region: "oil" },
    },
    variables: Object.fromEntries(
      Object.entries(dimensions).map(([name, start]) => [
        name,
        { path: `geometry.dimensions.${name}`, min: start, max: start.replace(/\d+/, (size) => +size + 40) },
      ]),
    ),
  });
  const path = files.study(study);
  const { taylor, gradients } = await runSensitivity(loadStudy(path), { method: "adjoint", verify: true });
  expect(taylor.filter(({ passed }) => !passed)).toEqual([]);
  expect(taylor.filter(({ order }) => order > 1.7).length).toBeGreaterThan(22);
  const direct = await sensitivity(path, { method: "direct" });
  expect(relativeError(direct.gradients.onSeam.spline, gradients.onSeam.spline)).toBeLessThan(1e-6);
});

test("the gradient on a sphere is that of the closed form", async () => {
  const { gradients } = await sensitivity(files.study(spheres()), {
    set: { ...NO_ESTIMATE, "geometry.refinement": 1 },
  });
  expect(relativeError(gradients.surface.a, (-1e4 * 0.08) / (0.01 * 0.09) ** 2)).toBeLessThan(0.01);
});

test("a search renews a fixed mesh, can be resumed, and saves an optimum that gives its values again", {
  tags: "slow",
}, async () => {
  const path = files.study(spheres({ geometry: { ...spheres().geometry, refinement: 1 } }));
  const [out, broken] = [files.fresh(), files.fresh()];
  const result = await searchIn({ out }, path);
  expect([result.status, result.warnings]).toEqual(["converged", []]);
  expect(relativeError(result.design.a, 0.05)).toBeLessThan(0.03);
  expect(relativeError(result.quantities.surface, 4e6)).toBeLessThan(3e-3);
  expect(
    new Set(readLines(out, "evaluations.jsonl").map(({ question }) => JSON.parse(question).meshedAt?.a)).size,
  ).toBeGreaterThan(1);
  expect(
    relativeError((await quantitiesOf(join(out, "optimum.yaml"))).surface, result.quantities.surface),
  ).toBeLessThan(1e-8);

  const fromMesh = spheres({
    geometry: { mesh: join(out, "optimum.msh"), unit: "mm", symmetry: "axisymmetric" },
    variables: {},
  });
  expect(relativeError((await quantitiesOf(files.study(fromMesh))).surface, result.quantities.surface)).toBeLessThan(
    1e-4,
  );
  const radii = [
    ...readFileSync(join(out, "optimum.dxf"), "utf8").matchAll(/\nARC\s.*?\n {2}8\s+(\w+)\s.*?\n 40\s+(\S+)/gs),
  ].map(([, layer, radius]) => [layer, +radius]);
  expect(radii).toEqual([
    ["hv", expect.closeTo(1e3 * result.design.a, 5)],
    ["ground", 100],
  ]);

  await searchIn({ out: broken }, path, ["optimizer.maxEvaluations=3"]);
  expect((await searchIn({ out: broken, resume: true }, path)).design).toEqual(result.design);
});

test("a design whose curves cross shortens the step", async () => {
  const study = plates(
    { refinement: 0.5, dimensions: { y: "50 mm" }, curves: { ring: { centre: [50, "y"], radius: 10 } } },
    {
      electrodes: { hv: { dc: "100 kV" }, ground: { dc: 0 }, ring: { dc: 0 } },
      quantities: { power: { type: "joulePower" }, peak: { type: "maxSurfaceField", curve: "ring" } },
      variables: { y: { path: "geometry.dimensions.y", min: "20 mm", max: "170 mm" } },
      solver: { estimate: false },
      minimize: { power: -1 },
      constraints: { peak: { max: "20 kV/mm" } },
    },
  );
  const out = files.fresh();
  const result = await searchIn({ out }, files.study(study));
  expect(result.status).toBe("converged");
  expect(result.quantities.peak / 20e6).toBeCloseTo(1, 2);
  expect(
    readLines(out, "iterations.jsonl")
      .map(({ failure }) => failure)
      .join(),
  ).toMatch(/"hv" and "ring" run into each other/);
});

test("check draws a faulty drawing with its marks, and a sound one at the ends of its ranges", async () => {
  const [faulty, sound] = [files.fresh(), files.fresh()];
  const curves = {
    sides: [
      [0, 0],
      [0, 99],
    ],
    a: [
      [10, 10],
      ["x", 30],
    ],
    b: [
      [10, 30],
      [30, 10],
    ],
    c: { centre: [70, 70], radius: 5 },
  };
  const { status, stderr } = await command(
    "check",
    files.study(plates({ dimensions: { x: "30 mm" }, curves })),
    "--out",
    faulty,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/no closed face.*The drawing so far: .*report.html/s)]);
  expect(readJson(faulty, "fields/outlines.json")[0].marks.map(({ label }) => label)).toEqual(
    expect.arrayContaining(["gas?", "open end", "crossing", "no region", "x = 30 mm", "hv"]),
  );
  expect(existsSync(join(faulty, "charts/drawing.png"))).toBe(true);

  const { json } = await command(
    "check",
    files.study(spheres()),
    "--set",
    "variables.a.max=100 mm",
    "--json",
    "--out",
    sound,
  );
  expect(readJson(sound, "fields/outlines.json").map(({ label }) => label)).toEqual([
    "as drawn",
    "a = 5 mm",
    "a = 100 mm",
  ]);
  expect(json.warnings).toEqual([expect.stringMatching(/^With a = 100 mm: /)]);
});
