import { describe, expect, test } from "vitest";
import { directionOf, openingsOf } from "../../../src/device/geometry/open-space.ts";
import { IndicatorSums } from "../../../src/physics/accuracy/indicators.ts";
import { FieldDetail } from "../../../src/physics/accuracy/resolution.ts";
import { areOfMesh, SplitSides, surplusOn } from "../../../src/physics/accuracy/split-sides.ts";
import { Exterior, ExteriorElements } from "../../../src/physics/electric/exterior.ts";
import { cells, placeOf } from "../../support/cells.mjs";

const near = (values) => values.map((own) => (Array.isArray(own) ? near(own) : expect.closeTo(own, 3)));

function openings(mesh, { electrodes = [], radial, regions = [...mesh.regions.keys()] } = {}) {
  return openingsOf({ mesh, open: ["far"], regions, electrodes, radial }).map((opening) => ({
    ...opening,
    places: opening.rays.map(({ node }) => placeOf(mesh, node)),
    directions: opening.rays.map((ray) => directionOf(ray, mesh.coordinates)),
    electrodes: opening.rays.map(({ electrode }) => electrode),
  }));
}
const channel = (options, up = 4) =>
  cells(2, up, { ...options, curves: { far: (x) => x === 2, floor: (_, y) => y === 0, ...options?.curves } });
const quarter = (curves) => cells(2, 2, { curves: { far: (x, y) => x === 2 || y === 2, ...curves } });

test("about a closed curve the rays leave from the middle, counter-clockwise, and the first comes again", () => {
  const [own, ...others] = openings(cells(2, 2, { curves: { far: (x, y) => x % 2 === 0 || y % 2 === 0 } }));
  expect([own.rays.map(({ node }) => node), others]).toEqual([[0, 1, 2, 5, 8, 7, 6, 3, 0], []]);
  expect(own.directions).toEqual(near(own.places.map(([x, y]) => [x - 1, y - 1])));
  expect(own.rays.at(-1)).toBe(own.rays[0]);
});

test("between two lines they leave from where those meet, however the device is turned", () => {
  const place = (x, y) => [5 + 0.8 * x - 0.6 * y, 1 + 0.6 * x + 0.8 * y];
  const [{ places, directions }] = openings(cells(2, 2, { place, curves: { far: (x, y) => x === 2 || y === 2 } }));
  expect([places.length, directions]).toEqual([5, near(places.map(([x, y]) => [x - 5, y - 1]))]);
});

test("in a channel they are parallel and as long as it is wide, and each end is an opening", () => {
  const found = openings(channel({ curves: { far: (x) => x % 2 === 0 } }));
  expect(found.map(({ directions }) => directions)).toEqual([4, -4].map((x) => near(new Array(5).fill([x, 0]))));
});

test("a ray continues an interface, turns with it, and has a region on either hand", () => {
  const regionOf = (_, y) => (y < 1 ? "soil" : "air");
  const mesh = cells(2, 2, { regionOf, curves: { far: (x, y) => x === 2 || y === 2 } });
  const [{ rays, regions, directions }] = openings(mesh);
  expect(regions).toEqual(["soil", "air", "air", "air"]);
  const slopeOf = ([x, y]) => y / x;
  const moved = mesh.coordinates.with(2 * 4 + 1, 0.75);
  expect([directions[1], directionOf(rays[1], moved)].map(slopeOf)).toEqual(near([0, 0.25]));
});

test("a foil goes on as its electrode, and so does a wall, but nothing between them", () => {
  const mesh = channel({ curves: { foil: (_, y) => y === 2 } });
  const [{ electrodes }] = openings(mesh, { electrodes: ["floor", "foil"] });
  expect(electrodes).toEqual(["floor", undefined, "foil", undefined, undefined]);
});

test("the axis is left out of an outline that includes it", () => {
  const outline = cells(1, 2, { curves: { far: (x, y) => x % 1 === 0 || y % 2 === 0 } });
  const [{ rays, directions }] = openings(outline, { radial: 0 });
  expect(rays.map(({ node }) => node)).toEqual([0, 1, 3, 5, 4]);
  expect(directions).toEqual(
    near([
      [0, -1],
      [1, -1],
      [1, 0],
      [1, 1],
      [0, 1],
    ]),
  );
});

test.each([
  ["about an axis", true, quarter(), { radial: 0 }],
  ["in a plane", false, quarter(), {}],
  ["along a rod", true, quarter({ rod: (x) => x === 0 }), { radial: 0, electrodes: ["rod"] }],
  ["along a rod on the x axis", true, quarter({ rod: (_, y) => y === 0 }), { radial: 1, electrodes: ["rod"] }],
  ["over a plate", false, quarter({ plate: (_, y) => y === 0 }), { radial: 0, electrodes: ["plate"] }],
  ["in a channel", false, channel(), { radial: 0 }],
])("infinity %s is at 0 V: %s", (_, isEarthed, mesh, options) => {
  expect(openings(mesh, options)[0].isEarthed).toBe(isEarthed);
});

test.each([
  ["between walls that close in", channel({ place: (x, y) => [x, y * (1 - x / 10)] }), {}],
  [
    "where an interface heads for the floor",
    cells(2, 2, {
      place: (x, y) => [x, y === 1 ? 1 - x / 10 : y],
      regionOf: (_, y) => (y < 1 ? "soil" : "air"),
      curves: { far: (x, y) => x === 2 || y === 2 },
    }),
    {},
  ],
  ["towards the axis", channel({ place: (x, y) => [x + 1, y], curves: { far: (x) => x === 0 } }), { radial: 0 }],
])("space cannot go on %s", (_, mesh, options) => {
  expect(() => openings(mesh, options)).toThrow("space cannot go on beyond");
});

test("nor beyond a curve without a material", () => {
  const mesh = channel({ regionOf: (x) => (x < 1 ? "air" : "metal") });
  expect(() => openings(mesh, { regions: ["air"] })).toThrow('"far" borders no material');
});

const exteriorOf = (mesh, electrodes = [], radial = undefined) =>
  new Exterior({
    shape: { mesh },
    open: ["far"],
    materials: Object.fromEntries([...mesh.regions.keys()].map((name) => [name, {}])),
    electrodes: electrodes.map((name) => ({ name })),
    symmetry: { radial },
  });

describe("the exterior", () => {
  test("has three layers, and one more for every three sides", () => {
    const layersOf = (sides) => exteriorOf(channel({}, sides)).regions[0].columns[0].layers;
    expect([2, 3, 5, 6].map(layersOf)).toEqual([3, 4, 4, 5]);
  });

  test("earths the far end of each ray, but for one that conducts all along", () => {
    // Nine nodes, and four more on each of five rays.
    const { nodeCount, earthed, conducting } = exteriorOf(quarter({ rod: (x) => x === 0 }), ["rod"], 0);
    expect([nodeCount, earthed, [...conducting]]).toEqual([29, [12, 16, 20, 24], [["rod", [25, 26, 27, 28]]]]);
    expect(exteriorOf(quarter()).earthed).toEqual([]);
  });

  test("continues an electrode through both ends of a channel, and each region by its own columns", () => {
    const mesh = channel({ regionOf: (_, y) => (y < 1 ? "soil" : "air"), curves: { far: (x) => x % 2 === 0 } }, 2);
    const { conducting, regions } = exteriorOf(mesh, ["floor"]);
    expect(conducting.get("floor")).toEqual([9, 10, 11, 24, 25, 26]);
    expect(regions.map(({ name, columns, corners }) => [name, columns.length, corners.length])).toEqual([
      ["soil", 2, 36],
      ["air", 2, 36],
    ]);
  });

  test("closes on itself about a closed curve", () => {
    const { nodeCount } = exteriorOf(cells(1, 1, { curves: { far: () => true } }));
    expect(nodeCount).toBe(4 + 4 * 4);
  });
});

describe("a side that was split", () => {
  // The second triangle is (0, 0), (4, 0), (1, 3), and the middle of its base has moved out to the curve.
  const mesh = {
    coordinates: Float64Array.of(0, 0, 4, 0, 1, 3, 2, -1.5, 2.5, 1.5, 0.5, 1.5, 5, 3, 4.5, 1.5, 3, 3),
    triangles: Int32Array.of(1, 7, 4, 7, 6, 8, 4, 8, 2, 7, 8, 4, 0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5),
  };
  const corners = Int32Array.of(0, 3, 3, 3, 0, 0, 1, 3, 3, 3, 1, 1);
  const elements = { corners, dofs: corners.map((node) => node + 1), count: 4, thickness: {} };

  test("of a coating is laid on its triangle, by how far that one's sides run along it", () => {
    const { strands, triangles, shares, lengthenings } = new SplitSides(mesh, elements);
    expect([[...triangles], [...shares], lengthenings]).toEqual([[1], [1, 9 / 16, 1 / 16], [0.25]]);
    expect(strands).toEqual([{ side: 0, element: 0, dofs: [1, 4, 2] }]);
    expect(surplusOn(strands[0], [0, 2, 6, 0, 9])).toBe(5);
    expect([areOfMesh(elements), areOfMesh({})]).toEqual([false, true]);
  });

  /** Potentials at its ends and its middle, among the dofs. */
  const along = (from, middle, to) => Float64Array.of(0, from, to, 0, middle);
  const coarse = { coordinates: mesh.coordinates, triangles: Int32Array.of(1, 6, 2, 0, 1, 2) };

  test("of a coating makes an error by the product of two surpluses, and by having been too short", () => {
    const term = {
      elements: { ...elements, state: along(2, 9, 6) },
      addStiffnessAtNodes: (factor, all) => all.fill(2 * factor, 4),
    };
    const regions = [{ name: "paint", conductivity: term, permittivity: term }];
    const sums = new IndicatorSums({ system: { device: { shape: { mesh } }, regions } }, 2);
    sums.add("conductivity", [along(1, 5, 3), along(0, 0, 0)], [undefined, new Map([[term, [0.5]]])]);
    // Each half conducts 1, so the middle has a stiffness of 2, and the whole side conducts a half.
    const errorOf = (surpluses, rises) => -(2 * surpluses + 0.25 * 0.5 * rises);
    expect([0, 1].map((quantity) => [...sums.indicatorOf(quantity, coarse).parts])).toEqual(
      near([
        [0, errorOf(5 * 3, 4 * 2)],
        [0, errorOf(5 * 5, 4 * 4) / 2],
      ]),
    );
  });

  test("of a coating asks for shorter sides along itself alone, for the picture and for its temperatures", () => {
    // The logarithm rises by 0.3 along the side, and is known a sixth of the way from either end.
    const distribution = { property: { thermal: {} }, logFactors: [0.1, 0.05, 0.2, 0.25] };
    const { pictureDemands, thermalDemands } = new FieldDetail(coarse, {
      system: {
        device: { shape: { mesh } },
        discretization: { size: 5 },
        regions: [{ name: "paint", elements, conductivity: { elements, distribution } }],
      },
      stages: [{ index: 0 }],
      trajectory: { at: () => along(2, 9, 6) },
    });
    expect([...pictureDemands, ...thermalDemands].map(({ metrics }) => metrics[0])).toEqual(
      near([
        [5 / (0.003 * 9) / 16, 0, 0],
        [(0.3 / 0.7) ** 2 / 16, 0, 0],
      ]),
    );
  });

  test("of an open curve has a strand across three rays in each layer", () => {
    const open = channel();
    const [{ columns, corners: dofs }] = exteriorOf(open).regions;
    const beyond = Object.assign(Object.create(ExteriorElements.prototype), { columns, dofs });
    const { strands, lengthenings } = new SplitSides(open, beyond);
    // The mesh has 15 nodes, and each ray four more.
    const nodeAt = (ray, layer) => (layer === 0 ? 2 + 3 * ray : 14 + 4 * ray + layer);
    expect(strands).toEqual(
      [0, 1].flatMap((side) =>
        [0, 1, 2, 3].map((layer) => ({
          side,
          element: 16 * side + 2 * layer + 1,
          dofs: [0, 1, 2].map((k) => nodeAt(2 * side + k, layer)),
        })),
      ),
    );
    expect([lengthenings, areOfMesh(beyond)]).toEqual([[0, 0], false]);
  });
});
