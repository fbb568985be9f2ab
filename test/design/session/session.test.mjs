import { expect, test } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { hostWith } from "../../../src/design/study/host.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { unpackReals } from "../../../src/formats/run/fields.ts";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

/** Plates of 1 m² at 1 kV, whose power is σ U² / gap. */
const PLATES = `
geometry:
  unit: m
  symmetry: planar
  dimensions: { gap: 0.1 m }
  curves: { hv: [[0, gap], [1, gap]], ground: [[0, 0], [1, 0]], sides: [[[0, 0], [0, gap]], [[1, 0], [1, gap]]] }
  regions: { oil: [0.5, gap / 2] }
materials: { oil: { conductivity: 1e-9, relativePermittivity: 2 } }
electrodes: { hv: { dc: 1 kV }, ground: { dc: 0 } }
quantities: { power: { type: joulePower } }
variables:
  gap: { path: geometry.dimensions.gap, min: 0.01 m, max: 2 m }
  sigma: { path: materials.oil.conductivity, min: 1e-10, max: 1e-8 }
`;
const open = () => new Session(studyFromText("plates.yaml", PLATES));
const ALL = { gradients: "adjoint", pictures: true };

test("a session solves, differentiates and gives fields for any design", async () => {
  const session = open();
  for (const design of [{}, { gap: 1.5 }, { gap: 0.02, sigma: 4e-9 }]) {
    const { gap = 0.1, sigma = 1e-9 } = design;
    const { solved, readings, fields } = await session.solve(design, ALL);
    const power = (sigma * 1e6) / gap;
    expect(solved.design).toEqual({ gap, sigma });
    expect(relativeError(solved.quantities.power, power)).toBeLessThan(1e-9);
    expect(solved.errors.power).toBeLessThan(1e-6 * power);
    expect(relativeError(readings.power.gradient[0], -power / gap)).toBeLessThan(1e-6);
    expect(relativeError(readings.power.gradient[1], power / sigma)).toBeLessThan(1e-6);
    for (const field of unpackReals(fields.field)) expect(relativeError(field, 1e3 / gap)).toBeLessThan(1e-6);
  }
});

test("a result stays as it is after the next solve, and does not depend on those before", async () => {
  const session = open();
  const first = await session.solve({ gap: 0.3 }, ALL);
  const copy = structuredClone(first);
  await session.solve({ gap: 1, sigma: 5e-9 }, ALL);
  expect(first).toEqual(copy);
  expect(await session.solve({ gap: 0.3 }, ALL)).toEqual(copy);
});

test("a design with an unknown variable is refused", async () => {
  await expect(open().solve({ gapp: 1 })).rejects.toThrow("gapp: the study has no such variable.");
});

test("a host without files or Gmsh says what the study lacks", () => {
  const given = new Map([["cone.geo", new TextEncoder().encode("Point(1) = {0, 0, 0};")]]);
  const refusal = (geometry) =>
    refusalOf(() =>
      studyFromText("a.yaml", `geometry: { unit: mm, symmetry: planar, ${geometry} }`, [], hostWith(given)),
    );
  expect(refusal("mesh: cone.msh")).toMatch(/geometry.mesh: cone.msh: no such file was given/);
  expect(refusal("geo: cone.geo")).toMatch(/cone.geo: a Gmsh script needs Gmsh/);
});
