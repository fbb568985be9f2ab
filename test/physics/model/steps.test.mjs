import { describe, expect, test } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { waveforms } from "../../../src/device/waveforms/index.ts";
import { optimize, sensitivity, solve } from "../../../src/index.ts";
import { latinHypercube } from "../../../src/numerics/optimize/sampling.ts";
import { command } from "../../support/cli.mjs";
import { CASES, relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { layers, layersStudy, tunableLayers } from "../../support/meshes.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../../support/values.mjs";

const files = scratch();
const record = (rows) => ({
  file: files.write(`${files.fresh().split("-").at(-1)}.csv`, `t (s),U (V)\n${rows.join("\n")}`),
});
const aboutSteps = (warnings) => warnings.filter((warning) => /time steps/.test(warning));
/** The small joint's mesh is about as coarse as a mesh may be without a warning. */
const besideMesh = (warnings) => warnings.filter((warning) => !/^The mesh of \d+ nodes is too coarse/.test(warning));

function noise(count, size) {
  return latinHypercube(count, 2, 7).map(([p, q]) => size * Math.sqrt(-2 * Math.log(p)) * Math.cos(2 * Math.PI * q));
}

// The values come from 8,000 to 100,000 even steps.
describe("steps that are chosen", () => {
  test.each([
    [
      "a chopped impulse",
      "chopped",
      { time: { end: "10 µs" }, "geometry.refinement": 0.3 },
      { peakField: 4462800 },
      0.005,
    ],
    [
      "a record of five points, to 0.2%",
      "pwm",
      { time: { end: "0.5 ms", tolerance: "0.2%" }, "electrodes.hv.recorded.file": "square.csv" },
      { losses: 0.0012858, surfaceField: 648900 },
      0.002,
    ],
  ])("meet their tolerance on %s", async (_, study, set, wanted, tolerance) => {
    const quantities = await quantitiesOf(`${CASES}/${study}.yaml`, set);
    for (const [name, value] of Object.entries(wanted))
      expect(relativeError(quantities[name], value), name).toBeLessThan(tolerance);
  });

  test("meet their tolerance on ten periods of a square wave", { tags: "slow" }, async () => {
    const { losses } = await quantitiesOf(`${CASES}/pwm.yaml`, { time: { end: "5 ms" } });
    expect(relativeError(losses, 0.01718)).toBeLessThan(0.005);
  });

  test("show their progress, and cost a small multiple of the final run", async () => {
    const study = files.study(smallJoint({ time: { end: "200 µs", tolerance: "0.02%" } }));
    const { json, stderr } = await command("solve", study, "--json", "--out", files.fresh());
    const rounds = [...stderr.matchAll(/Choosing the time steps: (\d+) steps leave/g)].map(([, steps]) =>
      Number(steps),
    );
    expect(rounds.at(-1)).toBe(json.steps);
    expect(3 * rounds.reduce((sum, steps) => sum + steps)).toBeLessThan(7 * json.steps);
  });

  test.each([
    [{ time: { end: "2 µs", tolerance: 1e-7, scheme: "euler" } }, /or use scheme: sdirk2/],
    [{ time: { end: "1 d" }, "electrodes.hv": { sine: { amplitude: 1e5, frequency: 50 } } }, /or shorten time.end/],
  ])("end with the mend when too many are needed: %j", async (set, mend) => {
    await expect(solve(files.study(smallJoint()), { set })).rejects.toThrow(mend);
  });

  test("are chosen again at an optimum that they no longer suit", { tags: "slow" }, async () => {
    const { peakField, losses } = smallJoint().quantities;
    const tree = smallJoint({ time: { end: "200 µs", tolerance: "0.1%" }, quantities: { peakField, losses } });
    const set = { ...NO_ESTIMATE, "materials.fgm.conductivity.a2": 2e6, constraints: { losses: { max: 0.2 } } };
    const result = await optimize(files.study(tree), { set });
    const design = Object.entries(tree.variables).map(([name, { path }]) => [path, result.design[name]]);
    const converged = await solve(files.study(tree), {
      set: { ...set, ...Object.fromEntries(design), time: { end: 2e-4, steps: 800, firstStep: 2e-9 } },
    });
    expect([result.status, result.steps > result.start.steps]).toEqual(["converged", true]);
    for (const name of ["peakField", "losses"])
      expect(relativeError(result.quantities[name], converged.quantities[name])).toBeLessThan(1e-3);
  });
});

describe("steps that the user fixed earn a warning", { tags: "slow" }, () => {
  test.each([60, 120])("on a chopped impulse with %i of them", async (steps) => {
    const { warnings } = await solve(`${CASES}/chopped.yaml`, {
      set: { "time.steps": steps, "geometry.refinement": 0.3 },
    });
    expect(aboutSteps(warnings)).toEqual([expect.stringMatching(/peakField may be off by about .*its end alone/)]);
  });

  test.each([
    ["an impulse that fits between two of them", { end: "10 s", steps: 200 }, {}],
    ["a sine that they always meet at zero", { end: "20 s", steps: 50 }, { sine: { amplitude: 1e5, frequency: 50 } }],
  ])("on %s", async (_, time, extra) => {
    const { electrodes, quantities } = smallJoint();
    const study = smallJoint({
      time: { ...time, scheme: "euler" },
      electrodes: { ...electrodes, hv: { ...electrodes.hv, ...extra } },
      quantities: { peakField: quantities.peakField },
      constraints: {},
    });
    expect(aboutSteps((await solve(files.study(study))).warnings)).toHaveLength(1);
  });

  test.each([
    ["sensitivity"],
    ["optimize"],
    ["sweep", "--vary", "sigma", "--points", "2", "--workers", "1"],
    ["pareto", "--points", "2", "--workers", "1"],
    ["tolerance", "--samples", "2", "--workers", "1"],
  ])("from %s", async (name, ...flags) => {
    const study = tunableLayers(files.mesh(layers()), {
      electrodes: { top: { reversal: { from: 8, duration: 1 } }, bottom: { dc: 0 } },
      time: { end: 1, steps: 2, scheme: "euler" },
      quantities: { losses: { type: "jouleEnergy" }, field: { type: "maxField", region: "upper", radius: 0.2 } },
      minimize: { field: 1 },
      constraints: { losses: { max: 150 } },
      tolerances: { sigma: "1%" },
      solver: {},
    });
    const { json } = await command(name, files.study(study), ...flags, "--json", "--out", files.fresh());
    expect(json.warnings.join()).toMatch(/The 2 time steps are too long: .*losses may be off/);
  });

  test.each([25, 400])("but not when %i of them suffice", async (steps) => {
    const { warnings } = await solve(files.study(smallJoint({ time: { end: "2 µs", steps } })));
    expect(besideMesh(warnings)).toEqual([]);
  });
});

test.each([solve, sensitivity])("%o can check its result on a finer mesh", async (run) => {
  const study = files.study(smallJoint());
  const { finer, nodes, steps } = await run(study, { check: true });
  const twice = await solve(study, { set: { "geometry.refinement": 0.5, "time.steps": 2 * steps } });
  expect(finer.nodes).toBeGreaterThan(3 * nodes);
  expect(relativeError(finer.quantities.losses, twice.quantities.losses)).toBeLessThan(1e-7);
});

describe("a record", () => {
  const square = (time) => Math.max(-1, Math.min(1, 5 * (Math.abs(((time + 75) % 100) - 50) - 25)));
  const cornersOf = (x, y) => waveforms.recorded.create({ file: { x, y }, scale: 1 }).corners;

  test("has a corner at each end of every edge, however many there are", () => {
    const x = linearSpace(25, 30025, 300_001);
    const corners = cornersOf(x, x.map(square));
    expect(corners.filter((time) => time > 26 && time < 30024)).toHaveLength(1200);
    expect(corners.every((time) => Math.abs(Math.abs(square(time)) - 1) < 1e-9)).toBe(true);
  });

  test("has no corners for its noise, and keeps those of its edges", () => {
    const x = linearSpace(25, 1025, 10_001);
    const scatter = noise(x.length, 0.03);
    const corners = cornersOf(
      x,
      x.map((time, i) => square(time) + scatter[i]),
    );
    const edges = corners.filter((time) => time > 30 && time < 1020).map((time) => [time, 50 * Math.round(time / 50)]);
    expect(edges.filter(([time, edge]) => Math.abs(time - edge) > 1)).toEqual([]);
    expect(new Set(edges.map(([, edge]) => edge)).size).toBe(20);
  });

  test("that is smooth, or has a ripple, is not taken for corners or noise", () => {
    const x = linearSpace(0, 10, 3001);
    expect(cornersOf(x, x.map(Math.cos)).filter((time) => time < 10)).toEqual([]);
    for (const period of [3, 6, 12, 20, 48]) {
      const y = x.map((time, i) => Math.cos(time) + 0.03 * Math.sin((2 * Math.PI * i) / period + 0.4));
      expect(waveforms.recorded.create({ file: { x, y }, scale: 1 }).noise, String(period)).toBeUndefined();
    }
  });

  test("with noise is solved in few steps, close to the clean one, and says so", async () => {
    const times = linearSpace(-5e-6, 50e-6, 8001);
    const { voltage } = waveforms.lightning.create({ crest: -6e5, start: 0 });
    const scatter = noise(times.length, 3e3);
    const run = (hv) => solve(files.study(smallJoint({ electrodes: { hv, ground: { dc: 0 } }, time: { end: 5e-5 } })));
    const noisy = await run({
      dc: 320e3,
      recorded: record(times.map((time, i) => [time, voltage(time) + scatter[i]])),
    });
    const clean = await run({ dc: 320e3, lightning: { crest: -6e5 } });
    expect([noisy.steps < 150, besideMesh(noisy.warnings)]).toEqual([
      true,
      [expect.stringMatching(/noise of 3 kV.*evened out/)],
    ]);
    for (const name of ["losses", "peakField"])
      expect(relativeError(noisy.quantities[name], clean.quantities[name])).toBeLessThan(0.015);
  });

  describe("that begins before its trigger", () => {
    const middle = (at) => ({ type: "potential", point: [0.5, 0.5], at });
    const triggered = (time, quantities) =>
      layersStudy(files.mesh(layers()), {
        materials: {
          upper: { conductivity: 1e-10, relativePermittivity: 2 },
          lower: { conductivity: 1e-15, relativePermittivity: 8 },
        },
        electrodes: { top: { recorded: record(["-2e-6,10", "-1e-6,10", "1e-6,110", "9e-6,110"]) }, bottom: { dc: 0 } },
        time,
        quantities,
      });

    test.each([{ steps: 7 }, { steps: 9, firstStep: 1e-7 }, {}])(
      "starts there, and keeps its times: %j",
      async (grid) => {
        const study = triggered({ end: 5e-6, ...grid }, { trigger: middle(0), crest: middle(1e-6) });
        const { quantities, startsAt } = await solve(files.study(study));
        // The 10 V of the DC start lie across the lower layer, and the change divides by the permittivities.
        expect([startsAt, quantities]).toEqual([
          -2e-6,
          { trigger: expect.closeTo(20, 3), crest: expect.closeTo(30, 3) },
        ]);
      },
    );

    test("has its first sample as the DC state alone", async () => {
      expect((await solve(files.study(triggered({ end: 0 }, { dc: middle(0) })))).quantities.dc).toBeCloseTo(10, 3);
    });

    test("and ends before the run does earns a warning", async () => {
      const { warnings } = await solve(files.study(triggered({ end: 2e-5 }, { crest: middle(1e-6) })));
      expect(warnings).toEqual([expect.stringMatching(/ends at 9 µs, and its last voltage is held until 20 µs/)]);
    });
  });
});
