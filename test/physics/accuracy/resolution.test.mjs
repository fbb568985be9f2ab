import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { splitInFour } from "../../../src/device/geometry/refine.ts";
import { excessOf, FieldDetail, profileDemands } from "../../../src/physics/accuracy/resolution.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, problemOf, stackOf, thermalMaterial, warming } from "../small-problems.mjs";

const mesh = stackOf(1);
const equations = equationsOf(
  problemOf({
    mesh: splitInFour({ mesh }).mesh,
    electrodes: [],
    materials: { lower: material(1), upper: material(warming(1, 0.05)) },
    thermalMaterials: { lower: thermalMaterial(1), upper: thermalMaterial(1) },
    heat: {},
  }),
);

/** Of a run whose kth stage has the potential and the temperature that the formulas in x, y and k give. */
function detailOf(potential, temperature, stages = 1) {
  const at = (k) =>
    Float64Array.of(
      ...equations.potentialOf((x, y) => potential(x, y, k)),
      ...equations.temperatureOf((x, y) => temperature(x, y, k)),
    );
  return new FieldDetail(mesh, { ...equations, stages: times(stages, (index) => ({ index })), trajectory: { at } });
}
const [none, even] = [() => 0, () => 300];
const firstMetrics = (demands) => demands.map(({ metrics }) => metrics[0]);

test("a picture may stray from a straight line by 0.3% of each field's range, in each direction", () => {
  const { pictureDemands } = detailOf(
    (x, y) => 50 + 3 * x * x - y * y,
    (_, y) => 300 + 5 * y * y,
  );
  const [potential, temperature] = [
    near([3, 0, 1].map((c) => c / 4 / (0.003 * 7))),
    near([0, 0, 5 / 4 / (0.003 * 20)]),
  ];
  expect(firstMetrics(pictureDemands)).toEqual([potential, potential, temperature, temperature]);
  expect(pictureDemands.map(({ triangles }) => String(triangles))).toEqual(["0,1", "2,3", "0,1", "2,3"]);
});

test("temperatures that differ by less than 2 K are pictured as if they differed by that", () => {
  const { pictureDemands } = detailOf(none, (x) => 300 + 0.1 * x * x);
  expect(firstMetrics(pictureDemands).map(([xx]) => xx)).toEqual(near([0, 0, 0.1 / 4 / 0.006, 0.1 / 4 / 0.006]));
});

test("no picture asks for sides below a 400th of the device", () => {
  const thin = { ...mesh, coordinates: mesh.coordinates.map((at, k) => (k % 2 ? at : at / 1000)) };
  const state = Float64Array.of(...equations.potentialOf((x) => x * x), ...equations.temperatureOf(even));
  const run = { ...equations, stages: [{ index: 0 }], trajectory: { at: () => state } };
  expect(new FieldDetail(thin, run).pictureDemands[0].metrics[0][0]).toEqual(near((400 / 2) ** 2));
});

test("a thermal law asks for sides over which its logarithm changes by 0.7, in its own region", () => {
  const { thermalDemands } = detailOf(none, (x, y) => 300 + 10 * x + 60 * y);
  expect(thermalDemands.map(({ cause, triangles }) => [cause, ...triangles])).toEqual([
    ['the temperatures in "upper"', 2, 3],
  ]);
  expect(excessOf(mesh, thermalDemands[0])).toEqual(near((0.05 * 70) / 0.7));
});

test("the temperature strays by its largest surplus on a region's triangles at a point", () => {
  const bumps = { "0.5,0": 1, "0,0.5": -7, "0.5,2": 3, "1,1.5": 2 };
  const detail = detailOf(none, (x, y) => 300 + 9 * y + (bumps[[x, y]] ?? 0));
  const at = (region, ...point) => detail.strayingAt(point, region);
  expect([at("lower", 1, 0), at("lower", 1, 1), at("upper", 1, 1), at("upper", 0, 1), at("upper", 0, 0)]).toEqual([
    1, 7, 2, 3, 0,
  ]);
});

test("straightening asks for sides on which it strays by so many kelvin", () => {
  const demand = detailOf(none, (_, y) => 300 - 8 * y * y).straightening("upper", 0.5);
  expect([demand.cause, [...demand.triangles], excessOf(mesh, demand)]).toEqual([
    'the temperatures in "upper"',
    [2, 3],
    near(2),
  ]);
});

test("the worst of some two dozen stages counts, among which are the first and the last", () => {
  const isSeen = (stage, stages) =>
    detailOf(none, (x, _, k) => 300 + (k === stage ? 8 : 4) * x * x, stages).strayingAt([0, 0], "lower") === 2;
  expect([isSeen(0, 6), isSeen(2, 6), isSeen(5, 6), isSeen(4, 50), isSeen(2, 50)]).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});

test.each([
  [[1, 100], (y) => 1 + 49.5 * y],
  [[100, 1], (y) => 100 - 49.5 * y],
  [[1, 30, 900, 4000], (y) => Math.max(1 + 43.5 * y, 1305 * y - 840, 4650 * y - 5300)],
])("a thermal profile %j asks each element for the change within it", (values, valueAt) => {
  const whole = { ...mesh, regions: new Map([["body", Int32Array.of(0, 1, 2, 3)]]) };
  const thermalMaterials = { body: thermalMaterial({ axis: 1, values }) };
  const [{ metrics }] = profileDemands({ materials: {}, thermalMaterials, shape: { mesh: whole } }, 0);
  expect([0, 2].map((t) => Math.sqrt(metrics[t][2]))).toEqual(
    near([0, 1].map((y) => Math.abs(Math.log(valueAt(y + 1) / valueAt(y))) / 0.35)),
  );
});

test("a control value that is over 1% off the line halves the spans on both its sides, and no others", () => {
  const mesh = stackOf(4);
  const sizesBeside = (value) => {
    const materials = { body: material({ axis: 1, values: [100, 100, 100, 100, value] }) };
    const regions = new Map([["body", Int32Array.from(times(16, (t) => t))]]);
    const [{ metrics }] = profileDemands({ materials, thermalMaterials: {}, shape: { mesh: { ...mesh, regions } } }, 1);
    return [0, 4, 10, 14].map((t) => metrics[t][2] ** -0.5);
  };
  expect([sizesBeside(102.2), sizesBeside(101.8)]).toEqual([near([0.5, 0.5, 0.25, 0.25]), near([0.5, 0.5, 0.5, 0.5])]);
});
