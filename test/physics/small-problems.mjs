import { utf8Bytes } from "../../src/base/bytes.ts";
import { largestAt, mapValues, nearestTo } from "../../src/base/vectors.ts";
import { pointOf } from "../../src/device/geometry/mesh.ts";
import { parseGmsh } from "../../src/formats/gmsh/parse.ts";
import { readGmsh } from "../../src/formats/gmsh/read.ts";
import { Coupling } from "../../src/physics/coupling/coupling.ts";
import { Jacobian, noWork } from "../../src/physics/electric/jacobian.ts";
import { System } from "../../src/physics/electric/system.ts";
import { HeatSystem } from "../../src/physics/heat/system.ts";
import { discretize } from "../../src/physics/model/model.ts";
import { quantityKinds } from "../../src/physics/quantities/kinds.ts";
import { gridMesh, SIDES } from "../support/meshes.mjs";

export const obeying = (law, parameters, thermal) => ({ law, parameters, factor: 1, thermal });
const propertyOf = (given) => (given.law ? given : obeying("constant", { value: given }));

/** A conductivity that is `value` at 300 K, and whose logarithm rises by `coefficient` per kelvin. */
export const warming = (value, coefficient) =>
  obeying("constant", { value }, { law: "exponential", parameters: { coefficient, reference: 300 } });

export const material = (conductivity, permittivity = 1) => mapValues({ conductivity, permittivity }, propertyOf);

export const thermalMaterial = (thermalConductivity, heatCapacity = 1) =>
  mapValues({ thermalConductivity, heatCapacity }, propertyOf);

export const driven = (name, dc, voltage) => ({
  name,
  floating: false,
  dc,
  parts: voltage ? [{ voltage, corners: [], landmarks: [] }] : [],
});

export const measure = (type, values = {}) => ({ kind: quantityKinds[type], values });

export const gridOf = (options) =>
  readGmsh("m.msh", parseGmsh("m.msh", utf8Bytes(gridMesh({ curves: SIDES, ...options }))), 1, () => {}).mesh;

/** Two unit cubes, `lower` and `upper`, each `cells` thick. */
export const stackOf = (cells, across = 1) =>
  gridOf({ across, up: 2 * cells, place: (u, v) => [u, 2 * v], regionOf: (_, v) => (v < 0.5 ? "lower" : "upper") });

const [STACK, CUBE] = [stackOf(1), gridOf({ across: 1, up: 1 })];

/** By default the two cubes, with 8 V on top. `heat` has the boundary on each curve, and the rest is the device's. */
export const problemOf = ({ mesh = STACK, quantities = {}, time, solver, heat, ...device } = {}) => ({
  device: {
    shape: { mesh, place: () => mesh.coordinates },
    symmetry: { radial: undefined, factor: 1 },
    dimensions: {},
    temperature: { uniform: 300, regions: {} },
    materials: { lower: material(3, 2), upper: material(1, 5) },
    thermalMaterials: {},
    electrodes: [driven("bottom", 0), driven("top", 8)],
    boundaries: heat ?? {},
    heat: heat && mapValues(heat, (_, name) => name),
    ...device,
  },
  quantities,
  time: { end: 0, scheme: "euler", ...time },
  solver: { tolerance: 1e-10, memory: 1e6, ...solver },
});

/** A unit cube with one temperature, whose rise θ obeys 20 θ′ + 10 θ = V² exp(coefficient · θ). */
export const cubeOf = (electrode, coefficient, changes) =>
  problemOf({
    mesh: CUBE,
    materials: { body: material(coefficient ? warming(1, coefficient) : 1, 1e-11) },
    thermalMaterials: { body: thermalMaterial(1e6, 20) },
    heat: { top: { transfer: 10, ambient: 300 } },
    electrodes: [driven("left", 0), driven("right", ...[electrode].flat())],
    quantities: { hottest: measure("maxTemperature", { region: "body" }) },
    ...changes,
  });

/** A problem's equations on all its nodes, with ways to make a field of a formula in x and y, and to read one. */
export function equationsOf(problem, { discretization = discretize([problem], [], true), duration = 0 } = {}) {
  const { device } = problem;
  const { coordinates } = device.shape.mesh;
  const [system, work] = [new System(device, discretization, coordinates), noWork()];
  const heat = device.heat && new HeatSystem(device, discretization.heat, coordinates, duration, system.memory);
  const potentialOf = (formula) => {
    const potential = system.vector();
    for (const [node, dof] of discretization.dofOf.entries()) potential[dof] = formula(...pointOf(coordinates, node));
    return potential;
  };
  const temperatureOf = (formula) =>
    Float64Array.of(...Array.from(heat.layout.nodeOf, (node) => formula(...pointOf(coordinates, node))), 0);
  const coupling = heat && new Coupling(system, heat);
  return { system, work, jacobian: new Jacobian(system, work), heat, coupling, potentialOf, temperatureOf };
}

/** The argument at which a rising function is zero. */
export function rootOf(rising, low, high) {
  const middle = (low + high) / 2;
  if (middle === low || middle === high) return middle;
  return rising(middle) < 0 ? rootOf(rising, middle, high) : rootOf(rising, low, middle);
}

/** A model whose quantities have the levels that their `levelsOn` gives for a grid. It keeps what it `solved`. */
export function formulaModel(times, quantities, options = {}, solved = []) {
  const { time, relaxation = Infinity, marks = [], electrodes = [] } = options;
  const specs = mapValues(quantities, ({ levelsOn: _, at, ...kind }) => ({ kind, values: { at } }));
  const solve = (_, { visit, ...how }) => {
    solved.push({ times, ...how });
    const levels = mapValues(quantities, ({ levelsOn }) => levelsOn(times));
    let step = 0;
    const observed = mapValues(levels, (own) => ({ level: () => own[step] }));
    for (; step < times.length; step++) visit({ isStep: true }, undefined, observed);
    const readings = mapValues(quantities, ({ maximum, at = times.at(-1) }, name) => {
      const n = maximum ? largestAt(levels[name]) : times.indexOf(at);
      return { value: levels[name][n], time: maximum && times[n] };
    });
    return { readings, trajectory: { at: () => "the start" }, release: () => {} };
  };
  return {
    times,
    solved,
    solve,
    problem: {
      time: { scheme: "euler", ...time },
      quantities: specs,
      solver: { tolerance: 0 },
      device: { electrodes },
    },
    landmarks: { corners: [times[0]], all: [times[0], ...marks, times.at(-1)] },
    firstRelaxation: () => relaxation,
    instantNear: (instant) => nearestTo(instant, times),
    on: (other) => formulaModel(other, quantities, options, solved),
  };
}

/** Levels that should stay at `exact`, but to which a step h within the kth second adds slips(k) · h^(order + 1). */
export const drifting =
  (slips, order = 1, exact = () => 100) =>
  (times) => {
    let drift = 0;
    return times.map((time, n) => {
      if (n > 0) drift += (slips(Math.floor(times[n - 1])) ?? 0) * (time - times[n - 1]) ** (order + 1);
      return exact(time) + drift;
    });
  };
