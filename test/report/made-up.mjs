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
