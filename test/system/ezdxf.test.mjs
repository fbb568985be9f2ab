// ezdxf shares no code with fieldgrade, so it can tell whether our files are DXF, and whether we read DXF rightly.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { line, wayToSegment } from "../../src/device/geometry/curve.ts";
import { dxfOf } from "../../src/formats/dxf/write.ts";
import { figureOf, imported, samplesOf, seededDxf, sizeOf, strayingOf } from "../support/dxf.mjs";
import { scratch } from "../support/files.mjs";

const files = scratch();

/** Prints each file's faults, unit and layers, and its curves as fine polygons in metres, with all blocks exploded. */
const READER = `
import json, sys, ezdxf
from ezdxf.math import Vec3

def polygons(entities):
    for entity in entities:
        kind = entity.dxftype()
        if kind in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            yield from polygons(entity.virtual_entities())
            continue
        if kind == "LINE":
            points = [entity.dxf.start, entity.dxf.end]
        elif kind == "SPLINE":
            spline = entity.construction_tool()
            knots = sorted(set(spline.knots()))
            steps = max(12, 1000 // len(knots))
            inner = [a + (b - a) * k / steps for a, b in zip(knots, knots[1:]) for k in range(steps)]
            points = spline.points(inner + knots[-1:])
        else:
            points = entity.flattening(SAGITTA)
        yield {"layer": entity.dxf.layer, "points": [[point.x / 1000, point.y / 1000] for point in Vec3.generate(points)]}

for path, SAGITTA in json.load(sys.stdin):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    print(json.dumps({
        "faults": [entry.message for entry in audit.errors + audit.fixes],
        "unit": drawing.units,
        "layers": [layer.dxf.name for layer in drawing.layers],
        "polygons": list(polygons(drawing.modelspace())),
    }))
`;

const python = (script, input, ...words) =>
  execFileSync("/usr/bin/python3", ["-c", script, ...words], { input, encoding: "utf8", maxBuffer: 1 << 30 });
/** Each job is a path, and how far in millimetres a polygon may cut a curve. */
const readByEzdxf = (jobs) => python(READER, JSON.stringify(jobs)).trim().split("\n").map(JSON.parse);

/** The furthest that polygons and edges are from each other. */
function distanceBetween(polygons, edges) {
  const gapTo = (point) => {
    let least = Infinity;
    for (const { points } of polygons)
      for (let i = 1; i < points.length; i++) least = Math.min(least, wayToSegment(points[i - 1], points[i], point)[0]);
    return least;
  };
  const some = polygons.flatMap(({ points }) =>
    points.filter((_, i) => i % Math.ceil(points.length / 9) === 0 || i === points.length - 1),
  );
  return Math.max(strayingOf(some, edges), ...samplesOf(edges).map(gapTo));
}

test.each([0, 100, 200, 300, 400])(
  "ezdxf reads the same curves from the hundred seeded drawings from %d on",
  (first) => {
    const drawings = Array.from({ length: 100 }, (_, k) => seededDxf(first + k));
    const read = readByEzdxf(
      drawings.map(({ text, edges }, k) => [files.write(`${k}.dxf`, text), 1e-3 * sizeOf(edges)]),
    );
    drawings.forEach(({ edges }, k) => {
      const { faults, unit, polygons } = read[k];
      expect([faults, unit], `seed ${first + k}`).toEqual([[], 4]);
      for (const name of new Set(edges.flatMap(({ names }) => names))) {
        const distance = distanceBetween(
          polygons.filter(({ layer }) => layer === name),
          edges.filter(({ names }) => names.includes(name)),
        );
        expect(distance / sizeOf(edges), `seed ${first + k}, ${name}`).toBeLessThan(1e-5);
      }
    });
  },
);

test("ezdxf finds a layer for each name, in any script", () => {
  const names = ["高压", "接地", "Hülle 1", "a/b"];
  const text = dxfOf(names.map((name, k) => ({ curve: line([0, k], [1, k]), names: [name] })));
  const [{ faults, layers, polygons }] = readByEzdxf([[files.write("names.dxf", text), 1]]);
  const expected = names.with(3, "a_b");
  expect([faults, layers, polygons.map(({ layer }) => layer)]).toEqual([
    [],
    expect.arrayContaining(expected),
    expected,
  ]);
});

const WRITER = `
import sys, ezdxf
path, version, form = sys.argv[1:]
drawing = ezdxf.new(version)
below = {"extrusion": (0, 0, -1)}
part = drawing.blocks.new("part", base_point=(3, 1))
part.add_arc((0, 0), 9, 200, 40, dxfattribs=below)
part.add_polyline2d([(20, 0, 0.4), (30, 2, -1), (24, 12, 0)], format="xyb", close=True, dxfattribs=below)
if version != "R12":
    part.add_ellipse((10, 25), (6, 2), 0.4, 1, 5, dxfattribs=below)
    part.add_rational_spline([(-9, 20), (-14, 24), (-20, 19), (-26, 27), (-30, 20)], [1, 2, 0.7, 1.5, 1])
    part.add_lwpolyline([(0, -20, 0.3), (14, -22, -0.6), (20, -14, 0)], format="xyb")
pair = drawing.blocks.new("pair")
pair.add_blockref("part", (0, 0), dxfattribs={"xscale": -1, "rotation": 20})
pair.add_blockref("part", (10, 80), dxfattribs={"xscale": 0.5, "yscale": 0.5, "zscale": 0.5, "rotation": -100})
space = drawing.modelspace()
space.add_circle((0, 0), 400)
space.add_blockref("pair", (100, 20), dxfattribs={"rotation": 35, **below})
space.add_blockref("part", (150, -90), dxfattribs={"xscale": 1 if version == "R12" else 2.5, "rotation": 70})
drawing.saveas(path, fmt=form)
`;

test.each([
  ["R12", "asc"],
  ["R12", "bin"],
  ["R2000", "asc"],
  ["R2018", "bin"],
])("mirrored, stretched and nested blocks in a file of %s, %s, are where ezdxf puts them", (version, form) => {
  const path = join(files.folder, `${version}-${form}.dxf`);
  python(WRITER, "", path, version, form);
  const [{ polygons }] = readByEzdxf([[path, 1e-4]]);
  const { edges } = figureOf(imported(readFileSync(path), { unit: "mm" }).study.geometry).outline;
  expect(polygons.length).toBeGreaterThan(12);
  expect(distanceBetween(polygons, edges) / sizeOf(edges)).toBeLessThan(1e-5);
});
