import { packIntegers, packReals } from "../../src/formats/run/fields.ts";
import { variable } from "../support/reports.mjs";

/** What run.json says of a power P and a voltage U, over a number k and a logarithmic number s. */
export const infoWith = (changes) => ({
  title: "A study",
  command: "solve",
  options: {},
  variables: [variable("k", "number", [0, 2, 10]), variable("s", "number", [1, 10, 1e4], { log: true })],
  quantities: { P: "power", U: "voltage", hidden: "number" },
  internal: ["hidden"],
  limits: [],
  minimized: ["P"],
  ...changes,
});

/** A run as it is read, without a folder. */
export const runWith = (result, info, designs = []) => ({
  info: infoWith(info),
  result: { status: "done", warnings: [], ...result },
  iterations: [],
  failures: [],
  designs: () => designs,
});

/** The fields of a rectangle of two triangles, in millimetres. */
export const fieldsWith = (changes, [width, height] = [4, 3]) => ({
  coordinates: packReals([0, 0, width, 0, width, height, 0, height].map((length) => length / 1e3)),
  triangles: packIntegers([0, 1, 2, 0, 2, 3]),
  regionOf: packIntegers([0, 0]),
  regions: ["body"],
  electrodes: [],
  probes: [],
  case: "",
  time: 0,
  histories: [],
  laws: [],
  ...changes,
});

/** The field along a seam at 1 mm and 2 mm. It has a row in kV/mm for each second. */
export const profileWith = (rows, changes) => ({
  curve: "seam",
  window: 1e-3,
  positions: [1e-3, 2e-3],
  times: rows.map((_, n) => n),
  field: packReals(rows.flat().map((field) => 1e6 * field)),
  ...changes,
});

export const named = (blocks, name) => blocks.find((block) => block.name === name);
export const textsOf = (blocks) => blocks.flatMap(({ text }) => text ?? []);
export const rowsUnder = (blocks, heading) => blocks.find(({ head }) => head?.includes(heading)).rows;

const axisText = ({ label, log }) => `${log ? "log " : ""}${label}`;
/** The name, the title and the axes of each figure, and a picture's scale. */
export const headingsOf = (blocks) =>
  blocks.map(({ name, title, x, y, scale }) =>
    [name, title, ...[x, y, ...(scale?.label ? [scale] : [])].map(axisText)].join(" | "),
  );

/**
 * The fields of a grid with lines at these millimetres. `regionAt` names a cell's region by its column and row, and
 * each electrode is a path through nodes, which count along x first.
 */
export function gridWith(xs, ys, regionAt, electrodes = {}, changes = {}) {
  const cells = ys.slice(1).flatMap((_, j) => xs.slice(1).map((__, i) => [i + j * xs.length, regionAt(i, j)]));
  const regions = [...new Set(cells.map(([, region]) => region))];
  const up = xs.length;
  return fieldsWith({
    coordinates: packReals(ys.flatMap((y) => xs.flatMap((x) => [x / 1e3, y / 1e3]))),
    triangles: packIntegers(cells.flatMap(([n]) => [n, n + 1, n + up + 1, n, n + up + 1, n + up])),
    regionOf: packIntegers(cells.flatMap(([, region]) => Array(2).fill(regions.indexOf(region)))),
    regions,
    electrodes: Object.entries(electrodes).map(([name, path]) => ({
      name,
      ends: packIntegers(path.slice(1).flatMap((node, k) => [path[k], node])),
    })),
    potential: packReals(ys.flatMap(() => xs)),
    field: packReals(cells.flatMap(([, region]) => Array(2).fill(1e6 * (1 + regions.indexOf(region))))),
    lossDensity: packReals(Array(2 * cells.length).fill(1)),
    ...changes,
  });
}
