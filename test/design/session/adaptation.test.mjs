import { afterEach, describe, expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { mapValues, times } from "../../../src/base/vectors.ts";
import { adaptedTo } from "../../../src/design/session/adaptation.ts";
import { meanOf } from "../../../src/device/materials/material.ts";
import { meanSizeOf } from "../../../src/device/meshing/metric.ts";
import { voltageOf } from "../../../src/device/waveforms/electrode.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { maxTemperature } from "../../../src/physics/quantities/temperatures.ts";
import { driven, gridOf, material, measure, problemOf, thermalMaterial } from "../../physics/small-problems.mjs";
import { near } from "../../support/reports.mjs";

afterEach(() => vi.restoreAllMocks());

/** A sector of a ring, whose field is nowhere uniform. Its first cell is `detail` times as wide and as high as usual. */
function sectorOf(cells, detail = 1) {
  const graded = (share) => (share === 1 / cells ? detail * share : share);
  const place = (u, v) => [Math.cos, Math.sin].map((part) => (1 + graded(u)) * part(graded(v) / 2));
  return gridOf({ across: cells, up: cells, place });
}
const COARSE = sectorOf(2);

/**
 * Adapts to 1%. Each script gives, for a round, its quantity's `value` and `error` as a share of that. The meshes are
 * those of `meshOf`, whatever is asked for.
 */
function adapt(scripts, { meshOf = () => COARSE, options = {}, ...changes } = {}) {
  const [asked, notes, solves, losses] = [[], [], [], measure("joulePower").kind];
  const casesOn = ({ tiling: round = 1 }) => {
    const mesh = meshOf(round);
    const quantities = mapValues(scripts, (script) => {
      const { value = 1e6, error, level = value, kind, check } = script(round);
      const create = (settings, system) => {
        const isSplit = system.coordinates.length > mesh.coordinates.length;
        const solve = { round, isSplit, voltage: voltageOf(system.driven[1], 0), steps: -1 };
        solves.push(solve);
        check?.(solve);
        const [own, real] = [value * (isSplit ? 1 + error / 1.7 : 1), losses.create(settings, system)];
        return {
          ...real,
          observe: () => solve.steps++,
          read: () => ({ value: own, smooth: own, point: [1 + 1e-6, 1e-7] }),
          level: () => level,
        };
      };
      return { kind: { ...losses, ...kind, create }, values: { at: 0 } };
    });
    const electrodes = [driven("left", 0), driven("right", 6, () => 4)];
    return { hot: problemOf({ mesh, quantities, electrodes, materials: { body: material(1) }, ...changes }) };
  };
  const remeshed = (_, metrics) => asked.push(metrics) + 1;
  const study = { cases: casesOn({}), casesOn, adaptivity: { tolerance: 0.01, remeshed } };
  const result = adaptedTo(study, [], [], { note: (note) => notes.push(note), ...options });
  return { ...result, asked, notes, solves };
}
/** The last error holds for all later rounds. */
const erring =
  (...errors) =>
  (round) => ({ error: errors[round - 1] ?? errors.at(-1) });

test("even a mesh that is good at once is made anew twice, and each round tells its worst error", () => {
  const { tiling, errors, shortfalls, notes } = adapt({ a: erring(0.001), b: erring(0.002, 0.0005, 0.004) });
  expect([tiling, errors.hot.estimates.b.error, shortfalls]).toEqual([3, near(4000), {}]);
  expect(notes).toEqual(["0.2%", "0.1%", "0.4%"].map((error) => `Adapting the mesh: 9 nodes leave about ${error}`));
});

test("adapting goes on until all quantities are within the tolerance in the same round", () => {
  expect(adapt({ a: erring(0.5, 0.1, 0.0101, 0.0099), b: erring(0, 0, 0, 0.02, 0) }).tiling).toBe(5);
});

test("after 16 rounds it ends, and tells what the quantities that are still beyond would need", () => {
  const { tiling, errors, shortfalls } = adapt({ good: erring(0.005), bad: erring(0.5) });
  expect([tiling, Object.keys(errors), Object.keys(shortfalls)]).toEqual([16, ["hot"], ["bad@hot"]]);
  expect(shortfalls["bad@hot"].nodes).toBeGreaterThan(27);
});

test("a provisional mesh is the one that follows an error of 20 times the tolerance, and is not measured", () => {
  const options = { isProvisional: true };
  const { tiling, errors, notes } = adapt({ a: erring(0.21, 0.19), b: erring(0.1) }, { options });
  expect([tiling, errors, notes.length]).toEqual([3, undefined, 2]);
});

describe("the next mesh", () => {
  const FINE = sectorOf(14);
  const density = (metrics) => meanSizeOf(metrics[112]) ** -2;

  test("aims a quarter lower after one that missed and had hardly grown", () => {
    const { asked } = adapt({ q: erring(0.0105, 0.0105, 0) }, { meshOf: (round) => (round < 3 ? FINE : COARSE) });
    expect(density(asked[1]) / density(asked[0])).toEqual(near(4 / 3, 0.02));

    // It is no miss if the nodes were held back, or have grown by 30%.
    for (const [error, first] of [
      [0.19, FINE],
      [0.0105, sectorOf(12)],
    ]) {
      const other = adapt({ q: erring(error, 0.0105, 0) }, { meshOf: (round) => [first, FINE, COARSE][round - 1] });
      expect(density(other.asked[1])).toEqual(near(density(asked[0])));
    }
  });

  test("gives the nodes of a singular peak away", () => {
    const meshes = [FINE, sectorOf(14, 1 / 50), COARSE];
    const peak = (round) => ({ value: round * 1e6, error: 0.2, kind: { pointwise: true } });
    const { asked } = adapt({ peak }, { meshOf: (round) => meshes[round - 1] });
    expect(density(asked[1])).toBeLessThan(density(asked[0]) / 2);
  });

  test("follows a profile, whatever the quantities need", () => {
    const materials = { body: material({ axis: 0, values: times(101, (k) => 100 + k) }) };
    const { asked } = adapt({ q: erring(0) }, { materials, options: { isProvisional: true } });
    expect(asked[0][4][0] ** -0.5).toEqual(near((2 - Math.cos(0.5)) / 100, 1e-3));
  });

  test("has about three times the nodes, however large the error", () => {
    const { asked } = adapt({ q: erring(0.19) }, { meshOf: () => FINE, options: { isProvisional: true } });
    // The sector has an area of 3/4, and each node takes about one square of its size.
    const nodes = 0.75 * meanOf({ values: asked[0].map((metric) => meanSizeOf(metric) ** -2) });
    expect(nodes / 15 ** 2).toEqual(near(3, 0.33));
  });
});

describe("a peak whose elements have shrunk", () => {
  const meshes = new Map([1, 1 / 30, 1 / 50].map((detail) => [detail, sectorOf(2, detail)]));
  function shortfallOf({ detail = 1 / 50, value = 2e6, error = 0.2, pointwise = true }) {
    const rounds = [{ error: 0.3 }, { value, error }, { error: 0 }];
    const peak = (round) => ({ ...rounds[round - 1], kind: { pointwise } });
    return adapt({ peak }, { meshOf: (round) => meshes.get(round === 2 ? detail : 1) }).shortfalls["peak@hot"];
  }

  test("forty times is singular if it has grown and its error has not halved, and stays so", () => {
    expect(shortfallOf({})).toEqual({ singularAt: [1 + 1e-6, 1e-7] });
  });

  test.each([{ detail: 1 / 30 }, { value: 1.1e6 }, { error: 0.14 }, { pointwise: false }])(
    "is not singular with %j",
    (changes) => expect(shortfallOf(changes)).toBeUndefined(),
  );
});

const cancelling = (script, isRate) => (round) => ({ ...script(round), level: 1e9, kind: { positive: false, isRate } });

test("a rate that nearly cancels is given up where the mesh is not the cause, until it is within the tolerance", () => {
  const given = (script, isRate = true) => adapt({ q: cancelling(script, isRate) });
  expect(given(erring(0.5))).toMatchObject({ tiling: 3, shortfalls: { "q@hot": "cancels" } });
  expect(given(erring(0.5, 0.5, 0.009)).shortfalls).toEqual({});
  expect(given(erring(0.5, 0.5, 0.5, 0), false).tiling).toBe(4);
});

test("beyond 10,000 nodes, a quantity that nearly cancels or is out of reach is given up", () => {
  // It has 3,364 nodes, of which a round may ask for three times as many.
  const large = sectorOf(57);
  const { tiling, shortfalls } = adapt(
    {
      cancels: cancelling(erring(0.2), false),
      far: erring(5, 0.02),
    },
    { meshOf: (round) => (round === 1 ? large : COARSE) },
  );
  expect([tiling, shortfalls]).toEqual([3, { "cancels@hot": "cancels", "far@hot": { nodes: expect.any(Number) } }]);
});

const heated = { thermalMaterials: { body: thermalMaterial(1e3) }, heat: { left: { temperature: 300 } } };

describe("a design that runs away", () => {
  const failing = (isLost, Fault = Runaway) => {
    const check = (solve) => {
      if (isLost(solve)) throw new Fault(`Lost at ${solve.voltage} V.`);
    };
    return adapt({ q: () => ({ error: 0, check }) }, heated);
  };
  const voltagesIn = ({ solves }, round) =>
    solves.filter((solve) => solve.round === round && !solve.isSplit).map(({ voltage }) => voltage);

  test("is adapted at lower voltages, from two levels above the last, and has no errors", () => {
    const temperatures = vi.spyOn(maxTemperature, "create");
    const result = failing(({ voltage }) => voltage > 6);
    expect(temperatures.mock.lastCall[0]).toEqual({ region: "body" });
    expect([voltagesIn(result, 1), voltagesIn(result, 2)]).toEqual([near([10, 9.7, 9, 7.5, 5]), near([9, 7.5, 5])]);
    expect(result.errors).toBeUndefined();
  });

  test("only on its first mesh has the errors of its own voltage and quantities", () => {
    const { errors } = failing(({ voltage, round }) => round === 1 && voltage > 9.5);
    expect(Object.keys(errors.hot.estimates)).toEqual(["q"]);
  });

  test("at every share of its voltage fails at its own voltage, as one does at once that fails in another way", () => {
    expect(() => failing(() => true)).toThrow("Lost at 10 V.");
    expect(() => failing(() => true, SolveError)).toThrow("Lost at 10 V.");
  });
});

test("fixed steps are thinned for the split mesh, and others are chosen on the first two meshes alone", () => {
  const stepsOf = (time) => {
    const { solves } = adapt({ q: erring(0) }, { time });
    return [1, 2, 3].map((round) => solves.filter((solve) => solve.round === round).map(({ steps }) => steps));
  };
  expect(stepsOf({ end: 1, steps: 15 })[2]).toEqual([15, 5, 5]);
  expect(stepsOf({ end: 1, tolerance: 0.01 }).slice(1)).toEqual([
    [4, 8, 16, 4, 4],
    [4, 4],
  ]);
});

test("with heat they are chosen on every mesh, to 4% or to their own tolerance if that is looser", () => {
  const solve = vi.spyOn(Model.prototype, "solve");
  const sharesFor = (tolerance) => {
    adapt({ q: erring(0) }, { ...heated, time: { end: 1, tolerance } });
    return solve.mock.calls.slice(-5).map(([, options]) => options.tolerance / 1e-5);
  };
  expect([sharesFor(1e-3), sharesFor(0.1)]).toEqual([0.04, 0.1].map((own) => near([own, own, own, 0.01, 0.01])));
});
