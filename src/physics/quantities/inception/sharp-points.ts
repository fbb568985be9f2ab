/**
 * At a sharp edge or a triple point, a discharge starts within micrometres. A coarse mesh sees a mild field there, and a
 * finer one hardly more, so no estimate of the error would notice it. So the field is continued towards each such point
 * by the steepest power that it may follow, and where that could be the worst line, the mesh must come closer.
 */

import type { Point } from "../../../base/settings.js";
import { minus, turnBetween } from "../../../device/geometry/curve.js";
import { distance, nodesOfGroup, pointOf } from "../../../device/geometry/mesh.js";
import { pathsOf } from "../../../device/geometry/paths.js";
import type { Device } from "../../electric/device.js";
import type { FinerSpot } from "../quantity.js";
import { ELECTRODE, type GasMesh, INSULATOR, nextOf } from "./gas-mesh.js";

/** A boundary that turns by less than this at a node may be a smooth curve. */
const KINK = 0.3;
/** The field beside a point is taken to be up to so many times that of the elements there. */
const SAFETY = 1.3;
/** A point that is within this factor of counting keeps its elements, so that the mesh does not swing back and forth. */
const KEPT_WITHIN = 1.6;
/** Elements as long as the avalanche overstate a point's margin by up to this share. */
const UNSEEN = 0.5;
const LEAST_DOUBT = 0.01;
/** The elements at a point that is in doubt shrink by so much in one round. */
const SHRINKAGE = 8;

interface SharpPoint {
  node: number;
  triangles: number[];
  /** The longest side there. */
  size: number;
  /** The field grows with the inverse distance to at most this power. */
  power: number;
  /** The lines that start beside it, by their numbers. */
  lines: number[];
  /** Over the steps: the largest field of its triangles, and the reciprocal of its lines' least margin. */
  field: number;
  height: number;
}

/** `walls` are the two that meet at an angle within the gas. 0 if the field stays finite. */
function powerAt(walls: number[], angle: number, isJunction: boolean, isOnAxis: boolean): number {
  const [conducting, insulating] = [ELECTRODE, INSULATOR].map((kind) => walls.filter((wall) => wall === kind).length);
  if (conducting + insulating === 0) return 0;
  if (conducting === 1 && insulating === 1) return Math.abs(angle - Math.PI / 2) > KINK / 3 ? 0.5 : 0;
  // With its mirror image, a corner has twice the angle.
  const whole = conducting + insulating === 1 ? 2 * angle : angle;
  const ofWedge =
    insulating > 0
      ? 0.5 * Number(isJunction || Math.abs(whole - Math.PI) > KINK)
      : whole > Math.PI + KINK
        ? 1 - Math.PI / whole
        : 0;
  // A needle is sharper than an edge.
  return isOnAxis ? Math.min(0.9, 1.8 * ofWedge) : ofWedge;
}

function sharpPointsOf(gas: GasMesh, { shape: { mesh }, electrodes, coatings = {} }: Device): SharpPoint[] {
  const { corners, beyond, vertices, firstCorner, nextCorner } = gas;
  const xy = mesh.coordinates;
  // A foil or a coating may end on an insulator's face, or on its far side.
  const junctions = new Set([
    ...electrodes.flatMap(({ name }) => [...nodesOfGroup(mesh, name)]),
    ...Object.keys(coatings).flatMap((name) =>
      pathsOf(mesh.curves.get(name) ?? []).flatMap((path) => [path[0], path[path.length - 1]]),
    ),
  ]);
  const ends = new Set(Array.from(gas.starts).flatMap((side) => [vertices[side], vertices[nextOf(side)]]));
  return [...ends].flatMap((vertex) => {
    const node = gas.nodeOf(vertex);
    if (mesh.smooth?.[node]) return [];
    const [triangles, walls]: number[][] = [[], []];
    let [angle, size] = [0, 0];
    for (let k = firstCorner[vertex]; k >= 0; k = nextCorner[k]) {
      const [next, last] = [nextOf(k), nextOf(nextOf(k))];
      const [from, to] = [next, last].map((other): Point => minus(pointOf(xy, corners[other]), pointOf(xy, node)));
      triangles.push((k / 3) | 0);
      walls.push(...[beyond[k], beyond[last]].filter((own) => own < 0));
      angle += turnBetween(from, to);
      size = Math.max(size, distance(xy, node, corners[next]), distance(xy, node, corners[last]));
    }
    const power = powerAt(walls, angle, junctions.has(node), gas.isOnAxis(vertex));
    const lines = power > 0 ? [...gas.starts.keys()].filter((k) => triangles.includes((gas.starts[k] / 3) | 0)) : [];
    return power > 0 ? [{ node, triangles, size, power, lines, field: 0, height: 0 }] : [];
  });
}

const known = new WeakMap<GasMesh, SharpPoint[]>();

export class SharpPoints {
  private readonly points: SharpPoint[];

  constructor(gas: GasMesh, device: Device) {
    known.set(gas, known.get(gas) ?? sharpPointsOf(gas, device));
    this.points = (known.get(gas) as SharpPoint[]).map((point) => ({ ...point }));
  }

  /** Takes the field strength of each triangle at a step, and the reciprocal of each line's margin. */
  observe(field: Float64Array, heights: Float64Array): void {
    for (const point of this.points) {
      for (const t of point.triangles) point.field = Math.max(point.field, field[t]);
      for (const line of point.lines) point.height = Math.max(point.height, heights[line]);
    }
  }

  /** `critical` is the field from which the gas ionizes, and `length` that of the shortest avalanche. */
  spots(margin: number, critical: number, length: number): FinerSpot[] {
    return this.points.flatMap(({ node, size, power, field, height }) => {
      const doubt = UNSEEN * (size / length) ** (1 - power);
      // How near it could come to being the worst: by its field while the avalanche is unseen, and then by its lines.
      const reach =
        margin *
        (size > length ? (SAFETY * field * ((1.5 * size) / length) ** power) / critical : height * (1 + doubt));
      if (reach < 1 / KEPT_WITHIN) return [];
      // Once it is the worst, the estimate of the error sees it.
      const isUnresolved = reach >= 1 && doubt > LEAST_DOUBT && (size > length || margin * height < 1 - 1e-9);
      return [{ node, size: isUnresolved ? size / SHRINKAGE : size, isUnresolved, doubt: reach >= 1 ? doubt : 0 }];
    });
  }
}
