import { describe, expect, test, vi } from "vitest";
import { checkOptimizer } from "../../../src/design/commands/optimize.ts";
import { Session } from "../../../src/design/session/session.ts";
import { coax, coaxTree, dimension, fieldAt, formula, optimized, studyOfTree, upright } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";
import { randomSearch } from "../../support/random-searches.mjs";

// The later seeds have a limit that hardly changes, a plateau, a long way in the objective, a limit that slips, or a tie.
for (const seed of [0, 1, 2, 3, 4, 5, 6, 7, 101, 108, 277, 284, 352, 375, 607, 683, 1056, 1224])
  test(`random search ${seed} ends as a scan of its box says`, {
    tags: seed > 1 && seed < 100 ? "slow" : [],
  }, async () => {
    const { study, judge } = randomSearch(seed);
    const result = await optimized(studyOfTree(study));
    expect([judge(result), result.evaluations < 30]).toEqual(["agrees", true]);
  });

const twoLayers = (conductivity, goal) =>
  coax({
    geometry: {
      symmetry: "planar",
      refinement: 0.2,
      curves: { seam: upright(30) },
      regions: { near: [20, 4], far: [40, 4] },
    },
    materials: {
      near: { conductivity, relativePermittivity: 3 },
      far: { conductivity: 1e-12, relativePermittivity: 3 },
    },
    start: "dc",
    electrodes: { hv: { dc: 1e4 }, ground: { dc: -1e4 } },
    quantities: {
      peak: { type: "maxSurfaceField", curve: "ground" },
      middle: { type: "potential", point: ["30 mm", "4 mm"] },
      level: { type: "meanField", from: ["30 mm", "2 mm"], to: ["30 mm", "6 mm"] },
    },
    variables: { s: { path: "materials.near.conductivity", min: 1e-15, max: 1e-3, scale: "log" } },
    ...goal,
  });

test.each([
  ["a limit", { minimize: { peak: -1 }, constraints: { peak: { max: 5e5 } } }, 1e-12],
  ["the optimum", { minimize: { peak: 1 } }, 1e-15],
])("a start on a plateau does not hide %s", async (_, goal, best) => {
  const { status, design } = await optimized(twoLayers(1e-3, goal));
  expect([status, relativeError(design.s, best) < 0.01]).toEqual(["converged", true]);
});

test("a limit of 0 is met like any other, also where symmetry leaves its quantity nothing but rounding", async () => {
  const constraints = { middle: { max: 0 }, level: { min: 0 } };
  for (const start of [1e-12, 1e-10, 1e-14]) {
    const { status, design, limits } = await optimized(twoLayers(start, { minimize: { peak: -1 }, constraints }));
    expect([status, relativeError(design.s, 1e-12) < 0.005, ...limits.map(({ holds }) => holds)]).toEqual([
      "converged",
      true,
      true,
      true,
    ]);
  }
});

test("with one limit out of reach, another that held is kept, and both are named", async () => {
  const constraints = { peak: { max: 1e5 }, middle: { min: -5e3 } };
  const { status, conflict, limits, design } = await optimized(
    twoLayers(1e-11, { minimize: { peak: -1 }, constraints }),
  );
  expect([status, conflict.limits, limits.map(({ holds }) => holds)]).toEqual([
    "infeasible",
    ["peak", "middle"],
    [false, true],
  ]);
  expect(relativeError(design.s, 1e-12 / 3)).toBeLessThan(0.01);
});

describe("a limit on dimensions alone", () => {
  // The outer cylinder would best be e times the inner. The limit on the area between them is curved.
  const study = (a) =>
    coax({
      geometry: { refinement: 1, dimensions: { a } },
      quantities: { area: formula("b^2 - a^2") },
      minimize: { peak: 1 },
      constraints: { area: { min: "2275 mm²" } },
    });

  test.each([
    ["sqp", "6 mm"],
    ["sqp", "25 mm"],
  ])("holds in every trial of %s from %s", async (optimizer, a) => {
    const solved = vi.spyOn(Session.prototype, "scenariosAt");
    const { status, design, quantities, notes } = await optimized(study(a), optimizer);
    const tried = solved.mock.calls.flatMap(([, x, { rough }]) => (rough ? [] : [0.005 + 0.025 * x[0]]));
    solved.mockRestore();
    expect([status, tried.length > 1, Math.max(...tried) <= 0.015]).toEqual(["converged", true, true]);
    expect(
      [relativeError(design.a, 0.015), relativeError(quantities.peak, fieldAt(0.015, 0.015))].map((own) => own < 0.02),
    ).toEqual([true, true]);
    expect(notes.some((note) => note.startsWith("The start breaks the limit on area"))).toBe(a === "25 mm");
  });

  test("is refused to an optimizer that cannot keep it", () => {
    expect(() => checkOptimizer(study("12 mm"), "lbfgsb")).toThrow(/limit on area must hold.*--optimizer sqp/);
    expect(() => checkOptimizer(coax(), "lbfgsb")).not.toThrow();
  });

  test("that no design meets is named as the conflict", async () => {
    const tree = coaxTree({
      geometry: { refinement: 0.2 },
      quantities: { gap: formula("b - a") },
      minimize: { peak: 1 },
      constraints: { gap: { min: "48 mm" } },
    });
    expect(await optimized(studyOfTree(tree))).toMatchObject({
      status: "infeasible",
      conflict: { limits: ["gap"], bounds: [{ variable: "a", bound: "min" }] },
    });
  });
});

describe("two boards that both belong at the conductor", () => {
  const boards = (changes, more) =>
    coaxTree({
      geometry: {
        refinement: 0.2,
        dimensions: { r: ["20 mm", "35 mm"], w: "3 mm" },
        curves: { board: { repeat: 2, path: [upright("r"), upright("r + w")] } },
        regions: {
          oil: [
            ["a + 0.1", 4],
            ["(r[0] + w + r[1]) / 2", 4],
            ["b - 0.1", 4],
          ],
          board: [
            ["r[0] + 1", 4],
            ["r[1] + 1", 4],
          ],
        },
      },
      materials: { oil: { relativePermittivity: 4 }, board: { relativePermittivity: 1 } },
      variables: { r: dimension("r", "12 mm", "45 mm", more) },
      minimize: { peak: 1 },
      ...changes,
    });

  test("end the search soon, with their names and the limit that keeps them apart", async () => {
    const { status, collision, warnings, evaluations } = await optimized(studyOfTree(boards()));
    expect([status, collision, evaluations < 12]).toEqual([
      "stalled",
      { curves: ["board[0]", "board[1]"], gap: "r[1] - r[0] - w", least: expect.any(Number) },
      true,
    ]);
    expect(warnings[0]).toMatch(
      /^The curves "board\[0\]" and "board\[1\]" run into each other.*formula: "r\[1\] - r\[0\] - w"/,
    );
    const mended = await optimized(
      studyOfTree(boards({ quantities: { gap: formula(collision.gap) }, constraints: { gap: { min: "1 mm" } } })),
    );
    expect([mended.status, mended.design]).toEqual(["converged", { "r[0]": 0.012, "r[1]": expect.closeTo(0.016, 5) }]);
  });

  test("stay in order if they are told to, and the log says how their gradients were found", async () => {
    const { status, design, limits, log } = await optimized(
      studyOfTree(
        boards({ quantities: { peak: { type: "maxField", region: "oil", radius: "1 mm" } } }, { rising: "5 mm" }),
        ["geometry.refinement=1"],
      ),
    );
    expect([status, design]).toEqual(["converged", { "r[0]": 0.012, "r[1]": expect.closeTo(0.017, 5) }]);
    expect(limits).toMatchObject([{ name: "r.rising", holds: true, active: true }]);
    expect(log.map(({ method, peaks }) => [method, peaks > 2])).toEqual(log.map(() => ["direct", true]));
  });
});
