import { InputError, SolveError } from "../../../base/errors.js";
import type { Point } from "../../../base/settings.js";
import { maxAbs } from "../../../base/vectors.js";
import { isName } from "../../../device/drawing/expression.js";
import { turnsAlong } from "../../../device/geometry/chains.js";
import type { Curve } from "../../../device/geometry/curve.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { curveThrough, elementSizes, outlineAlong } from "../../../device/meshing/traced.js";
import type { GmshFile } from "../../../formats/gmsh/parse.js";
import { type GmshMesh, readGmsh } from "../../../formats/gmsh/read.js";
import { readScriptText } from "../../../formats/gmsh/script-text.js";
import { attempt, type Context } from "../context.js";
import type { Host } from "../host.js";
import type { ScriptData } from "../schema/geometry.js";
import { type Place, suggest } from "../schema/place.js";
import { Coordinates } from "./coordinates.js";
import { amountFault, Measures } from "./dimensions.js";
import { type Geometry, placementOf, warnOfUnit } from "./geometry.js";
import { fromSketches, type Sketches } from "./sketches.js";
import { checkUsedGroups } from "./used-groups.js";

const SETS_KEPT = 400;
/** Each curve is known by evenly spaced points: the first of these numbers that turns by less than TURN at each. */
const [POINTS, TURN] = [[129, 513, 2049, 8193], 0.1];

const pathAlong = (ends: ArrayLike<number>): number[] => [ends[0], ...Array.from(ends).filter((_, k) => k & 1)];

/** The curves of a script, by their numbers in it, and how they are joined and grouped. */
interface Wireframe {
  curves: Curve[];
  /** The sharpest turn between the points by which the curves are known. */
  turn: number;
  topology: string;
}

function wireframeOf({ blocks, nodeTags, positions, groupsOfEntity }: GmshFile, metres: number): Wireframe {
  const rowOf = new Map(Array.from(nodeTags, (tag, row) => [tag, row]));
  const pointAt = (tag: number): Point =>
    [0, 1].map((axis) => metres * positions[3 * (rowOf.get(tag) as number) + axis]) as Point;
  const lines = blocks.filter(({ dimension }) => dimension === 1);
  const curves: Curve[] = [];
  let turn = 0;
  for (const { entity, nodes } of lines) {
    const points = pathAlong([...nodes]).map(pointAt);
    curves[entity] = curveThrough(points, true);
    turn = Math.max(turn, maxAbs(turnsAlong(Float64Array.from(points.flat()), [...points.keys()])));
  }
  const groups = [...groupsOfEntity].filter(([key]) => !key.startsWith("0"));
  return {
    curves,
    turn,
    topology: JSON.stringify([lines.map(({ entity, nodes }) => [entity, nodes[0], nodes.at(-1)]), groups]),
  };
}

/** A script's curves as a function of its dimensions. */
class Wireframes {
  private readonly known = new Map<string, Wireframe>();
  private original: string | undefined;
  private points = 0;

  constructor(
    private readonly host: Host,
    private readonly path: string,
    private readonly measures: Measures,
    private readonly metres: number,
  ) {}

  /** Runs Gmsh once for all of these that are new. */
  fetch(sets: Dimensions[]): void {
    if (this.known.size > SETS_KEPT) this.known.clear();
    for (const points of this.original ? [] : POINTS) {
      this.points = points;
      const [{ turn, topology }] = this.run([this.measures.values]);
      this.original = topology;
      if (turn < TURN) break;
    }
    this.run(sets.filter((set) => !this.known.has(JSON.stringify(set))));
  }

  curvesAt(dimensions: Dimensions): Curve[] {
    this.fetch([dimensions]);
    const { curves, topology } = this.known.get(JSON.stringify(dimensions)) as Wireframe;
    if (topology === this.original) return curves;
    const changed = Object.entries(dimensions).filter(([name, value]) => value !== this.measures.values[name]);
    throw new SolveError(
      `${this.path}: its topology changes at ${changed.map((entry) => this.measures.describe(...entry)).join(", ")}: curves appear, vanish or are numbered otherwise, so its groups may mean something else. Narrow the bounds.`,
    );
  }

  private run(sets: Dimensions[]): Wireframe[] {
    const constants = sets.map((set) => this.measures.inUnit(set));
    const results = sets.length > 0 ? this.host.runScript(this.path, constants, { points: this.points }) : [];
    return results.map(({ file }, k) => {
      const wireframe = wireframeOf(file, this.metres);
      this.known.set(JSON.stringify(sets[k]), wireframe);
      return wireframe;
    });
  }
}

function checkConstants(path: string, constants: string[], measures: Measures, place: Place): void {
  for (const [name, raw] of measures.others) place.at(name).fail(amountFault(raw));
  for (const name of measures.lists.keys()) place.at(name).fail("a script takes no list. Give each value a name");
  for (const name of Object.keys(measures.values).filter((key) => isName(key) && !constants.includes(key)))
    place
      .at(name)
      .fail(
        `is not a DefineConstant of ${path}, so Gmsh would ignore it. Write DefineConstant[ ${name} = … ]; there${constants.length > 0 ? `. ${suggest(name, constants)}` : ""}`,
      );
}

export function fromScript(context: Context, data: ScriptData, place: Place): Geometry | undefined {
  const { host, studyPath } = context;
  const { metres, symmetry } = placementOf(data, place);
  const path = host.beside(studyPath, data.geo);
  const measures = new Measures(data.dimensions, metres, place.at("dimensions"));
  const text = attempt(place.at("geo"), () => readScriptText(host, path));
  if (text) checkConstants(path, text.constants, measures, place.at("dimensions"));
  if (!text || !place.isSound) return undefined;

  const wireframes = new Wireframes(host, path, measures, metres);
  let latest: { key: string; read: GmshMesh } | undefined;
  const meshedByGmsh = (dimensions: Dimensions): GmshMesh => {
    const isFirst = !latest;
    const constants = measures.inUnit(dimensions);
    try {
      const [{ file, values }] = host.runScript(path, [constants], { asked: Object.keys(constants) });
      for (const name of Object.keys(constants).filter((key) => values[key] !== constants[key]))
        place
          .at("dimensions", name)
          .fail(`${path} assigns it another value, ${values[name]}, so this one has no effect. Remove that assignment`);
      const read = readGmsh(path, file, metres, (message) => isFirst && place.at("geo").warn(message));
      if (isFirst) checkUsedGroups(context, read);
      return read;
    } catch (error) {
      // A mesh that overlaps at a trial design is no fault of the study.
      throw !isFirst && error instanceof InputError ? new SolveError(error.message) : error;
    }
  };
  // Gmsh's own mesh tells which faces lie beside each curve, and how small the script wants its elements.
  const sketchAt: Sketches["sketchAt"] = (dimensions) => {
    const key = JSON.stringify(dimensions);
    if (latest) wireframes.curvesAt(dimensions);
    if (latest?.key !== key) latest = { key, read: meshedByGmsh(dimensions) };
    const { mesh, entities } = latest.read;
    const curvesAt = (own: Dimensions): Curve[] =>
      [...entities.keys()].map((entity) => wireframes.curvesAt(own)[entity]);
    const outline = outlineAlong(mesh, [...entities.values()].map(pathAlong), curvesAt(dimensions));
    return {
      outline,
      curvesAt,
      fits: (own) => curvesAt(own).length > 0,
      foresee: (sets) => wireframes.fetch(sets),
      spots: elementSizes(mesh),
    };
  };
  const before = place.findings.errors.length;
  const geometry = fromSketches(
    context,
    { coordinates: new Coordinates(measures), dimensions: measures.values, symmetry, sketchAt },
    data,
    place.at("geo"),
  );
  if (!geometry || place.findings.errors.length > before) return undefined;
  warnOfUnit(geometry.shape.mesh, data.unit, place);
  return { ...geometry, scripts: text.files };
}
