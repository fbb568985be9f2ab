import { describe, expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { scratch } from "../../support/files.mjs";
import { curvesOf, near, reportOf, rounded, writeRun } from "../../support/reports.mjs";

const files = scratch();
const checked = (result, fields) =>
  reportOf(
    writeRun(
      files.fresh(),
      "check",
      { nodes: 5, ...result },
      { files: Object.fromEntries(Object.entries(fields).map(([name, own]) => [`fields/${name}.json`, own])) },
    ),
  );
const inMetres = (...millimetres) => millimetres.map((length) => length / 1e3);

describe("a valid study", () => {
  const record = { label: "hv", times: [0, 1e-3, 2e-3], voltages: [0, 5e3, -1e3], end: 1.5e-3 };
  const drawing = {
    coordinates: packReals(inMetres(0, 0, 100, 0, 100, 50, 0, 50, 125, 25)),
    triangles: packIntegers([0, 1, 2, 0, 2, 3]),
    regionOf: packIntegers([1, 0]),
    regions: ["oil", "paper"],
    electrodes: [
      { name: "ground", ends: packIntegers([0, 3]) },
      { name: "hv", ends: packIntegers([1, 2]), triangles: packIntegers([1, 4, 2]) },
    ],
    probes: [{ name: "middle", point: inMetres(50, 25) }],
    records: [record, { ...record, solved: [0, 4e3, 0], end: 5e-3 }],
  };
  const { headline, warnings, figures } = checked({ warnings: ["Mind this."] }, { drawing });

  test("has each region and electrode in the colour of its legend, and its probes marked", () => {
    expect([headline, warnings]).toEqual([["good", "The study is valid. Its mesh has 5 nodes."], ["Mind this."]]);
    const { panels, scale } = figures.regions;
    expect(panels[0].values.map((value) => scale.legend[value].label)).toEqual(["paper", "oil", "hv (electrode)"]);
    expect(panels[0].lines.slice(1).map(({ colour }) => colour)).toEqual(
      scale.legend.slice(2).map(({ colour }) => colour),
    );
    expect(panels).toMatchObject([{ marks: [{ label: "middle", point: [50, 25] }] }]);
    expect(figures.mesh.panels[0].marks).toEqual([]);
  });

  test("has its records drawn, with the end of the run if that is near", () => {
    const asRead = ["as read", [0, 1, 2], [0, 5, -1]];
    expect(curvesOf(figures["record-1"])).toEqual([asRead, ["time.end", [1.5, 1.5], [-1, 5]]]);
    expect(curvesOf(figures["record-2"])).toEqual([asRead, ["without its noise", [0, 1, 2], [0, 4, 0]]]);
  });
});

describe("a faulty drawing", () => {
  const outline = (label, height, more) => ({
    label,
    radial: 0,
    edges: [
      { names: ["hv"], points: packReals(inMetres(0, 0, 0, height / 2, 0, height)) },
      { names: ["ground"], points: packReals(inMetres(10, 0, 10, height)) },
    ],
    regions: [],
    marks: ["fault", "note", "name"].map((kind) => ({ kind, label: kind, point: inMetres(10, 20) })),
    ...more,
  });
  const faulty = (...outlines) => checked({ status: "faulty", faults: ["One.", "Two."] }, { outlines });

  test("lists its faults, and is drawn on its side with its marks, in a view that has room for them", () => {
    const { headline, text, figures } = faulty(outline("as drawn", 100));
    expect([headline[0], text]).toEqual(["bad", "The study has faults.\nOne.\nTwo.\n"]);
    const { x, panels } = figures.drawing;
    const [{ xy, lines, marks, view }] = panels;
    expect([x.label, rounded(xy)]).toEqual(["z (mm)", [0, 0, 50, 0, 100, 0, 0, 10, 100, 10]]);
    expect(lines.map(({ ends, colour }) => `${ends} ${colour}`)).toEqual(["0,1,1,2 #0072b2", "3,4 #d55e00"]);
    expect(marks).toMatchObject(["#d00000", "#e69f00", null].map((colour) => ({ colour, point: [20, 10] })));
    expect(view.flat()).toEqual(near([-5, 105, -7.5, 17.5]));
  });

  test("shows the ends of the ranges in one view, eight to a picture, with their faults alone", () => {
    const ends = Array.from({ length: 9 }, (_, k) => outline(`end ${k}`, k === 8 ? 200 : 50));
    const { figures } = faulty(outline("as drawn", 100), ...ends);
    expect([figures["ranges-1"].panels.length, figures["ranges-2"].panels.length]).toEqual([8, 1]);
    expect(figures["ranges-1"].panels[0]).toMatchObject({ label: "end 0", marks: [{ label: "fault" }] });
    expect(figures["ranges-1"].panels[0].view[0]).toEqual(near([-10, 210]));
  });

  test("gives a region the same colour at the end of a range, where another may be gone", () => {
    const fill = {
      coordinates: packReals([0, 0, 1, 0, 0, 1]),
      triangles: packIntegers([0, 1, 2]),
      regionOf: packIntegers([0]),
    };
    const { figures } = faulty(
      outline("as drawn", 100, { regions: ["oil", "paper"] }),
      outline("end", 100, { regions: ["paper"], fill }),
    );
    const { panels, scale } = figures["ranges-1"];
    expect(scale.legend[panels[0].values[0]].label).toBe("paper");
  });

  test("marks in the whole only what its detail leaves out", () => {
    const marksWith = (from) =>
      faulty(
        outline("as drawn", 100, { detail: [inMetres(0, 10), inMetres(from, from + 20)] }),
      ).figures.drawing.panels.map(({ label, marks }) => `${label} ${marks.length}`);
    expect([marksWith(10), marksWith(60)]).toEqual([
      ["detail 3", "whole 0"],
      ["detail 3", "whole 3"],
    ]);
  });
});
