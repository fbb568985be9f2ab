import { describe, expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { sumOf } from "../../../src/base/vectors.ts";
import { drawingOf } from "../../../src/design/fields/device-drawing.ts";
import { captureFields, historyOf } from "../../../src/design/fields/field-capture.ts";
import { curveOf } from "../../../src/design/fields/heat-capture.ts";
import { InterfaceCapture } from "../../../src/design/fields/interface-capture.ts";
import { peakOf } from "../../../src/design/fields/peak-capture.ts";
import { shapeFilesOf } from "../../../src/design/fields/shape-files.ts";
import { fileStem } from "../../../src/design/fields/time-series.ts";
import { boundsOf } from "../../../src/device/geometry/mesh.ts";
import { parseGmsh } from "../../../src/formats/gmsh/parse.ts";
import { unpackIntegers, unpackReals } from "../../../src/formats/run/fields.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { layers, SIDES } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const PLAIN = { conductivity: 3, relativePermittivity: 2 };
const graded = (base, field = 1e9) => ({ ...PLAIN, conductivity: { law: "exponential", base, field } });
const seam = (_, v) => v === 0.5;
const meshWith = (options) => ({ "layers.msh": layers({ curves: { ...SIDES, seam }, ...options }) });
const modelOf = (changes, files) => new Model(layersWith({ variables: {}, ...changes }, files).cases[""], []);
const driven = (top) => ({ top, bottom: { dc: 0 } });

test.each([8, -8])("at %d V, leverage is the change of a quantity as a share of its size, per area", (dc) => {
  const run = modelOf({ materials: { upper: graded(1), lower: graded(3) }, electrodes: driven({ dc }) }).solve();
  const { leverage } = captureFields(run, "", "middle", undefined, adjoint(run).byLogConductivity.middle);
  // Uσ/(σ + λ) grows by ¾ of itself with ln σ, and falls by as much with ln λ. Each layer has ½ m².
  const means = [0, 8].map((first) => sumOf(unpackReals(leverage.values).subarray(first, first + 8)) / 8);
  expect([leverage.quantity, means]).toEqual(["middle", near([1.5 * Math.sign(dc), -1.5 * Math.sign(dc)], 1e-5)]);
});

test("a linear region has no leverage and no law, and without a sweep no region has any", () => {
  const run = modelOf({ materials: { upper: PLAIN, lower: graded({ along: "x", values: [2, 4] }) } }).solve();
  const { leverage, laws } = captureFields(run, "", "power", undefined, adjoint(run).byLogConductivity.power);
  expect(Array.from(unpackReals(leverage.values), Number.isNaN)).toEqual([
    ...Array(8).fill(true),
    ...Array(8).fill(false),
  ]);
  expect(laws.map(({ region, conductivity }) => [region, conductivity[0]])).toEqual([["lower", near(3)]]);
  expect(captureFields(run, "", "power").leverage).toBeUndefined();
});

describe("under a sine of 8 V on 4 V", () => {
  const changes = {
    materials: { upper: graded(1), lower: PLAIN },
    electrodes: driven({ dc: 4, sine: { amplitude: 8, frequency: 0.25 } }),
    time: { end: 4, steps: 4 },
  };

  test("the pictures are of the highest power unless there is a peak, and a law has its fields at DC and then", () => {
    const run = modelOf(changes).solve();
    const { time, peak, laws } = captureFields(run, "a", "power");
    expect([time, peak, laws[0].dcRange, laws[0].peakRange]).toEqual([
      1,
      undefined,
      near([6, 6], 1e-3),
      near([18, 18], 1e-3),
    ]);
    expect(historyOf(run, "a")).toEqual({
      case: "a",
      times: [0, 1, 2, 3, 4],
      voltages: { top: near([4, 12, 4, -4, 4]), bottom: near([0, 0, 0, 0, 0]) },
      power: near([24, 216, 24, 24, 24]),
    });
  });

  test("the peak that is shown is that of the leading quantity, or else the first", () => {
    const largestIn = (region) => ({ type: "maxField", region, radius: 0.1 });
    const run = modelOf({
      ...changes,
      quantities: { P: { type: "joulePower" }, up: largestIn("upper"), low: largestIn("lower") },
    }).solve();
    expect(["low", "P"].map((leading) => captureFields(run, "", leading).peak)).toMatchObject([
      { name: "low", value: near(6) },
      { name: "up", value: near(18) },
    ]);
  });
});

test("a law's range in use leaves out 1% of the volume at either end", () => {
  // The rows are given the fields 1, 5 and 9, and the outer ones each have this share of the volume.
  const rangeWith = (share) => {
    const place = (u, v) => [u, [0, share, 1 - share, 1][Math.round(3 * v)]];
    const materials = { upper: graded(1) };
    const run = modelOf(
      { materials },
      meshWith({ across: 1, up: 3, place, regionOf: () => "upper", curves: SIDES }),
    ).solve();
    const [{ conductivity: term }] = run.system.regions;
    const { updateAll } = run.system;
    run.system.updateAll = (state) => {
      updateAll.call(run.system, state);
      term.elements.field.set([1, 1, 5, 5, 9, 9]);
    };
    return captureFields(run, "", "power").laws[0].dcRange;
  };
  expect([0.009, 0.011].map(rangeWith)).toEqual([near([5, 5], 1e-2), near([1, 9], 1e-2)]);
});

test("a zoom has the triangles about its peak, each with its region and field, and the electrode's sides among them", () => {
  const model = modelOf(
    { quantities: { E: { type: "maxField", region: "upper", radius: 0.05 } } },
    meshWith({ across: 8, up: 8 }),
  );
  const run = model.solve();
  run.readings.E.point = [0.5625, 0.7];
  const peak = peakOf(run, "E", "a");
  const [xy, heights] = [unpackReals(peak.coordinates), unpackReals(peak.coordinates).filter((_, k) => k % 2)];
  // It reaches 0.2, and takes the cells within 0.26.
  expect([peak.reach, peak.case, boundsOf(xy).flat()]).toEqual([0.2, "a", [0.25, 0.875, 0.375, 1]]);
  expect([...unpackReals(peak.potential)]).toEqual(near(heights.map((y) => Math.max(4 * y, 12 * y - 4))));
  expect([...unpackReals(peak.field)]).toEqual(
    near(Array.from(unpackIntegers(peak.regionOf), (region) => [12, 4][region])),
  );
  expect(peak.electrodes.map(({ ends }) => Array.from(unpackIntegers(ends), (node) => heights[node]))).toEqual([
    Array(10).fill(1),
    [],
  ]);
});

test("a peak without a length of its own is shown with an eightieth of the device", () => {
  const run = modelOf({ quantities: { E: { type: "maxSurfaceField", curve: "top" } } }).solve();
  expect(peakOf(run, "E", "").reach).toEqual(near(1 / 80));
});

describe("an interface", () => {
  function profileOf(changes, files) {
    const model = modelOf(changes, files);
    const capture = InterfaceCapture.of(model, Object.values(model.problem.quantities));
    const run = model.solve(undefined, { visit: capture?.visit });
    return capture?.profileOf(run, run.stages.at(-1));
  }
  const along = (curve, window) => ({ type: "maxTangentialField", curve, window });

  test("is the first measured curve that is no electrode, or else one between two materials, or none", () => {
    const quantities = { a: { type: "maxSurfaceField", curve: "top" }, b: along("right", 0.3), c: along("seam", 0.2) };
    expect(profileOf({ quantities })).toMatchObject({ curve: "right", window: 0.3, charge: undefined });
    expect([profileOf({ quantities: { a: quantities.a } }).curve, profileOf({}, meshWith({ curves: SIDES }))]).toEqual([
      "seam",
      undefined,
    ]);
  });

  test("has the mean field over a window about each place, along its own direction", () => {
    const { positions, field } = profileOf({ quantities: { E: along("left", 0.6) } });
    // The field is 12 V/m above the middle and 4 V/m below, and points down.
    const means = [(0.5 * 4 + 0.1 * 12) / 0.6, 8, (0.1 * 4 + 0.5 * 12) / 0.6];
    const values = [...unpackReals(field)];
    expect([positions, values]).toEqual([
      near([0.3, 0.5, 0.7]),
      near(values[0] < 0 ? means.map((mean) => -mean) : means.toReversed()),
    ]);
  });

  test.each([[{ symmetry: "planar", depth: 3, copies: 2 }], [{ symmetry: "axisymmetric" }]])(
    "has the same charge per area in a device that is %j, on uneven sides",
    (placement) => {
      const files = meshWith({ across: 5, place: (u, v) => [0.4 + u * u, v] });
      const { charge, positions } = profileOf({ geometry: { mesh: "layers.msh", unit: "m", ...placement } }, files);
      expect(charge).toEqual(
        near(
          positions.map(() => -2 * 8.854188e-12 * (12 - 4)),
          1e-5,
        ),
      );
    },
  );

  test("has the mean charge of the nodes in each window, and none of a conductor that it touches", () => {
    // Nodes lie 0.1 apart, and only the middle one is given a charge, of 1 per area.
    const chargeWith = (electrodes) => {
      const files = meshWith({
        across: 10,
        curves: { ...SIDES, seam, foil: (u, v) => u === 0.5 && v > 0.5 && v < 0.75 },
      });
      const model = modelOf({ electrodes, quantities: { E: along("seam", 0.3) } }, files);
      const capture = InterfaceCapture.of(model, Object.values(model.problem.quantities));
      const run = model.solve();
      const { system } = run;
      const middle = system.coordinates.findIndex((x, k, xy) => k % 2 === 0 && x === 0.5 && xy[k + 1] === 0.5) / 2;
      system.evaluate = () => system.charge.fill(0).set([0.1], model.discretization.dofOf[middle]);
      return capture.profileOf(run, run.stages[0]).charge;
    };
    const plates = driven({ dc: 8 });
    expect(chargeWith(plates)).toEqual(near([0, 0, 0, 1 / 3, 1 / 3, 1 / 3, 0, 0, 0]));
    expect(chargeWith({ ...plates, foil: { floating: true } })).toEqual(Array(9).fill(0));
  });

  test("of a long run keeps some of its instants in order, and that of the peak among them", () => {
    const { times } = profileOf({
      electrodes: driven({ dc: 1, sine: { amplitude: 8, frequency: 1 / 244 } }),
      time: { end: 122, steps: 122, scheme: "euler" },
      quantities: { E: along("left", 0.6) },
    });
    expect(times).toEqual(near([...Array.from({ length: 62 }, (_, k) => 2 * k), 61].sort((a, b) => a - b)));
  });
});

test("an electrode that is a region is drawn by its body and its outline, and a mean field by both its ends", () => {
  const { device, quantities } = layersWith({
    variables: {},
    materials: { lower: PLAIN },
    electrodes: { upper: { dc: 1 }, bottom: { dc: 0 } },
    quantities: { E: { type: "meanField", from: [0.5, 0.1], to: [0.5, 0.3] } },
  }).cases[""];
  const { electrodes, probes, regions } = drawingOf(device, device.shape.mesh.coordinates, quantities);
  const countOf = (packed) => packed && unpackIntegers(packed).length;
  expect(electrodes.map(({ ends, triangles }) => [ends, triangles].map(countOf))).toEqual([
    [2 * 8, 3 * 8],
    [2 * 2, undefined],
  ]);
  expect([regions, probes]).toEqual([["lower"], [0.1, 0.3].map((y) => ({ name: "E", point: [0.5, y] }))]);
});

test("a design's mesh is written at its own dimensions, in the study's unit", () => {
  const geometry = {
    mesh: "layers.msh",
    unit: "cm",
    symmetry: "planar",
    shapes: { s: { move: "top", direction: [0, 1] } },
  };
  const study = layersWith({ geometry, quantities: { P: { type: "joulePower" } } });
  const { msh, dxf } = shapeFilesOf(study, { ...study.cases[""].device, dimensions: { s: 0.002 } });
  expect(Math.max(...parseGmsh("a.msh", Buffer.from(msh)).positions)).toEqual(near(1.2));
  expect(dxf).toMatch(/^\s*12(\.0*)?\s*$/m);
});

test("there is a curve of steady states only under a voltage, and one that cannot be followed is no failure", () => {
  const under = (voltages, error) =>
    curveOf({
      branch: {
        steady: { voltages },
        get curve() {
          if (error) throw error;
          return "curve";
        },
      },
    });
  expect([under([0, -1]), under([0, 0]), under([1], new SolveError("Lost.")), curveOf({})]).toEqual([
    "curve",
    undefined,
    undefined,
    undefined,
  ]);
  expect(() => under([1], new TypeError("Bug."))).toThrow("Bug.");
});

test("the files of a load case are named by its number and the start of its name", () => {
  expect([fileStem("", 0), fileStem("a-b: c", 2), fileStem("x".repeat(41), 0)]).toEqual([
    "fields",
    "3-a-b_c",
    `1-${"x".repeat(40)}`,
  ]);
});
