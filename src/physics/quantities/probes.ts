import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { dot } from "../../base/vectors.js";
import { locate } from "../../device/geometry/locate.js";
import { describePoint, nodesOfGroup } from "../../device/geometry/mesh.js";
import type { System } from "../electric/system.js";
import { atInstant, atSetting, defineQuantity, isAt, type Quantity } from "./quantity.js";

/** The triangles that a field is known on, and the entry of a state at each of their corners. */
export interface Support {
  triangles: Int32Array;
  entryOf(corner: number): number;
}

function potentialOn({ device, discretization }: System): Support {
  const { triangles } = device.shape.mesh;
  return { triangles, entryOf: (corner) => discretization.dofOf[triangles[corner]] };
}

/** A weighted sum of a field at points, which do not move with the mesh. */
export function probeSum(
  system: System,
  at: number,
  probes: [Point, number][],
  { triangles, entryOf }: Support = potentialOn(system),
): Quantity {
  const terms = probes.map(([point, factor]) => {
    const location = locate(system.coordinates, triangles, point);
    if (!location)
      throw new SolveError(`These dimensions leave the probe at ${describePoint(point)} outside the mesh.`);
    const dofs = [0, 1, 2].map((k) => entryOf(3 * location.triangle + k));
    return { ...location, dofs, weights: location.weights.map((weight) => factor * weight) };
  });
  return atInstant(
    at,
    (_, potential) =>
      terms.reduce(
        (sum, { dofs, weights }) =>
          sum +
          dot(
            weights,
            dofs.map((dof) => potential[dof]),
          ),
        0,
      ),
    (stage, potential, partials) => {
      if (!isAt(stage, at)) return false;
      for (const [p, { nodes, dofs, weights, slopes }] of terms.entries()) {
        for (let k = 0; k < 3; k++) partials.potential[dofs[k]] += weights[k];
        for (let axis = 0; partials.nodes && axis < 2; axis++) {
          const slope = dofs.reduce((sum, dof, k) => sum + potential[dof] * slopes[k][axis], 0);
          for (let k = 0; k < 3; k++) partials.nodes[2 * nodes[k] + axis] -= weights[k] * slope;
          partials.points[p][axis] += probes[p][1] * slope;
        }
      }
      return true;
    },
  );
}

export const pointSetting = {
  type: "point",
  doc: "Where. A bare number is metres. An expression in the dimensions is read in the geometry's unit, and follows them.",
} as const;

function conductorPotential({ device, discretization }: System, electrode: string, at: number): Quantity {
  const dof = discretization.dofOf[nodesOfGroup(device.shape.mesh, electrode)[0]];
  return atInstant(
    at,
    (_, state) => state[dof],
    (stage, _, partials) => {
      if (isAt(stage, at)) partials.potential[dof] += 1;
      return isAt(stage, at);
    },
  );
}

export const potential = defineQuantity({
  doc: "φ at a point or on an electrode, at one instant.",
  settings: {
    point: { ...pointSetting, optional: true },
    electrode: { type: "electrode", optional: true, doc: "Instead of point: an electrode, which may float." },
    at: atSetting,
  },
  dimension: "voltage",
  positive: false,
  create: ({ point, electrode, at }, system) =>
    point ? probeSum(system, at, [[point, 1]]) : conductorPotential(system, electrode as string, at),
});

export const meanField = defineQuantity({
  doc: "(φ(from) − φ(to)) / their distance, at one instant.",
  settings: { from: { type: "point", doc: "One end." }, to: { type: "point", doc: "The other end." }, at: atSetting },
  dimension: "field",
  positive: false,
  create: ({ from, to, at }, system) => {
    const perLength = 1 / Math.hypot(to[0] - from[0], to[1] - from[1]);
    const drop = probeSum(system, at, [
      [from, perLength],
      [to, -perLength],
    ]);
    const differentiate: Quantity["differentiate"] = (stage, state, partials) => {
      if (!drop.differentiate(stage, state, partials)) return false;
      for (const axis of [0, 1]) {
        const byDistance = drop.read().value * perLength ** 2 * (to[axis] - from[axis]);
        partials.points[0][axis] += byDistance;
        partials.points[1][axis] -= byDistance;
      }
      return true;
    };
    return { ...drop, differentiate };
  },
});
