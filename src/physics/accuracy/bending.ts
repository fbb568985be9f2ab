/**
 * A variable may bend a curve that is still straight, as a point of a spline does. A mesh that is adapted to the field
 * alone would not see that between its nodes, and a search would make use of what it does not see.
 */

import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { dot, linearSpace, maxAbs, times } from "../../base/vectors.js";
import { gapBetween, minus, normalOf, wayToSegment } from "../../device/geometry/curve.js";
import { pointOf, spanOf } from "../../device/geometry/mesh.js";
import { MOST_TURN } from "../../device/meshing/first-sizes.js";
import { nudged } from "../../device/meshing/following.js";
import { isotropic } from "../../device/meshing/metric.js";
import type { Device } from "../electric/device.js";
import type { Demand } from "./resolution.js";

const STATIONS = linearSpace(0, 1, 257);
/** A side may miss this share of the largest motion that a dimension gives. */
const MISSED = 0.01;

type Spot = { point: Point; size: number };

function spotsOf({ shape: { edgesAt, mesh }, dimensions }: Device, names: string[]): Spot[] {
  if (!edgesAt || names.length === 0) return [];
  const span = spanOf(mesh.coordinates);
  const edges = edgesAt(dimensions);
  const points = edges.map(({ curve }) => STATIONS.map(curve));
  const normals = edges.map(({ curve }) => STATIONS.map((t) => normalOf(curve, t)));
  const sizes = edges.map(() => STATIONS.map(() => Infinity));
  for (const name of names) {
    let moved: typeof edges;
    try {
      moved = edgesAt(nudged(dimensions, name, span / 100)[0]);
    } catch (error) {
      if (error instanceof SolveError) continue;
      throw error;
    }
    const motions = moved.map(({ curve }, e) =>
      STATIONS.map((t, i) => dot(normals[e][i], minus(curve(t), points[e][i]))),
    );
    const largest = maxAbs(motions.map(maxAbs));
    motions.forEach((own, e) => {
      for (let i = 1; largest > 1e-10 * span && i < own.length - 1; i++) {
        const step = gapBetween(points[e][i - 1], points[e][i + 1]) / 2;
        const size = step * Math.sqrt((8 * MISSED * largest) / Math.abs(own[i - 1] - 2 * own[i] + own[i + 1]));
        // A curve that is bent already has short sides for that reason.
        const turn = gapBetween(normals[e][i - 1], normals[e][i + 1]) / (2 * step);
        if (size * turn < MOST_TURN && size < (step * STATIONS.length) / 4)
          sizes[e][i] = Math.min(sizes[e][i], Math.max(size, step));
      }
    });
  }
  return sizes.flatMap((own, e) => own.flatMap((size, i) => (size < Infinity ? [{ point: points[e][i], size }] : [])));
}

/** `names` are the dimensions that may change. The answer gives the demands on any mesh of the device. */
export function bendingDemands(device: Device, names: string[]): (mesh: Device["shape"]["mesh"]) => Demand[] {
  const spots = spotsOf(device, names);
  return ({ coordinates, triangles }) => {
    if (spots.length === 0) return [];
    const sizes = times(triangles.length / 3, (t) => {
      const corners = times(3, (k) => pointOf(coordinates, triangles[3 * t + k]));
      const reach = gapBetween(corners[0], corners[1]) + gapBetween(corners[0], corners[2]);
      const isOnSide = ({ point, size }: Spot): boolean =>
        gapBetween(point, corners[0]) < reach &&
        corners.some((from, k) => wayToSegment(from, corners[(k + 1) % 3], point)[0] < size / 2);
      return Math.min(...spots.filter(isOnSide).map(({ size }) => size));
    });
    const touched = Int32Array.from(sizes.keys()).filter((t) => sizes[t] < Infinity);
    return [
      {
        cause: "the curves that variables bend",
        triangles: touched,
        metrics: Array.from(touched, (t) => isotropic(sizes[t])),
      },
    ];
  };
}
