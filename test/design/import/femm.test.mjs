import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { studyFromFemm } from "../../../src/design/import/femm.ts";
import { solve } from "../../../src/index.ts";
import { circleSides, femmText, platesWith } from "../../support/femm.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
const { PI, log } = Math;
const EPS = 8.8541878128e-12;

function imported(problem) {
  const result = studyFromFemm(
    "schema.json",
    "a.fee",
    Buffer.from(typeof problem === "string" ? problem : femmText(problem)),
  );
  return { ...result, study: parse(result.text), said: result.notes.join("\n") };
}

async function solved(problem, extra = "") {
  const { text, said } = imported(problem);
  expect(said).not.toMatch(/needs mending/);
  return (await solve(files.write("study.yaml", text + extra))).quantities;
}
const probeAt = (y, at = "0 s") => `{ type: potential, point: [5 mm, ${y} mm], at: ${at} }`;

describe("closed forms", () => {
  test("two layers between plates, with their unit and depth", async () => {
    const { energy, charge } = await solved(platesWith({ unit: "inches", depth: 3 }));
    const capacitance = (EPS * 0.0254 * 10 * 3) / (2 / 4 + 3 / 2);
    expect([charge / (100 * capacitance), energy / (5e3 * capacitance)]).toEqual(Array(2).fill(expect.closeTo(1, 6)));
  });

  test("a conductor without charge floats", async () => {
    const problem = platesWith(
      { conductors: { top: { vc: 100 }, foil: { vc: 7, ConductorType: 0 } } },
      { middle: { conductor: "foil" } },
    );
    expect((await solved(problem, "  foil: { type: potential, electrode: foil }\n")).foil).toBeCloseTo(25, 5);
  });

  test("a coaxial line with a hole, whose dielectric has the default label", { tags: "slow" }, async () => {
    const { charge } = await solved({
      materials: { pe: { ex: 2.3, ey: 2.3 } },
      conductors: { 10: { vc: 10 }, 0: {} },
      sides: [
        ...circleSides([0, 0], 1, { conductor: "10" }),
        ...circleSides([0, 0], 2),
        ...circleSides([0, 0], 3, { conductor: "0" }),
      ],
      holes: [[0, 0]],
      labels: [[[1.5, 0], "pe", 2]],
    });
    expect(relativeError(charge, (10 * 2 * PI * EPS * 2.3) / log(3))).toBeLessThan(5e-3);
  });

  test("a direct current", async () => {
    const materials = { paper: { ox: 1, oy: 1, ex: 0, ey: 0 }, oil: { ox: 3, oy: 3 } };
    const { current, losses } = await solved(platesWith({ frequency: 0, materials, conductors: { top: { vcr: 6 } } }));
    expect([current, losses]).toEqual([expect.closeTo(20, 6), expect.closeTo(120, 5)]);
  });

  test("an alternating one, with a phase, a loss tangent and a layer that does not conduct", async () => {
    const materials = { paper: { ex: 4, ey: 4, ltx: 0.75, lty: 0.75 }, oil: { ex: 2, ey: 2 } };
    const problem = platesWith({ frequency: 50, materials, conductors: { top: { vcr: 60, vci: 80 } } });
    expect(imported(problem).said).toMatch(/loss tangent of "paper".*50 Hz alone.*"oil" does not conduct/s);
    const { real, later } = await solved(problem, `  real: ${probeAt(2)}\n  later: ${probeAt(2, "5 ms")}\n`);
    // The paper's ε is 4 · (0.8 − 0.6j), so it takes 1 / (1 + 3 · (0.8 − 0.6j)) = (3.4 + 1.8j) / 14.8 of the voltage.
    expect(relativeError(real, (60 * 3.4 - 80 * 1.8) / 14.8)).toBeLessThan(0.01);
    expect(relativeError(later, -(80 * 3.4 + 60 * 1.8) / 14.8)).toBeLessThan(0.01);
  });
});

/** A sphere of 10 mm within a boundary of 30 mm. `image` adds FEMM's exterior region. */
function sphereWith(boundary, image = false) {
  const arcAt = (z, radius, keys) => [[0, z - radius], [0, z + radius], { degrees: 180, ...keys }];
  return {
    type: "axisymmetric",
    materials: { air: {} },
    conductors: { hv: { vc: 1000 } },
    boundaries: { far: boundary },
    points: { zero: {} },
    sides: [
      arcAt(0, 10, { conductor: "hv" }),
      arcAt(0, 30, { boundary: "far" }),
      ...[1, -1].map((sign) => [
        [0, 10 * sign],
        [0, 30 * sign],
      ]),
      ...(image
        ? [
            arcAt(50, 5, { boundary: "far" }),
            [
              [0, 45],
              [0, 50],
            ],
            [
              [0, 50],
              [0, 55],
            ],
          ]
        : []),
    ],
    dots: image ? [[[0, 50], { property: "zero" }]] : [],
    labels: [[[20, 0], "air"], ...(image ? [[[2, 50], "air", 1]] : [])],
  };
}

describe("open space", () => {
  const WAYS = [
    ["an asymptotic boundary", sphereWith({ BdryType: 1, c0: EPS / 0.03 })],
    ["the Kelvin transformation", sphereWith({ BdryType: 3 }, true)],
  ];

  test.each(WAYS)("takes the place of %s", (_, problem) => {
    const { study, said } = imported(problem);
    expect([study.geometry.open, study.geometry.regions]).toEqual([["far"], { air: [20, 0] }]);
    expect(said).toMatch(/Open space lies beyond "far".*Infinity is at 0 V\.$/);
  });

  test.each(WAYS)("%s leaves a sphere its 4πε₀r", { tags: "slow" }, async (_, problem) => {
    expect(relativeError((await solved(problem)).charge, 1000 * 4 * PI * EPS * 0.01)).toBeLessThan(5e-3);
  });

  test("a planar problem's exterior is its empty disc", { tags: "slow" }, async () => {
    const rims = (centre, radius) =>
      circleSides(centre, radius).map(([from, to, keys], k) => [from, to, { ...keys, boundary: `p${k}` }]);
    const { charge } = await solved({
      materials: { air: {} },
      conductors: { plus: { vc: 1 }, minus: { vc: -1 } },
      boundaries: { p0: { BdryType: 3 }, p1: { BdryType: 3 } },
      sides: [
        ...circleSides([-3, 0], 1, { conductor: "plus" }),
        ...circleSides([3, 0], 1, { conductor: "minus" }),
        ...rims([0, 0], 6),
        ...rims([9, 0], 1),
      ],
      labels: [
        [[0, 0], "air"],
        [[9, 0], "air"],
      ],
    });
    expect(relativeError(charge, (2 * PI * EPS) / Math.acosh(3))).toBeLessThan(5e-3);
  });
});

test("what has no effect is left out with a word, and a name is given once", () => {
  const problem = platesWith({
    conductors: { top: { vc: 100 }, spare: { ConductorType: 0, qc: 1 } },
    dots: [[[0, 5], { conductor: "top" }]],
  });
  problem.materials = { top: {}, oil: {}, wood: { ex: 3, qv: 1 } };
  problem.labels = [
    [[5, 1], "top"],
    [[5, 4], "oil"],
    [[50, 0], "wood"],
  ];
  problem.sides.push([
    [20, 0],
    [20, 5],
  ]);
  const { study, said } = imported(`${femmText(problem)}[Solution]\n3\n0 0 0\n`);
  expect(Object.keys(study.materials)).toEqual(["top_2", "oil"]);
  expect(said.split("\n")).toEqual([
    "Left out: the block label at (50, 0), which lies in no closed region.",
    'Left out, since no region uses them: "wood", "spare".',
    "Left out: segments that border no material (1).",
    'The material "top" is called "top_2" in the study.',
  ]);
});

test("a study that does not solve as it is says why", () => {
  expect(imported(platesWith({ conductors: { top: { vc: 0 } } })).said).toMatch(
    /needs mending.*no two electrodes differ/,
  );
});

const withLeft = (keys) => platesWith({ boundaries: { earth: {}, side: keys } }, { left: { boundary: "side" } });
const withOil = (oil) => platesWith({ materials: { paper: {}, oil } });
const withLabels = (...labels) => platesWith({ labels: [[[5, 1], "paper"], ...labels] });
const PLATES = femmText(platesWith());

test.each([
  [
    platesWith({ conductors: { top: { ConductorType: 0, qc: 1e-9 } } }),
    /a.fee: the conductor "top" has a given charge/,
  ],
  [platesWith({ frequency: 50, conductors: { top: { ConductorType: 0, qci: 1 } } }), /"top" has a given current/],
  [platesWith({ frequency: 0, conductors: { top: { vci: 1 } } }), /"top" has an imaginary voltage/],
  [platesWith({ frequency: 0, conductors: { top: { vcr: 1 } } }), /no material conducts/],
  [
    platesWith({ points: { tip: { vp: 5 } }, dots: [[[3, 3], { property: "tip" }]] }),
    /point at \(3, 3\) has the voltage of "tip"/,
  ],
  [platesWith({ points: { tip: { qp: 5 } }, dots: [[[0, 2], { property: "tip" }]] }), /has the charge of "tip"/],
  [
    platesWith({}, { middle: { conductor: "top", boundary: "earth" } }),
    /both the conductor "top" and the boundary "earth"/,
  ],
  [withOil({ ex: 2, ey: 3 }), /"oil" is anisotropic, with a permittivity of 2 and 3/],
  [withOil({ qv: 1e-6 }), /"oil" has a volume charge/],
  [withOil({ ex: 0, ey: 0 }), /"oil" has a permittivity of 0/],
  [withLeft({ vs: 5 }), /"earth" and "side" touch at \(0, 0\)/],
  [withLeft({ BdryType: 2, qs: 1 }), /"side" has a surface charge/],
  [withLeft({ BdryType: 3 }), /"side" is periodic/],
  [withLeft({ BdryType: 4 }), /"side" is antiperiodic/],
  [withLeft({ BdryType: 1, c0: 1e-9 }), /mixed boundary "side" at \(0, 1\) is not an arc/],
  [sphereWith({ BdryType: 1, c0: EPS / 0.001 }), /"far".*not one to four times the 2.951e-10/],
  [sphereWith({ BdryType: 1, c0: EPS / 0.03, c1: 1 }), /"far".*has a c1/],
  [sphereWith({ BdryType: 0 }, true), /exterior region at \(2, 50\) is more than empty space/],
  [withLabels(), /the region at .* has no block label/],
  [withLabels([[5, 4], "none"]), /label at \(5, 4\) has no material/],
  [withLabels([[6, 1], "oil"]), /puts "oil" into the region of "paper"/],
  ["0\nSECTION\n", /not a FEMM problem/],
  [PLATES.replace("<ex>", "<Mu_x>"), /a magnetic problem/],
  [PLATES.replace("<ex>", "<Kx>"), /a heat flow problem/],
  [PLATES.slice(0, PLATES.indexOf("[NumHoles]")), /lacks \[NumBlockLabels\], so it may be cut off/],
  [PLATES.slice(0, -16), /cut off within \[NumBlockLabels\]/],
  [PLATES.replace("<ex> = 4", "<ex> = 4,5"), /a.fee:\d+: "4,5" is no usable number/],
  [PLATES.replace("0\t1\t-1", "0\t9\t-1"), /"9" is the number of no node/],
  [PLATES.replace("[BlockProps] = 2", "[BlockProps] = 3"), /not the number of entries in \[BlockProps\]/],
  [PLATES.replace("millimeters", "furlongs"), /"furlongs" is no unit/],
  [PLATES.replace("[NumPoints] = 6", "[NumPoints] = 4001"), /over the limit of 4000/],
])("what cannot be read or modelled is refused by name (%#)", (problem, message) => {
  expect(refusalOf(() => imported(problem))).toMatch(message);
});
