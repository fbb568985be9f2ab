import { mapValues } from "../../../base/vectors.js";
import { gapBetween } from "../../../device/geometry/curve.js";
import { canMorph, DISTORTION_REFUSED } from "../../../device/geometry/distortion.js";
import { type Dimensions, type Shape, spanOf } from "../../../device/geometry/mesh.js";
import type { Outline, Sketch } from "../../../device/geometry/outline.js";
import { firstSizes } from "../../../device/meshing/first-sizes.js";
import { following } from "../../../device/meshing/following.js";
import { meshOf, meshOutline, type Seam, type Tiling, tile } from "../../../device/meshing/mesher.js";
import { remeshed } from "../../../device/meshing/remesher.js";
import type { Demands } from "../../../device/meshing/sizes.js";
import { attempt, type Context } from "../context.js";
import type { DrawingData, ScriptData } from "../schema/geometry.js";
import type { Place } from "../schema/place.js";
import { demandsOf } from "./demands.js";
import { checkRadius, type Geometry, type Mesher, type Meshing, remeshing, splitShape } from "./geometry.js";

const MESH_TOLERANCE = 0.005;
const LOOSEST = 0.2;
/** Carrying a mesh in more legs than this costs as much as adapting a new one. */
const MOST_LEGS = 3;

/** A device whose curves are known at any dimensions, from a drawing or a script. */
export interface Sketches extends Pick<Geometry, "dimensions" | "coordinates" | "symmetry"> {
  /** `spots` are sizes that a fixed mesh must not exceed. Throws a SolveError if there is no such device. */
  sketchAt(dimensions: Dimensions): Sketch & { spots?: Demands["spots"] };
}

/** A script may number its edges in another way at other dimensions. */
function liesOn({ edges }: Outline, { points, seams }: Tiling): boolean {
  const near = 1e-6 * spanOf(Float64Array.from(points));
  const isOn = ({ edge, nodes, stations }: Seam): boolean =>
    nodes.every(
      (node, i) => gapBetween(edges[edge].curve(stations[i]), [points[2 * node], points[2 * node + 1]]) < near,
    );
  return seams.every((seam) => seam.edge < edges.length && isOn(seam));
}

function adapting({ dimensions, coordinates, symmetry, sketchAt }: Sketches, tolerance: number): Geometry {
  let latest: { key: string; sketch: Sketch; first?: Tiling } | undefined;
  const partsOf = ({ meshedAt = dimensions, tiling }: Meshing): [Sketch, Tiling] => {
    const key = JSON.stringify(meshedAt);
    if (latest?.key !== key) latest = { key, sketch: sketchAt(meshedAt) };
    if (tiling) return [latest.sketch, tiling];
    latest.first ??= tile(latest.sketch.outline, firstSizes);
    return [latest.sketch, latest.first];
  };
  const shapeOf = (meshing: Meshing): Shape => {
    const { meshedAt = dimensions, finer } = meshing;
    const [sketch, tiling] = partsOf(meshing);
    const shape = following(meshOf(sketch.outline, tiling), sketch, meshedAt);
    checkRadius(shape.mesh.coordinates, symmetry);
    return { ...(finer ? splitShape(shape) : shape), meshedAt, isSplitWhenFiner: true };
  };
  // The nodes follow as far as they can, the triangles are mended there, and so on.
  const carried = (from: Meshing, to: Dimensions, legs: number = MOST_LEGS): Tiling | undefined => {
    const { meshedAt = dimensions, tiling } = from;
    const shape = shapeOf(from);
    const stops = [1, 1 / 2, 1 / 3]
      .slice(0, legs)
      .map((share) =>
        share === 1 ? to : mapValues(to, (value, name) => share * value + (1 - share) * meshedAt[name]),
      );
    const stop = stops.find((own) => canMorph(shape, own, DISTORTION_REFUSED));
    if (!stop || !tiling?.metrics) return undefined;
    const moved = { ...tiling, points: [...shape.place(stop)] };
    const [{ outline }] = partsOf({ meshedAt: stop, tiling: moved });
    if (!liesOn(outline, moved)) return undefined;
    const mended = remeshed(outline, moved, tiling.metrics);
    return stop === to ? mended : carried({ meshedAt: stop, tiling: mended }, to, legs - 1);
  };
  return {
    shape: shapeOf({}),
    dimensions,
    coordinates,
    symmetry,
    remeshes: Object.keys(dimensions).length > 0,
    shapeOf,
    adaptivity: {
      tolerance,
      remeshed: (meshing, metrics) => {
        const [{ outline }, tiling] = partsOf(meshing);
        return remeshed(outline, tiling, metrics);
      },
      carried,
    },
  };
}

/**
 * The mesh adapts to a tolerance, unless the study fixes it: by `refinement`, or by `meshedAt`, which names a fixed
 * mesh. A device that cannot be meshed is the fault of `blamed`.
 */
export function fromSketches(
  context: Context,
  sketches: Sketches,
  data: DrawingData | ScriptData,
  blamed: Place,
): Geometry | undefined {
  const { sketchAt } = sketches;
  const place = context.root.at("geometry");
  const fixing = (["refinement", "meshedAt"] as const).find((key) => data[key] !== undefined);
  if (fixing && data.tolerance !== undefined) place.fail(`takes either ${fixing} or tolerance. Remove one of them`);
  if ((data.tolerance ?? 0) > LOOSEST)
    place.at("tolerance").fail("must be at most 20%. Write a percentage with its sign, such as 0.1%");
  if (!place.isSound) return undefined;
  if (!fixing) return attempt(blamed, () => adapting(sketches, data.tolerance ?? MESH_TOLERANCE));
  const meshAt: Mesher["meshAt"] = (dimensions = sketches.dimensions, finer = false) => {
    const sketch = sketchAt(dimensions);
    const demands = demandsOf(
      context,
      { ...sketches, dimensions },
      (data.refinement ?? 1) * (finer ? 2 : 1),
      sketch.spots,
    );
    return following(meshOutline(sketch.outline, demands), sketch, dimensions);
  };
  return remeshing({ ...sketches, meshAt }, data, place, blamed);
}
