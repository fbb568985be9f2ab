import { buildGeometry } from "../../src/design/study/geometry/build.ts";
import { readDrawing } from "../../src/design/study/geometry/drawing.ts";
import { geometry as geometryKey } from "../../src/design/study/schema/geometry.ts";
import { Place } from "../../src/design/study/schema/place.ts";
import { Figure } from "../../src/device/drawing/figure.ts";
import { signedArea } from "../../src/device/geometry/mesh.ts";
import { meshFault } from "../../src/formats/gmsh/soundness.ts";
import { seeded } from "./seeded.mjs";

const { PI, cos, sin, tan, hypot } = Math;
const shoelace = (points) =>
  points.reduce(
    (sum, [x, y], i) => sum + x * points[(i + 1) % points.length][1] - y * points[(i + 1) % points.length][0],
    0,
  ) / 2;
const box = (width, height) => [
  [0, 0],
  [width, 0],
  [width, height],
  [0, height],
  [0, 0],
];
/** What a fillet takes off a corner that turns by some angle. */
const cutOff = (radius, turn) => Math.sign(turn) * radius ** 2 * (tan(Math.abs(turn) / 2) - Math.abs(turn) / 2);

/** Each gives curves, and for each region a point and, where it is known, the area. */
const FAMILIES = {
  wedge: ({ even, wide }) => {
    const angle = (wide(5, 170) * PI) / 180;
    const corners = [
      [100, 0],
      [100 * cos(angle), 100 * sin(angle)],
      [0, 0],
    ];
    const radius = even(0, 1) < 0.5 ? 0 : wide(0.01, 30) * tan(angle / 2);
    return {
      curves: { rim: [corners[0], corners[1], { to: [0, 0], fillet: radius }, corners[0]] },
      regions: { a: [[45 + 45 * cos(angle), 45 * sin(angle)], shoelace(corners) - cutOff(radius, PI - angle)] },
    };
  },
  layers: ({ even, wide }) => {
    const [low, thin] = [even(5, 40), 100 / wide(20, 1000)];
    return {
      curves: {
        rim: box(100, 50),
        faces: [low, low + thin].map((y) => [
          [0, y],
          [100, y],
        ]),
      },
      regions: {
        a: [[50, 1], 100 * low],
        b: [[50, low + thin / 2], 100 * thin],
        c: [[50, 49], 100 * (50 - low - thin)],
      },
    };
  },
  shell: ({ wide }) => {
    const thin = 100 / wide(10, 1000);
    return {
      curves: { rim: { centre: [0, 0], radius: 30 + thin }, core: { centre: [0, 0], radius: 30 } },
      regions: { a: [[1, 1], PI * 900], b: [[30 + thin / 2, 0], PI * ((30 + thin) ** 2 - 900)] },
    };
  },
  tangents: ({ even, wide }) => {
    const [big, small, angle] = [even(10, 20), wide(0.3, 8), even(0.1, 3)];
    const isInside = even(0, 1) < 0.5;
    const centre = [50, big].map((at, axis) => at + (isInside ? big - small : big + small) * [cos, sin][axis](angle));
    return {
      curves: { rim: box(100, 70), big: { centre: [50, big], radius: big }, small: { centre, radius: small } },
      regions: {
        a: [[5, 65], 7000 - PI * (big ** 2 + (isInside ? 0 : small ** 2))],
        b: [[50, 0.1 * big], PI * (big ** 2 - (isInside ? small ** 2 : 0))],
      },
    };
  },
  sliver: ({ even, wide }) => {
    const [from, rise] = [even(0, 60), wide(0.03, 5)];
    const area = ((100 - from) * rise) / 2;
    return {
      curves: {
        rim: box(100, 50),
        cut: [
          [from, 0],
          [100, rise],
        ],
      },
      regions: { a: [[50, 25], 5000 - area], b: [[99, rise / 3], area] },
    };
  },
  star: ({ even, wide }) => {
    const count = Math.floor(even(5, 16));
    const corners = Array.from({ length: count }, (_, k) => {
      const [radius, angle] = [wide(8, 100), (2 * PI * (k + even(0, 0.8))) / count];
      return [radius * cos(angle), radius * sin(angle)];
    });
    let area = shoelace(corners);
    const steps = [...corners.slice(1), corners[0]].map((to, i) => {
      const [[ax, ay], [bx, by]] = [corners[i], corners[(i + 2) % count]].map(([x, y]) => [x - to[0], y - to[1]]);
      const turn = Math.atan2(ay * bx - ax * by, -ax * bx - ay * by);
      const fillet =
        even(0, 1) < 0.5
          ? 0
          : Math.min(3, (wide(0.01, 0.3) * Math.min(hypot(ax, ay), hypot(bx, by))) / tan(Math.abs(turn) / 2));
      area -= cutOff(fillet, turn);
      return { to, fillet };
    });
    return { curves: { rim: [corners[0], ...steps] }, regions: { a: [[0, 0], area] } };
  },
  scribble: ({ even, wide }) => {
    const point = () => [even(-10, 110), even(-10, 110)];
    const strokes = Array.from({ length: Math.floor(even(1, 6)) }, () => {
      const kind = even(0, 3);
      if (kind < 1) return { centre: point(), radius: wide(0.5, 60) };
      return kind < 2 ? [point(), point(), point()] : [point(), { spline: [point(), point(), point()] }];
    });
    return { curves: { rim: box(100, 100), strokes }, regions: { a: [[even(1, 99), even(1, 99)]] } };
  },
};

/** The same curves, turned and scaled. */
function moved(part, place, scale) {
  if (Array.isArray(part))
    return typeof part[0] === "number" ? place(part) : part.map((item) => moved(item, place, scale));
  if (typeof part === "number") return scale * part;
  return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, moved(item, place, scale)]));
}

export function randomDrawing(seed) {
  const random = seeded(seed);
  const even = (low, high) => low + (high - low) * random();
  const wide = (low, high) => Math.exp(even(Math.log(low), Math.log(high)));
  const family = Object.keys(FAMILIES)[seed % Object.keys(FAMILIES).length];
  const { curves, regions } = FAMILIES[family]({ even, wide });
  const [angle, scale, shift] = [even(0, 1) < 0.3 ? 0 : even(0, 7), wide(0.02, 50), even(-200, 200)];
  const place = ([x, y]) => [
    scale * (x * cos(angle) - y * sin(angle) + shift),
    scale * (x * sin(angle) + y * cos(angle)),
  ];
  const each = (pick) => Object.fromEntries(Object.entries(regions).map(([name, region]) => [name, pick(region)]));
  return {
    family,
    areas: each(([, area]) => area && area * (scale / 1000) ** 2),
    geometry: {
      unit: "mm",
      symmetry: "planar",
      curves: moved(curves, place, scale),
      regions: each(([point]) => place(point)),
    },
  };
}

/** The area of a region by Green's theorem on its true curves. */
function areaWithin({ edges, faces }, name) {
  return edges.reduce((sum, { curve, faces: [left, right] }) => {
    const points = Array.from({ length: 401 }, (_, k) => curve(k / 400));
    const swept = points.slice(1).reduce((own, [x, y], k) => own + (points[k][0] * y - points[k][1] * x) / 2, 0);
    return sum + (faces[left].includes(name) - faces[right].includes(name)) * swept;
  }, 0);
}

/** Meshes a random drawing. Gives its refusal, or else what is wrong with the mesh and the worst error of an area. */
export function tryDrawing(seed) {
  const { family, areas, geometry } = randomDrawing(seed);
  const root = new Place();
  const data = {
    geometry: geometryKey.read(geometry, root.at("geometry")),
    electrodes: {},
    materials: {},
    quantities: {},
  };
  const mesh = buildGeometry({ data, root, studyPath: "random.yaml" })?.shape.mesh;
  if (!mesh) return { family, refusal: root.findings.errors[0].message };
  const errors = Object.entries(areas).map(([name, known]) => {
    const area = mesh.regions.get(name).reduce((sum, t) => sum + signedArea(mesh.coordinates, mesh.triangles, t), 0);
    return Math.abs(
      area / (known ?? areaWithin(new Figure(readDrawing(data.geometry, root).drawing, {}).outline, name)) - 1,
    );
  });
  return { family, fault: meshFault(mesh), error: Math.max(...errors), nodes: mesh.coordinates.length / 2 };
}
