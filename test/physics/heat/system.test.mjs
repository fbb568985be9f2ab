import { expect, test, vi } from "vitest";
import { sumOf } from "../../../src/base/vectors.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, problemOf, thermalMaterial } from "../small-problems.mjs";

const thermalMaterials = { lower: thermalMaterial(2, 30), upper: thermalMaterial(8, 6) };
const heatOf = (heat, changes, options) => equationsOf(problemOf({ thermalMaterials, heat, ...changes }), options);
const meanIn = ({ layout }, name, temperature) =>
  sumOf(Array.from(layout.regions.find((own) => own.name === name).vertices, (vertex) => temperature[vertex])) / 6;
const steadyOf = ({ heat, temperatureOf }) =>
  heat.temperatureWith(
    heat.vector(),
    0,
    0,
    temperatureOf(() => 280),
  );
/** Row by row from the bottom, and from left to right. */
function atNodes({ heat, system: { coordinates } }, values) {
  const rows = [];
  for (const [node, value] of heat.layout.atNodes(values).entries())
    rows[coordinates[2 * node] + 2 * coordinates[2 * node + 1]] = value;
  return rows;
}
const THROUGH = { top: { flux: 16 }, bottom: { transfer: 4, ambient: 300 } };

test("a flux passes through the layers and the surface in series", () => {
  const equations = heatOf(THROUGH);
  const temperatures = atNodes(equations, steadyOf(equations));
  expect(temperatures).toEqual(near([304, 304, 312, 312, 314, 314], 1e-5));
});

test("a part that no heat can leave starts at its prescribed temperature, and then stores what enters", () => {
  const equations = heatOf(
    { top: { flux: 18 } },
    {
      thermalMaterials: { upper: thermalMaterials.upper },
      temperature: { uniform: 300, regions: { upper: 350 } },
    },
    { duration: 2 },
  );
  const { heat } = equations;
  const start = steadyOf(equations);
  expect(atNodes(equations, start)).toEqual([Number.NaN, Number.NaN, ...near([350, 350, 350, 350])]);
  const stored = heat.capacity.map((own, vertex) => 0.5 * own * start[vertex]);
  expect(meanIn(heat, "upper", heat.temperatureWith(stored, 2, 0.5, start))).toEqual(near(350 + (18 * 2) / 6));
});

test("such a part follows a radial profile node by node", () => {
  const radial = { innerRadius: 0.5, inner: 340, outerRadius: 0.75, outer: 310 };
  const equations = heatOf(
    {},
    { symmetry: { radial: 0, factor: 1 }, temperature: { uniform: 300, regions: {}, radial } },
  );
  expect(atNodes(equations, steadyOf(equations))).toEqual(near([340, 310, 340, 310, 340, 310], 1e-5));
});

test("a contact has the conductance of the weaker side, and the time of the smaller capacity", () => {
  // Each triangle gives a corner 3/4 of its conductivity and 1/6 of its capacity. One side has one, and the other two.
  const { contacts } = heatOf({}).heat.layout;
  const sorted = contacts.map(({ conductance, time }) => [conductance, time]).sort(([a], [b]) => a - b);
  expect(sorted).toEqual([near([1.5, 2 / 1.5]), near([3, 1 / 3])]);
});

test("in a brief run a contact conducts like its elements, and in a long one or at DC 10,000 times better", () => {
  const flowFor = (duration, rate) => {
    const { heat } = heatOf({ top: { transfer: 0, ambient: 0 } }, {}, { duration });
    const [temperature, flow] = [heat.vector(), heat.vector()];
    for (const vertex of heat.layout.regions[1].vertices) temperature[vertex] = 1;
    heat.addImbalance(0, rate, temperature, flow);
    return sumOf([...new Set(heat.layout.regions[0].vertices)].map((vertex) => flow[vertex]));
  };
  expect([flowFor(1e-9, 1), flowFor(0.04, 1), flowFor(1e3, 1), flowFor(1e-9, 0)]).toEqual(
    near([4.5, 1.5 * (1 + 1.5 ** 2) + 3 * (1 + 6 ** 2), 4.5e4, 4.5e4]),
  );
});

test("the matrix is factored once for a rate, and again after another design has had the room", () => {
  const first = heatOf(THROUGH);
  const better = { lower: thermalMaterial(16), upper: thermalMaterial(16) };
  const second = heatOf(THROUGH, { thermalMaterials: better }, first.system);
  const factor = vi.spyOn(first.heat.layout.cholesky, "factor");
  expect([first, first, second, first].map((own) => atNodes(own, steadyOf(own))[5])).toEqual(
    near([314, 314, 306, 314], 1e-4),
  );
  for (const rate of [2, 2 + 1e-13, 2 + 1e-6]) first.heat.solve(rate, []);
  expect(factor).toHaveBeenCalledTimes(5);
  factor.mockReturnValue(false);
  expect(() => first.heat.solve(3, [])).toThrow("The thermal constants span too many decades");
});

test("a boundary acts only on the sides of its curve that conduct heat", () => {
  const equations = heatOf({ left: { flux: 6 } }, { thermalMaterials: { upper: thermalMaterials.upper } });
  const { heat } = equations;
  const inflow = heat.vector();
  heat.addImbalance(0, 1, heat.vector(), inflow);
  expect(atNodes(equations, inflow).slice(2)).toEqual(near([3, 0, 3, 0]));
});
