import { describe, expect, test } from "vitest";
import { layOut } from "../../../src/design/fields/curve-layout.ts";
import { meanFieldOver, windowsOn } from "../../../src/design/fields/curve-windows.ts";
import { captureFields } from "../../../src/design/fields/field-capture.ts";
import { InterfaceCapture } from "../../../src/design/fields/interface-capture.ts";
import { peakOf } from "../../../src/design/fields/peak-capture.ts";
import { unpackReals } from "../../../src/formats/run/fields.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { envelopeChart } from "../../../src/report/content/behaviour.ts";
import { csvTablesOf } from "../../../src/report/tables.ts";
import { runWith } from "../../report/made-up.mjs";
import { layers, SIDES } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

function solved(changes, meshing) {
  const model = new Model(layersWith({ variables: {}, ...changes }, { "layers.msh": layers(meshing) }).cases[""], []);
  const along = InterfaceCapture.of(model, Object.values(model.problem.quantities));
  return { along, run: model.solve(undefined, { visit: along?.visit }) };
}

test("both pieces of a curve are in its chart, with a break between them, and in its table", () => {
  // The field is 4 V/m in the lower layer and 12 V/m in the upper, whose piece is the shorter.
  const column = (u, v) => u === 0 && (v < 0.5 || v > 0.75);
  const { run, along } = solved(
    { quantities: { E: { type: "maxTangentialField", curve: "column", window: 0.25 } } },
    { up: 8, curves: { ...SIDES, column } },
  );
  const designs = [["design", { ...captureFields(run, "", "E", along), histories: [] }]];
  const [{ series, caption, y }] = envelopeChart(designs);
  expect(series[0].x).toEqual(near([125, 250, 375, 484.375, 593.75, 843.75]));
  expect(series[0].y).toEqual([...near(y.all([4, 4, 4])), Number.NaN, ...near(y.all([12, 12]))]);
  expect(caption).toMatch(/2 pieces .*from \(0, 0\) mm to \(0, 500\) mm; at 593.8 mm from \(0, 750\) mm/);
  const lines = Object.fromEntries(csvTablesOf(runWith({}, {}, designs)))
    .interface.trim()
    .split("\r\n");
  expect(lines.map((line) => line.split(",").slice(4).join())).toEqual([
    "field at 0 s (V/m),piece",
    ...["-4,1", "-4,1", "-4,1", "-12,2", "-12,2"],
  ]);
});

describe("windows", () => {
  const fieldsOn = (xy, ends, width, potentials) =>
    windowsOn(layOut(Float64Array.from(xy), ends), width).map((own) =>
      own.map((window) => meanFieldOver(window, (node) => potentials[node])),
    );

  test("run through a junction by the route with the highest field", () => {
    // A stem from node 0 to 2, and two branches, of which the upright one has the steeper drop.
    const xy = [0, 0, 1, 0, 2, 0, 5, 0, 2, 2];
    expect(fieldsOn(xy, [0, 1, 1, 2, 2, 3, 2, 4], 2, [0, 0, -2, -5, -10])).toEqual([
      near([1, 3]),
      near([1.5, 1]),
      near([3, 4]),
    ]);
  });

  test("go round a loop anticlockwise from its lower left, however its nodes are numbered", () => {
    const xy = [1, 1, 1, 0, 0, 0, 0, 1];
    expect(fieldsOn(xy, [0, 1, 1, 2, 2, 3, 3, 0], 2, [0, 2, 8, 4])).toEqual([near([1, 4, -1, -4, 1])]);
  });
});

describe.each(["planar", "axisymmetric"])("the field along an electrode of a %s device", (symmetry) => {
  const surfaceWith = (more) => {
    const { run } = solved(
      {
        geometry: { mesh: "layers.msh", unit: "m", symmetry },
        quantities: { E: { type: "maxSurfaceField", curve: "top", ...more } },
      },
      { across: 8, up: 4, place: (u, v) => [0.5 + u, v * (1 + u * u)] },
    );
    const { surface, value } = peakOf(run, "E", "");
    return { ...surface, value, values: [...unpackReals(surface.field)] };
  };

  test("reaches the quantity's value, and falls as the gap widens", () => {
    const { values, value, pieces } = surfaceWith();
    expect([Math.max(...values), values.length, pieces[0].to]).toEqual([near(value), 9, [1.5, 2]]);
    expect(values[7]).toBeLessThan(0.5 * values[1]);
  });

  test("keeps to the quantity's box", () => {
    const within = [
      [1, 0],
      [2, 3],
    ];
    const { values, value, pieces } = surfaceWith({ within });
    expect([Math.max(...values), pieces[0].from]).toEqual([near(value), [1, 1.25]]);
  });
});
