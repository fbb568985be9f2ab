// Coaxial cylinders, drawn, whose field is U / (r ln(b/a)).
import { SILENT } from "../../src/design/commands/context.ts";
import { defaultOptimizer, runOptimize } from "../../src/design/commands/optimize.ts";
import { studyFromText } from "../../src/design/study/load.ts";

export const [U, A, B] = [1e5, 0.01, 0.05];
export const fieldAt = (r, a = A, b = B) => U / (r * Math.log(b / a));
export const potentialAt = (r, a = A, b = B) => (U * Math.log(b / r)) / Math.log(b / a);

export const upright = (r) => [
  [r, 0],
  [r, 8],
];
export const formula = (text, more) => ({ type: "formula", formula: text, ...more });
export const dimension = (name, min, max, more) => ({ path: `geometry.dimensions.${name}`, min, max, ...more });

/** `geometry` is added to, and its `dimensions` and `curves` too. */
export function coaxTree({
  geometry: { dimensions, curves, ...geometry } = {},
  quantities,
  electrodes,
  ...changes
} = {}) {
  return {
    geometry: {
      unit: "mm",
      symmetry: "axisymmetric",
      refinement: 1,
      dimensions: { a: "10 mm", b: "50 mm", ...dimensions },
      curves: {
        hv: upright("a"),
        ground: upright("b"),
        floor: [
          ["a", 0],
          ["b", 0],
        ],
        roof: [
          ["a", 8],
          ["b", 8],
        ],
        ...curves,
      },
      regions: { oil: ["a + 0.01", 4] },
      ...geometry,
    },
    materials: { oil: { relativePermittivity: 2.2 } },
    start: "electrostatic",
    electrodes: { hv: { dc: U }, ground: { dc: 0 }, ...electrodes },
    quantities: { peak: { type: "maxSurfaceField", curve: "hv" }, ...quantities },
    variables: { a: dimension("a", "5 mm", "30 mm") },
    solver: { estimate: false },
    ...changes,
  };
}

export const studyOfTree = (tree, overrides) => studyFromText("coax.json", JSON.stringify(tree), overrides);
export const coax = (changes) => studyOfTree(coaxTree(changes));

/** With the records of its log, and its notes. */
export async function optimized(study, optimizer = defaultOptimizer(study)) {
  const [log, notes] = [[], []];
  const listener = { ...SILENT, iteration: (record) => log.push(record), note: (note) => notes.push(note) };
  return { ...(await runOptimize(study, { optimizer }, { listener })), log, notes };
}
