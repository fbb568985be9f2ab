import { describe, expect, test } from "vitest";
import { quickCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { gridMesh, layers, layersStudy, SIDES } from "../../support/meshes.mjs";
import { csvOf, curvesOf, near, reportOf, rounded } from "../../support/reports.mjs";

const files = scratch();
const distinct = (values) => [...new Set(rounded(values, 4))].sort((a, b) => a - b);

async function solved(study, name = "solve") {
  const out = files.fresh();
  const path = files.study({ solver: { estimate: false }, ...study });
  const { status, json, stderr } = await quickCommand(name, path, "--json", "--out", out);
  expect(status, stderr).toBe(0);
  return { out, json, ...reportOf(out) };
}

/** A bar of 100 mm by 10 mm with a film of 1 mm on top. Its field is the voltage over its length, whatever the laws. */
const bar = (changes, place = (u, v) => [100 * u, v < 1 ? 18 * v : 10]) => ({
  geometry: {
    mesh: files.mesh(
      gridMesh({
        across: 10,
        up: 2,
        place,
        regionOf: (_, v) => (v < 0.5 ? "core" : "film"),
        curves: { ...SIDES, seam: (_, v) => v === 0.5 },
      }),
    ),
    unit: "mm",
    symmetry: "planar",
  },
  materials: {
    core: { conductivity: 1e-9, relativePermittivity: 2 },
    film: { conductivity: { law: "exponential", base: 1e-9, field: "1 kV/mm" }, relativePermittivity: 2 },
  },
  electrodes: { left: { dc: "100 kV" }, right: { dc: 0 } },
  quantities: { along: { type: "maxTangentialField", curve: "seam", window: "20 mm" } },
  ...changes,
});
/** In W, at a field in kV/mm. */
const powerAt = (field) => field ** 2 * (0.9 + 0.1 * Math.exp(Math.abs(field)));

describe("a bar whose voltage falls from 100 kV to −300 kV, or stays at 200 kV", async () => {
  const falling = { dc: "-100 kV", reversal: { from: "200 kV", duration: "4 ms" } };
  const { figures, out } = await solved(
    bar({
      cases: {
        steady: { electrodes: { left: { dc: "200 kV" } } },
        falling: { electrodes: { left: falling }, time: { end: "4 ms", steps: 4 } },
      },
    }),
  );
  const [TIMES, FIELDS] = [
    [0, 1, 2, 3, 4],
    [1, 0, -1, -2, -3],
  ];

  test("is pictured in the case and at the instant of its peak", () => {
    const { panels, x, y, scale, columns } = figures.field;
    expect([x.label, y.label, scale.log, columns]).toEqual(["x (mm)", "y (mm)", false, 1]);
    expect(panels).toMatchObject([{ label: "design, falling, 4 ms", marks: [{ label: "along: 3 kV/mm" }] }]);
    expect([distinct(panels[0].values), panels[0].marks[0].point[1]]).toEqual([[3], near(9)]);
    expect(panels[0].view.flat()).toEqual(near([-0.8, 100.8, -0.8, 10.8], 1e-5));
    const [{ levels, labels, values }] = panels[0].contours;
    expect([levels[0], levels.at(-1), Math.min(...values)]).toEqual([-280e3, -20e3, -300e3]);
    expect(labels).toEqual(levels.map((level) => `${level / 1e3} kV`));
  });

  test("has the losses σE² in each region", () => {
    expect(distinct(figures["loss-density"].panels[0].values)).toEqual(rounded([9e3, 9e3 * Math.exp(3)], 4));
  });

  test("shows its film alone, and its peak within four windows", () => {
    const [film, peak] = ["layer-1", "peak-1"].map((name) => figures[name].panels[0]);
    expect([figures["layer-1"].title, film.triangles.length / 3, film.marks.length]).toEqual([
      "The field in film",
      20,
      1,
    ]);
    expect(film.view.flat()).toEqual(near([-3, 103, 8.97, 10.03], 1e-5));
    expect([peak.view[1], distinct(peak.values), figures["peak-1"].scale.most]).toEqual([
      near([-71, 89]),
      [3],
      near(9),
    ]);
    expect([peak.label, peak.marks[0].label]).toEqual(["design, falling, 4 ms", "3 kV/mm"]);
  });

  test("has a view of each place where the seam meets an electrode", () => {
    expect(figures["triple-points-1"].panels.map(({ view }) => view.map(([low, high]) => (low + high) / 2))).toEqual([
      near([0, 9]),
      near([100, 9]),
    ]);
  });

  test("has the largest size of its tangential field in each case, and over all of them", () => {
    const levelsOf = ({ series }) => series.map(({ label, y }) => [label, ...distinct(y)]);
    expect(levelsOf(figures["tangential-field"])).toEqual([["design, all load cases", 3]]);
    expect(levelsOf(figures["tangential-field-by-case"])).toEqual([
      ["steady", 2],
      ["falling", 3],
    ]);
    expect(figures["tangential-field"]).toMatchObject({
      caption: "Averaged over 20 mm. The distance runs from (0, 9) mm to (100, 9) mm.",
      x: { label: "distance along seam (mm)" },
    });
    expect(distinct(figures["tangential-field"].series[0].x)).toEqual([10, 20, 30, 40, 50, 60, 70, 80, 90]);
  });

  test("has that field with its sign at each instant, in a slider, a map and a table", () => {
    const { frames, frame, series } = figures["interface-profile"];
    const levels = frames.map(({ y }) => Number(y[0].toFixed(6)) + 0);
    expect([levels, frame]).toEqual([FIELDS, 4]);
    expect([frames[0].label, frames[1].label]).toEqual(["design, falling, DC", "design, falling, 1 ms"]);
    expect(series.map(({ y }) => distinct(y))).toEqual([[-3], [-3], [1]]);
    const { scale, panels } = figures["tangential-map"];
    expect([scale.range, panels[0].view.flat(), panels[0].values.at(-1)]).toEqual([
      near([-3, 1]),
      near([10, 90, 0, 4]),
      near(-3),
    ]);
    expect(csvOf(out, "interface")[1]).toMatchObject({
      case: "falling",
      curve: "seam",
      "distance (m)": near(0.02),
      "field at 0 s (V/m)": 1e6,
      "field at 0.004 s (V/m)": -3e6,
    });
  });

  test("has its voltage and its power over time, in the case that has a time span", () => {
    expect(figures["voltage-2"]).toMatchObject({
      title: "Voltage: falling",
      x: { label: "time (ms)", log: false },
      series: [{ label: "left", x: near(TIMES), y: near(FIELDS.map((field) => 100 * field)) }],
    });
    const [{ y }] = figures["power-2"].series;
    expect(y.map((power) => power / y[0])).toEqual(near(FIELDS.map((field) => powerAt(field) / powerAt(1))));
    expect(figures).not.toHaveProperty("voltage-1");
    expect(csvOf(out, "history").map((row) => Object.values(row))).toEqual([
      ["design", "steady", 0, 2e5, 0, near(powerAt(2))],
      ...FIELDS.map((field, n) => [
        "design",
        "falling",
        near(n / 1e3),
        expect.closeTo(1e5 * field),
        0,
        near(powerAt(field)),
      ]),
    ]);
  });

  test("has its law drawn, broadly over the fields in use", () => {
    const [whole, used] = figures["conductivity-1"].series;
    expect([whole.x.at(-1), whole.y]).toEqual([near(1.6 * 3), near(whole.x.map((field) => 1e-9 * Math.exp(field)))]);
    expect([used.x[0], used.x.at(-1)]).toEqual([near(1, 0.05), near(3, 0.01)]);
  });
});

test("an impulse has a logarithmic time axis, which says where it starts", async () => {
  const electrodes = { left: { dc: "100 kV", lightning: { crest: "50 kV" } }, right: { dc: 0 } };
  const { figures } = await solved(bar({ electrodes, time: { end: "100 µs", steps: 12, firstStep: "0.5 µs" } }));
  expect(figures.voltage).toMatchObject({ x: { log: true }, caption: expect.stringContaining("with left at 100 kV.") });
  expect([figures.power.y.label, figures.power.series[0].y[0]]).toEqual(["Joule power (W)", near(powerAt(1))]);
  expect(figures["tangential-map"].panels[0].view[1][1]).toBeCloseTo(2, 9);
  expect(figures["tangential-map"].panels[0].xy.every(Number.isFinite)).toBe(true);
});

test("a start that is no DC state is not called one", async () => {
  const body = { conductivity: 1e-18, relativePermittivity: 2, thermalConductivity: 1 };
  const heat = { boundaries: { left: { temperature: "10 °C" } } };
  const { figures, text } = await solved(bar({ start: "electrostatic", materials: { core: body, film: body }, heat }));
  expect([figures.field, figures.temperature].map(({ panels }) => panels[0].label)).toEqual([
    "design, 0 µs",
    "design, 0 µs",
  ]);
  expect(text).toContain(" mm, 0 µs\n");
});

test("a small body in much air is shown with its surroundings, on a logarithmic scale", async () => {
  const isBody = (u, v) => u > 0.4 && u < 0.6 && v > 0.5 && v < 0.6;
  const regionOf = (u, v) => (isBody(u, v) ? "upper" : "lower");
  const { figures } = await solved(layersStudy(files.mesh(layers({ across: 10, up: 10, regionOf }))));
  // It is 200 mm wide. The view has 12% of that around it, and a thin border.
  const margin = 24 + 0.008 * 248;
  expect(figures.field.panels[0].view.flat()).toEqual(
    near([400 - margin, 600 + margin, 500 - margin, 600 + margin], 1e-5),
  );
  expect(figures.field.scale.log).toBe(true);
});

test("a device about the x axis has z across and r up", async () => {
  const study = bar({}, (u, v) => [100 * u, 20 + 10 * v]);
  const { x, y } = (await solved({ ...study, geometry: { ...study.geometry, symmetry: "axisymmetric", axis: "x" } }))
    .figures.field;
  expect([x.label, y.label]).toEqual(["z (mm)", "r (mm)"]);
});

test("a tall device is turned on its side, with its axes", async () => {
  const study = bar({}, (u, v) => [20 + 10 * v, 100 * u]);
  const { figures } = await solved({ ...study, geometry: { ...study.geometry, symmetry: "axisymmetric" } });
  const { x, y, panels } = figures.field;
  expect([x.label, y.label, panels[0].marks[0].point[1]]).toEqual(["z (mm)", "r (mm)", near(25)]);
  expect(panels[0].view.flat()).toEqual(near([-0.8, 100.8, 19.2, 30.8], 1e-5));
  expect(Object.keys(figures).filter((name) => /layer|interface|voltage/.test(name))).toEqual([]);
});

test("the leverage of a uniform film is its share of the losses, spread over its area", async () => {
  const { figures } = await solved(
    bar({
      quantities: { power: { type: "joulePower" } },
      variables: { base: { path: "materials.film.conductivity.base", min: 1e-10, max: 1e-8 } },
    }),
    "sensitivity",
  );
  const [{ values, view }] = figures.leverage.panels;
  const perSquareMillimetre = (0.1 * Math.E) / powerAt(1) / 100;
  expect(distinct(values.filter(Boolean))).toEqual(rounded([100 * Math.LN2 * perSquareMillimetre], 4));
  expect(view.flat()).toEqual(near([0, 100, 9, 10], 1e-5));
});

test("it is enlarged where it is highest", async () => {
  const study = bar({
    quantities: { power: { type: "joulePower" } },
    variables: { field: { path: "materials.film.conductivity.field", min: 1e5, max: 1e7 } },
  });
  // The film conducts best in its middle, and has most of its losses there.
  study.materials.film.conductivity.base = { along: "x", values: Array(11).fill(1e-14).with(5, 1e-12) };
  const [[from, to]] = (await solved(study, "sensitivity")).figures.leverage.panels[1].view;
  expect([from > 29, from < 51, to > 49, to < 71]).toEqual([true, true, true, true]);
});

test("the charge on an interface is the jump of εE across it", async () => {
  const mesh = files.mesh(layers({ across: 4, curves: { ...SIDES, seam: (_, v) => v === 0.5 } }));
  const { figures } = await solved(layersStudy(mesh, { electrodes: { top: { dc: 8e3 }, bottom: { dc: 0 } } }));
  // The fields point down, with 12 kV/m above and 4 kV/m below.
  expect(distinct(figures["interface-charge"].series[0].y)).toEqual(rounded([-1e6 * 2 * 8.8541878e-12 * 8e3], 4));
});

describe("a bar that conducts heat well, and whose ends are warmed", async () => {
  const body = { conductivity: 1e-18, relativePermittivity: 2, thermalConductivity: 1e3, heatCapacity: 1 };
  const points = ["0 20", "5 80", "10 50"]
    .map((pair) => pair.split(" "))
    .map(([time, level]) => [`${time} s`, `${level} °C`]);
  const { figures, out } = await solved(
    bar({
      materials: { core: body, film: body },
      time: { end: 10, steps: 2 },
      heat: { boundaries: { left: { temperature: "10 °C" }, right: { temperature: "30 °C" } } },
      cases: { mild: {}, cycle: { heat: { boundaries: { right: { temperature: { points } } } } } },
      quantities: { hottest: { type: "maxTemperature", region: "core" } },
    }),
  );

  test("is pictured in its hottest case at its hottest step, with the hot spot marked", () => {
    const { panels, scale } = figures.temperature;
    expect(panels).toMatchObject([{ label: "design, cycle, 5 s", marks: [{ label: "80 °C" }] }]);
    expect([panels[0].marks[0].point[0], scale.range, distinct(panels[0].values)[5]]).toEqual([
      near(100),
      near([10, 80], 1e-5),
      near(45, 1e-4),
    ]);
  });

  test("has its hottest temperature over time, in the case where that changes", () => {
    expect(curvesOf(figures["hottest-2"])).toEqual([["design", [0, 5, 10], [20, 80, 50]]]);
    expect([figures["hottest-2"].title, figures["hottest-1"]]).toEqual(["The hottest temperature: cycle", undefined]);
    expect(csvOf(out, "history").map((row) => row["hottest (K)"] - 273.15)).toEqual(near([30, 30, 30, 20, 80, 50]));
  });
});

test.each(["run-1-optimize", "run-3-optimize"])("%s shows its start before its optimum, in one view", (name) => {
  const [start, optimum] = reportOf(`test/samples/${name}`).figures.field.panels;
  expect([start.label, optimum.label]).toEqual([expect.stringMatching(/^start/), expect.stringMatching(/^optimum/)]);
  expect(start.view).toEqual(optimum.view);
  expect(start.values).not.toEqual(optimum.values);
});
