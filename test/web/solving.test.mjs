import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { unpackReals } from "../../src/formats/run/fields.ts";
import { Service } from "../../src/web/worker/service.ts";
import { relativeError } from "../support/files.mjs";

const CABLE = readFileSync("test/cases/cable.yaml", "utf8");
const written = (text) => ({ name: "s.yaml", text });
const stressOf = (core, paper = 4) => 1e8 / (core * paper * (Math.log(20 / core) / paper + Math.log(2) / 2));

test("a quick solve takes the checked mesh along to other designs, and states no errors", async () => {
  const service = new Service();
  service.prepare(written(CABLE), (await service.check(written(CABLE))).layout);
  for (const core of [10, 14, 7]) {
    const { solved, film, cases } = service.preview({ core: core / 1e3, paper: 3 });
    expect(relativeError(solved.quantities.stress, stressOf(core, 3)), core).toBeLessThan(0.02);
    expect(Math.min(...unpackReals(film.drawing.coordinates).filter((_, k) => k % 2 === 0))).toBeCloseTo(core / 1e3, 7);
    // The seam is an equipotential, so there is nothing to chart along it.
    expect([solved.errors, cases[0].charts.along]).toEqual([undefined, []]);
  }
});

test("a checked solve is within its error, and its slopes are those of the closed form", async () => {
  const service = new Service();
  const { solved, layout } = await service.check(written(CABLE));
  expect(Math.abs(solved.quantities.stress - stressOf(10))).toBeLessThan(solved.errors.stress);
  const { objective, quantities } = service.differentiate(written(CABLE.replace("stress: 1", "stress: -2")), layout);
  const exact = {
    core: 20 * 1e4 * Math.log(stressOf(10.0001) / stressOf(10)),
    paper: 4 * 1e4 * Math.log(stressOf(10, 4.0001) / stressOf(10)),
  };
  for (const [name, slope] of Object.entries(exact)) {
    expect(relativeError(quantities.stress[name], slope), name).toBeLessThan(0.03);
    expect(objective[name]).toBeCloseTo(-quantities.stress[name], 12);
  }
});

test("a film has each load case's instants, whose potentials are its voltages then, and begins with the worst", () => {
  const cases = `time: { end: 20 ms, steps: 4 }
cases:
  low: { electrodes: { hv: { sine: { amplitude: 10 kV, frequency: 50 Hz } } } }
  high: { electrodes: { hv: { dc: 100 kV, sine: { amplitude: 50 kV, frequency: 50 Hz } } } }\n`;
  const service = new Service();
  service.prepare(written(CABLE.replace("[joint, 30]", "[joint + 5, 30]") + cases));
  const { film, cases: views, governing } = structuredClone(service.preview({}));
  const [{ instants, pictured, charts }, { frames }] = [views[1], film.cases[1]];
  expect([governing, instants[pictured].label]).toEqual(["high", "5 ms"]);
  expect(frames.map(({ potential }) => Math.round(Math.max(...potential)))).toEqual(
    instants.map(({ time }) => Math.round(1e5 + 5e4 * Math.sin(100 * Math.PI * time))),
  );
  expect(charts.along[0].frames.map(({ label }) => label.split(", ").at(-1))).toEqual(
    instants.map(({ label }) => label),
  );
});

test("a search that is stopped gives its best design in the study's own text, and does not speak of resuming", async () => {
  const service = new Service();
  const text = CABLE.replace("  curves:", "  refinement: 0.3\n  curves:").replace(/ {2}core: { path.*\n/, "");
  const records = [];
  const ending = await service.optimize(
    written(text),
    ({ record }) => record && records.push(record) && service.stop(),
  );
  expect([ending.status, ending.design, ending.text]).toEqual(["interrupted", records[0].design, text]);
  expect(ending.answer[1].text).toBe("Interrupted. This is the best design so far, not an optimum.");
});
