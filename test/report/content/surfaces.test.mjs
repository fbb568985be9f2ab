import { describe, expect, test } from "vitest";
import { command } from "../../support/cli.mjs";
import { scratch } from "../../support/files.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";
import { curvesOf, near, reportOf, writeRun } from "../../support/reports.mjs";
import { DISC, EPSILON_0, marginAlong, SPHERE, TUBE } from "../../support/surfaces.mjs";

const files = scratch();

async function reported(text, ...changes) {
  const out = files.fresh();
  const sets = ["geometry.refinement=1", ...changes].flatMap((change) => ["--set", change]);
  const { json, stderr } = await command("solve", files.write("device.yaml", text), ...sets, "--json", "--out", out);
  expect(json, stderr).toBeDefined();
  const report = reportOf(out);
  const texts = report.sections.find(({ title }) => title === "Inception")?.blocks.filter(({ text }) => text);
  return { ...report, json, texts };
}

describe("inception", () => {
  test("in linear materials has a voltage, a line and the field along it", async () => {
    const { json, texts, figures } = await reported(TUBE, "electrodes.hv.dc=-40 kV");
    const { margin } = json.quantities;
    expect(texts[0].text).toMatch(/not whether the gap breaks down. It is unsafe in gaps below 2 mm.$/);
    const [, voltage] = /starts near \(10, .*so that is at [-−]([\d.]+) ± [\d.]+ kV on "hv"/.exec(texts[1].text);
    expect([Number(voltage), texts[1].tone]).toEqual([near(40 * margin, 0.02), undefined]);

    const [[, arc, field], [, , raised], [, , critical]] = curvesOf(figures["inception-line-1"]);
    expect(field).toEqual(
      near(
        arc.map((length) => 40 / ((10 + length) * Math.log(4))),
        0.03,
      ),
    );
    expect([raised[0], critical[0], arc[0]]).toEqual(near([margin * field[0], 2.588, 0], 1e-4));
    const [{ lines, xy, view, marks }] = figures["inception-1"].panels;
    const radii = Array.from(lines.at(-1).ends, (node) => xy[2 * node]);
    const edge = (margin * 40) / (2.588 * Math.log(4));
    expect([Math.min(...radii), marks[0].point[0]]).toEqual(near([10, 10], 1e-4));
    expect([
      Math.max(...radii) > edge - 0.3,
      Math.max(...radii) < edge + 2,
      view[0][0] < 10,
      view[0][1] > edge,
    ]).toEqual([true, true, true, true]);
  });

  test("in a nonlinear one has none, and in ideal SF6 is an upper bound", async () => {
    const law = "materials.air.conductivity={law: exponential, base: 1e-16, field: 100 kV/mm}";
    const { texts } = await reported(TUBE, law, "materials.air.gas.kind=sf6", "electrodes.hv.dc=400 kV");
    expect(texts).toMatchObject([
      { tone: "warning", text: expect.stringContaining("In SF6 it is an upper bound") },
      { tone: "bad", text: expect.stringContaining("that is no factor on the voltage") },
    ]);
  });

  test("is shown in its worst load case", async () => {
    const { texts } = await reported(TUBE, "cases={low: {}, high: {electrodes: {hv: {dc: 50 kV}}}, lower: {}}");
    expect(texts[1].text).toMatch(/^margin \(.*high, DC\)/);
  });
});

test("a coating is drawn, with the field along it and its law", async () => {
  const { figures } = await reported(
    DISC,
    "materials.paint.conductivity={law: power, base: 1e-9, field: 1e6, exponent: 4}",
  );
  const [{ lines, xy }] = figures.field.panels;
  expect([figures.field.caption, figures["conductivity-1"].title]).toEqual([
    expect.stringContaining("Coatings are green"),
    "σ(E) of paint",
  ]);
  expect(new Set(Array.from(lines.at(-1).ends, (node) => xy[2 * node + 1]))).toEqual(new Set([0]));
  expect(figures["tangential-field"].x.label).toContain("paint");
});

test("open space stays out of the pictures", async () => {
  const { figures } = await reported(SPHERE);
  const [{ view }] = figures.field.panels;
  expect([figures.field.caption, Math.max(...view.flat())]).toEqual([
    expect.stringContaining("Space goes on"),
    near(150, 0.02),
  ]);
});

test("a mesh file takes a coating, an open curve and a gas", async () => {
  const mesh = files.mesh(gridMesh({ across: 24, up: 2, place: (u, v) => [10 + 30 * u, 4 * v], curves: SIDES }));
  const study = files.study({
    geometry: { mesh, unit: "mm", symmetry: "axisymmetric", open: "top" },
    materials: {
      body: { relativePermittivity: 1, conductivity: 1e-20, gas: { kind: "air", pressure: "1 bar" } },
      bottom: { thickness: "10 µm", conductivity: 1e-6, permittivity: EPSILON_0 },
    },
    electrodes: { left: { dc: 4e4 }, right: { dc: 0 } },
    quantities: { P: { type: "joulePower", region: "bottom" }, margin: { type: "inceptionMargin", region: "body" } },
  });
  const { json } = await command("solve", study, "--json", "--out", files.fresh());
  expect([json.quantities.P, json.quantities.margin]).toEqual(
    near([(2 * Math.PI * 1e-11 * 16e8) / Math.log(4), marginAlong((r) => 40 / (r * Math.log(4)), 10, 40)], 0.01),
  );
});

test("a validation charts the measurements", () => {
  const pair = (x, y) => ["measured", "computed"].map((label, k) => ({ label, x: [x], y: [y * (1 + k / 10)] }));
  const figures = Object.fromEntries(
    ["potentialByPermittivity", "potentialError", "energyByConductivity", "energyError", "law", "jointError"].map(
      (key) => [key, pair(1, 1)],
    ),
  );
  const measurements = { sphereGaps: pair(0.02, 6e4), wires: pair(0.001, 6e6) };
  const report = reportOf(writeRun(files.fresh(), "validate", { checks: [], figures, measurements }));
  expect(["sphere-gaps", "wires"].map((name) => curvesOf(report.figures[name]))).toEqual([
    [
      ["measured", [20], [60]],
      ["computed", [20], [66]],
    ],
    [
      ["measured", [1], [6]],
      ["computed", [1], [6.6]],
    ],
  ]);
});
