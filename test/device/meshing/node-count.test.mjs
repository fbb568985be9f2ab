import { expect, test } from "vitest";
import { readDrawing } from "../../../src/design/study/geometry/drawing.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { geometry as geometryKey } from "../../../src/design/study/schema/geometry.ts";
import { Place } from "../../../src/design/study/schema/place.ts";
import { Figure } from "../../../src/device/drawing/figure.ts";
import { MOST_NODES } from "../../../src/device/geometry/mesh.ts";
import { tile } from "../../../src/device/meshing/mesher.ts";
import { checkForecast, forecastOn, nodesOf } from "../../../src/device/meshing/node-count.ts";
import { sizeFieldOf } from "../../../src/device/meshing/sizes.ts";
import { plates } from "../../support/drawings.mjs";
import { randomDrawing } from "../../support/random-drawings.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const load = (geometry) => studyFromText("plates.json", JSON.stringify(plates(geometry)));

test("a refinement that would give millions of nodes is refused by its key, with one that would do", () => {
  const message = refusalOf(() => load({ refinement: 220 }));
  const pattern =
    /^plates.json:1: geometry.refinement: the mesh would have about (\d+) million nodes, and the limit is 1.5 million. Lower geometry.refinement to (\d+) or less.$/;
  const [millions, advised] = message.match(pattern).slice(1).map(Number);
  const [{ device }] = Object.values(load({ refinement: 3 }).cases);
  const nodesAt = (refinement) => (device.shape.mesh.coordinates.length / 2) * (refinement / 3) ** 2;
  expect((1e6 * millions) / nodesAt(220)).toBeCloseTo(0.9, 0.6);
  expect(nodesAt(advised) / MOST_NODES).toBeCloseTo(0.75, 0.3);
});

test("near the limit, a forecast leaves the verdict to the mesher's count", () => {
  expect(() => checkForecast({ along: 1.1 * MOST_NODES, within: 1.1 * MOST_NODES }, 2)).not.toThrow();
  expect(() => checkForecast({ along: 1.2 * MOST_NODES, within: 0 }, 2)).toThrow("about 1.8 million nodes");
});

test("thin layers that need too many nodes on their curves alone are refused, with a place", { tags: "slow" }, () => {
  const y = "50 + 0.01 * i";
  const path = [
    [1, y],
    [99, y],
  ];
  expect(refusalOf(() => load({ refinement: 2, curves: { layer: { repeat: 100, path } } }))).toMatch(
    /geometry.refinement: the mesh would have over 1.9 million nodes.* widen the thin layers, as at \(50, 50/,
  );
});

test("the forecast for a random drawing is never above its mesh's nodes, nor far below", { tags: "slow" }, () => {
  const shares = [];
  for (let seed = 0; seed < 24; seed++) {
    const root = new Place();
    const data = geometryKey.read(randomDrawing(seed).geometry, root.at("geometry"));
    const { faults, outline } = new Figure(readDrawing(data, root).drawing, {});
    if (faults.length > 0) continue;
    const demands = { conductors: [], nonlinear: [], windows: {}, discs: {}, spots: [], refinement: 2 };
    let sizeAt;
    const { points } = tile(outline, (own) => {
      sizeAt = sizeFieldOf(own, demands);
      return sizeAt;
    });
    const pilot = tile(outline, () => (x, y) => 8 * sizeAt(x, y));
    shares.push(nodesOf(forecastOn(pilot, sizeAt)) / (points.length / 2));
  }
  expect(shares.length).toBeGreaterThan(15);
  expect(shares.filter((share) => share > 1 || share < 0.6)).toEqual([]);
});
