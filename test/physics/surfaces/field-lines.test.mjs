import { afterEach, describe, expect, test, vi } from "vitest";
import { inceptionViewOf, inceptionWarnings, worstLinesOf } from "../../../src/design/fields/inception-capture.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { Avalanche } from "../../../src/physics/quantities/inception/avalanche.ts";
import { FieldLines } from "../../../src/physics/quantities/inception/field-lines.ts";
import {
  ELECTRODE,
  GasMesh,
  INSULATOR,
  MIRROR,
  nextOf,
  OPEN,
} from "../../../src/physics/quantities/inception/gas-mesh.ts";
import { GasTemperatures } from "../../../src/physics/quantities/inception/gas-temperatures.ts";
import { cells, placeOf, studyOnMesh } from "../../support/cells.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";

afterEach(() => vi.restoreAllMocks());

/** Cells of "air" over the electrode "floor", unless the options say otherwise. */
function gasIn(
  across,
  up,
  { electrodes = ["floor"], gases = { air: "air" }, radial, open, temperature, ...grid } = {},
) {
  const mesh = cells(across, up, { ...grid, curves: { floor: (_, y) => y === 0, ...grid.curves } });
  const device = {
    shape: { mesh },
    symmetry: { radial },
    materials: Object.fromEntries(
      [...mesh.regions.keys()].flatMap((name) => (electrodes.includes(name) ? [] : [[name, {}]])),
    ),
    gases: Object.fromEntries(Object.entries(gases).map(([name, kind]) => [name, { kind }])),
    electrodes: electrodes.map((name) => ({ name })),
    open,
    temperature,
  };
  const nodes = [...new Array(mesh.coordinates.length / 2).keys()];
  const system = { device, coordinates: mesh.coordinates, discretization: { dofOf: Int32Array.from(nodes) } };
  const gas = new GasMesh(device, "air");
  const middleOf = (side) => {
    const [a, b] = [side, nextOf(side)].map((k) => placeOf(mesh, gas.corners[k]));
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  };
  const sidesAt = (...place) => [...gas.beyond.keys()].filter((side) => String(middleOf(side)) === String(place));
  const linesIn = (potential) => {
    const lines = new FieldLines(system, gas);
    lines.take(Float64Array.from(nodes, (node) => potential(...placeOf(mesh, node))));
    return lines;
  };
  return { gas, system, middleOf, sidesAt, linesIn };
}
const pathOf = ({ stations }) => stations.map(({ x, y }) => [x, y]);

describe("a gas", () => {
  const row = (...names) => ({ regionOf: (x) => names[Math.floor(x)] });

  test("knows what lies beyond each side, and starts lines on electrodes and insulators alone", () => {
    const { gas, sidesAt, middleOf } = gasIn(3, 1, {
      ...row("metal", "air", "epoxy"),
      electrodes: ["metal"],
      open: ["far"],
      curves: { far: (_, y) => y === 1 },
    });
    const beyond = [
      [1, 0.5],
      [2, 0.5],
      [1.5, 1],
      [1.5, 0],
    ].map((place) => gas.beyond[sidesAt(...place)[0]]);
    expect(beyond).toEqual([ELECTRODE, INSULATOR, OPEN, MIRROR]);
    expect(Array.from(gas.starts, middleOf).sort()).toEqual([
      [1, 0.5],
      [2, 0.5],
    ]);
  });

  test("goes on into a region of its own kind, where no line starts, and ends at another kind", () => {
    const { gas, sidesAt, middleOf } = gasIn(3, 1, {
      ...row("duct", "air", "tank"),
      gases: { duct: "air", air: "air", tank: "sf6" },
    });
    expect([gas.regions, Array.from(gas.starts, middleOf)]).toEqual([
      ["air", "duct"],
      [
        [1.5, 0],
        [2, 0.5],
      ],
    ]);
    const [own, other] = sidesAt(1, 0.5);
    expect([gas.beyond[own], gas.beyond[other]]).toEqual([other, own].map((side) => Math.floor(side / 3)));
    const regionsAt = (x) =>
      [...gas.firstCorner.keys()].filter((v) => gas.nodeOf(v) % 4 === x).map((v) => gas.regionOf(v));
    expect([regionsAt(0), regionsAt(2)]).toEqual([
      ["duct", "duct"],
      ["air", "air"],
    ]);
  });

  test("has a field and a line of its own on either side of a foil", () => {
    const { gas, sidesAt, linesIn } = gasIn(2, 4, { electrodes: ["foil"], curves: { foil: (_, y) => y === 2 } });
    const lines = linesIn((_, y) => (y > 2 ? 5 * (y - 2) : 3 * (y - 2)));
    const found = sidesAt(0.5, 2).map((side) => lines.from(side));
    expect([gas.firstCorner.length, gas.starts.length]).toEqual([15 + 3, 4]);
    expect(found.map(({ sense, stations }) => [sense, stations[0].field, stations[2].y])).toEqual([
      near([-1, 3, 0.8]),
      near([1, 5, 3.2]),
    ]);
  });

  test("that touches nothing is refused", () => {
    expect(() => gasIn(1, 1, { electrodes: [] })).toThrow('"air" touches no electrode and no insulator');
  });
});

describe("a field line", () => {
  const gap = gasIn(3, 2, { electrodes: ["floor", "roof"], curves: { roof: (_, y) => y === 2 } });
  const [[floor], [roof]] = [gap.sidesAt(1.5, 0), gap.sidesAt(1.5, 2)];

  test.each([1, -1])(
    "leaves the middle of its side in steps of 0.6 elements, up to the other electrode (%d)",
    (sign) => {
      const line = gap.linesIn((_, y) => 7 * sign * y).from(floor);
      expect([line.sense, pathOf(line)]).toEqual([sign, [0, 0.6, 1.2, 1.8, 2].map((y) => near([1.5, y]))]);
      expect(line.stations.map(({ field, end }) => [field, end])).toEqual(
        [-1, -1, -1, -1, roof].map((end) => [near(7), end]),
      );
    },
  );

  test("is left off where it is spent, and has one station where there is no field", () => {
    const line = gap.linesIn((_, y) => -y).from(floor, ({ y }, sense) => sense * y < -1);
    expect(line.stations.map(({ y }) => y)).toEqual(near([0, 0.6, 1.2]));
    expect(pathOf(gap.linesIn(() => 3).from(floor))).toEqual([[1.5, 0]]);
  });

  test("ends just past a point without field", () => {
    const { sidesAt, linesIn } = gasIn(3, 4);
    const line = linesIn((_, y) => (y - 2.1) ** 2).from(sidesAt(1.5, 0)[0]);
    expect(line.stations.map(({ y }) => y)).toEqual(near([0, 0.6, 1.2, 1.8, 2.4], 0.01));
  });

  test("is reflected at a mirror, and ends at open space", () => {
    // In these triangles a step along (−0.6, 0.8) is √1.48 times as many elements as one along a side.
    const [dx, dy] = [0.6, 0.8].map((part) => (0.6 * part) / Math.sqrt(1.48));
    const lineIn = (options) => {
      const { sidesAt, linesIn } = gasIn(2, 2, { curves: { left: (x) => x === 0 }, ...options });
      return [linesIn((x, y) => 4 * y - 3 * x).from(sidesAt(0.5, 0)[0]), sidesAt(0, 0.5)[0]];
    };
    const [mirrored, side] = lineIn();
    expect(pathOf(mirrored).slice(1, 4)).toEqual(
      near([
        [0.5 - dx, dy],
        [2 * dx - 0.5, 2 * dy],
        [0.5 - dx, 3 * dy],
      ]),
    );
    expect(mirrored.stations.slice(0, 3).map(({ mirror }) => mirror)).toEqual([-1, -1, side]);
    expect(pathOf(lineIn({ open: ["left"] })[0]).slice(2)).toEqual(near([[0, 2 / 3]]));
  });

  test("follows a hyperbola, with the exact field of a quadratic", () => {
    const { sidesAt, linesIn } = gasIn(6, 4, { open: ["far"], curves: { far: (x, y) => x === 6 || y === 4 } });
    const { stations } = linesIn((x, y) => x * y).from(sidesAt(2.5, 0)[0]);
    // The first step is a straight one, and makes most of the error.
    const { x, y } = stations.at(-1);
    expect([Math.abs(x - Math.hypot(2.5, 4)) < 0.08, y]).toEqual([true, near(4)]);
    expect(stations.map(({ field }) => field)).toEqual(
      near(
        stations.map((own) => Math.hypot(own.x, own.y)),
        2e-3,
      ),
    );
  });

  test("has no radial field on the axis", () => {
    const acrossFor = (radial) => {
      const { sidesAt, linesIn } = gasIn(3, 3, { radial });
      return Math.abs(linesIn((x, y) => 4 * y + 3 * x).from(sidesAt(0, 1.5)[0], () => true).stations[0].dx);
    };
    expect([acrossFor(undefined), acrossFor(0)]).toEqual(near([0.6, 0]));
  });
});

describe("the temperature of a gas", () => {
  const radial = { innerRadius: 1, inner: 400, outerRadius: 4, outer: 300 };
  function temperatures(temperature, coupling) {
    const { gas, system } = gasIn(2, 1, {
      radial: 0,
      place: (x, y) => [x + 1, y],
      temperature: { regions: {}, ...temperature },
    });
    const vertexOf = (node) => [...gas.firstCorner.keys()].find((vertex) => gas.nodeOf(vertex) === node);
    const own = new GasTemperatures(system, gas, coupling?.(gas));
    const slopesAt = (node) => {
      const partials = { potential: new Array(20).fill(0), nodes: new Array(12).fill(0) };
      own.addDerivative(vertexOf(node), 2, partials);
      return Object.entries(partials).flatMap(([key, all]) =>
        all.flatMap((slope, k) => (slope ? [[key, k, slope]] : [])),
      );
    };
    return { own, at: (node) => own.at(vertexOf(node)), slopesAt };
  }

  test("is the prescribed one, which may fall with the radius", () => {
    const [even, falling] = [temperatures({ uniform: 310 }), temperatures({ radial })];
    expect([even.own.take([]), even.at(1), even.slopesAt(1)]).toEqual([310, 310, []]);
    expect([falling.own.take([]), falling.at(1)]).toEqual(near([400, 350]));
    expect(falling.slopesAt(1)).toEqual([["nodes", 2, near(-100 / Math.log(4))]]);
  });

  test("is the solved one where it conducts heat", () => {
    const coupling = ({ corners }) => ({
      offset: 10,
      heat: { layout: { regions: [{ name: "air", corners, vertices: corners.map((node) => 5 - node) }] } },
    });
    const { own, at, slopesAt } = temperatures({ uniform: 310 }, coupling);
    expect([own.take(Array.from({ length: 20 }, (_, k) => 300 + k)), at(1)]).toEqual([315, 314]);
    expect(slopesAt(1)).toEqual([["potential", 14, 2]]);
  });
});

describe("an avalanche", () => {
  // Stations in mm and kV/mm.
  const avalancheOf = (rows, kind = "sf6") =>
    new Avalanche(
      kind,
      rows.map(([x, y, field]) => ({ x: x / 1e3, y: y / 1e3, field: field * 1e6 })),
      rows.map((row) => row[3]),
    );
  const uniform = avalancheOf([
    [0, 0, 4, 2],
    [3, 4, 4, 2],
  ]);

  test("in a uniform field starts where 27.9 (E − 8.9246 p) d reaches the constant", () => {
    const factor = (10.5 / (27.9 * 5) + 2 * 8.9246) / 4;
    expect([uniform.factorFor(10.5), uniform.factorFor(10.5, 1.001 * factor)]).toEqual(near([factor, factor]));
    expect([uniform.factorFor(10.5, 0.999 * factor), uniform.factorFor(10.5, 1)]).toEqual([Infinity, Infinity]);
  });

  test("grows only where the gas ionizes, at either end of a line", () => {
    // The field is 2 above the critical one at both ends, and falls to it within 1 mm.
    const ends = avalancheOf([2, -2, -2, 2].map((excess, k) => [2 * k, 0, 8.9246 + excess, 1]));
    expect(ends.growthAt(1)).toEqual(near(2 * 27.9));
  });

  test("never starts on a line without length or without field", () => {
    const lines = [
      [
        [0, 0, 9, 1],
        [0, 0, 9, 1],
      ],
      [
        [0, 0, 0, 1],
        [1, 0, 0, 1],
      ],
    ];
    expect(lines.map((rows) => avalancheOf(rows).factorFor(10.5))).toEqual([Infinity, Infinity]);
  });

  test("has the slopes of its factor's differences", () => {
    const rows = [
      [0, 0, 6, 1.1],
      [1, 0.5, 4, 1],
      [1.5, 2, 1.5, 0.9],
    ];
    const logOf = (own, constant = 9) => Math.log(avalancheOf(own, "air").factorFor(constant));
    const slopes = avalancheOf(rows, "air").logSlopesAt(Math.exp(logOf(rows)));
    Object.entries({ x: 1e-3, y: 1e-3, field: 1e6, pressure: 1 }).forEach(([key, unit], k) => {
      const nudged = (i, step) => logOf(rows.with(i, rows[i].with(k, rows[i][k] + step)));
      const differences = rows.map((_, i) => (nudged(i, 1e-4) - nudged(i, -1e-4)) / 2e-4);
      expect(Array.from(slopes[key], (slope) => slope * unit)).toEqual(near(differences, 1e-4));
    });
    expect(slopes.constant).toEqual(near((logOf(rows, 9.001) - logOf(rows, 8.999)) / 0.002, 1e-4));
  });
});

describe("between cylinders of 2 and 32 mm", () => {
  function solved({ regionOf = () => "air", gas, ...changes } = {}) {
    const mesh = gridMesh({ across: 12, up: 2, place: (u, v) => [2 * 16 ** u, 2 * v], regionOf, curves: SIDES });
    const study = studyOnMesh(mesh, {
      geometry: { unit: "mm", symmetry: "axisymmetric" },
      materials: {
        air: { relativePermittivity: 1, gas: { kind: "air", pressure: "1 bar", ...gas } },
        ...(regionOf(0, 1) !== "air" && { epoxy: { relativePermittivity: 4 } }),
      },
      start: "electrostatic",
      electrodes: { left: { dc: 5e3 }, right: { dc: -15e3 } },
      quantities: { margin: { type: "inceptionMargin", region: "air" } },
      ...changes,
    });
    const from = vi.spyOn(FieldLines.prototype, "from");
    const run = new Model(study.cases[""], []).solve();
    const traced = from.mock.results.map(({ value }) => pathOf(value).map(([x]) => 1e3 * x));
    from.mockRestore();
    return { run, traced, line: worstLinesOf(run)[0][1] };
  }

  test.each([20e3, -20e3])(
    "at %d V, lines are traced from the inner one alone, and not far beyond where they ionize",
    (dc) => {
      // The first line is a whole one, by which the others are judged. The gas ionizes up to about 4 mm.
      const [whole, ...others] = solved({ electrodes: { left: { dc }, right: { dc: 0 } } }).traced;
      expect([whole[0], whole.at(-1)]).toEqual(near([2, 32]));
      expect(others.map((radii) => [radii[0], radii.at(-1) > 4, radii.at(-1) < 10])).toEqual(
        [0, 1].map(() => [near(2), true, true]),
      );
    },
  );

  test("every line is traced once an insulator lies in the high field", () => {
    expect(solved({ regionOf: (_, v) => (v < 0.5 ? "air" : "epoxy") }).traced).toHaveLength(1 + 2 + 12);
  });

  test("the worst line is shown whole, with the critical field of the gas as it is", () => {
    const { line, run } = solved({ gas: { pressure: "3 bar", surfaceFactor: 0.5 }, temperature: 2 * 293.15 });
    expect([line.points[0][0], line.points.at(-1)[0], run.readings.margin.point[0]]).toEqual(
      near([0.002, 0.032, 0.002]),
    );
    expect(line.critical).toEqual(line.points.map(() => near(2.588e6 * 1.5 * 0.5)));
  });

  test("the onset is that of the electrode with the largest voltage, and the picture lies about what ionizes", () => {
    const { run } = solved();
    const { value } = run.readings.margin;
    const viewOf = (millimetres, hot) =>
      inceptionViewOf(run, "margin", "", {
        points: millimetres.map((x) => [x / 1e3, 0]),
        fields: millimetres.map((_, i) => (i === hot ? 1.01 : 0.99) / value),
        critical: millimetres.map(() => 1),
      });
    const squareOf = ({ centre, reach }) => [...centre, reach].map((length) => 1e3 * length);
    expect(viewOf([2, 3], 0).onset).toEqual({ electrode: "right", voltage: near(-15e3 * value) });
    // Twelve times the stretch, but no more than 0.6 of the line, and moved into the device as far as there is room.
    expect(squareOf(viewOf([2, 14.9, 15, 15.3, 32], 2))).toEqual(near([15.1, 1, 4.8]));
    expect(squareOf(viewOf([2, 3, 12], 0))).toEqual(near([2 + 0.9 * 6, 1, 6]));
    expect(squareOf(viewOf([27, 32], 0))).toEqual(near([32 - 0.9 * 5, 1, 5]));
  });
});

test("a line goes on through a weak field to a second strong one, and is shown from its stronger end", () => {
  // A lens, whose left electrode is the narrower.
  const place = (u, v) => [40 * u, (v - 0.5) * (2 + 0.4 * u + 40 * u * (1 - u))];
  const study = studyOnMesh(gridMesh({ across: 12, up: 2, place, regionOf: () => "air", curves: SIDES }), {
    geometry: { unit: "mm" },
    materials: { air: { relativePermittivity: 1, gas: { kind: "air", pressure: "1 bar" } } },
    start: "electrostatic",
    electrodes: { left: { dc: 4e4 }, right: { dc: 0 } },
    quantities: { margin: { type: "inceptionMargin", region: "air" } },
  });
  const from = vi.spyOn(FieldLines.prototype, "from");
  const { quantities, trajectory } = new Model(study.cases[""], []).solve();
  const lengths = from.mock.results.map(({ value: { stations } }) => Math.abs(stations.at(-1).x - stations[0].x));
  expect(lengths).toEqual(near(new Array(1 + 4).fill(0.04)));
  const shown = [0, 1, 2, 3].map((sample) => quantities.margin.streamers.wholeLine(trajectory.at(0), sample));
  expect(shown.map(({ points }) => points[0][0])).toEqual(near([0, 0, 0, 0]));
});

test("a gap is short by the length of its line, and one of just 2 mm is not", () => {
  const warningsOf = (half) =>
    inceptionWarnings("m", {
      spansGap: true,
      points: [
        [0, 0],
        [0.6 * half, 0.8 * half],
        [0, 1.6 * half],
      ],
    });
  expect([warningsOf(0.995e-3), warningsOf(0.95e-3)]).toEqual([
    [],
    [expect.stringContaining("of m is only 1.9 mm long")],
  ]);
});
