import { cableJointSettings } from "../../../device/geometry/cable-joint.js";
import { fieldsOf } from "./declared.js";
import {
  amount,
  choice,
  type Field,
  file,
  integer,
  type JsonSchema,
  list,
  oneOrMore,
  optional,
  pair,
  type Read,
  text,
  withDefault,
} from "./fields.js";
import { described, isMap, named, section } from "./groups.js";

const copies = amount("number", "Integrals are multiplied by this. 2 makes a mirrored half whole.", {
  default: 1,
  above: 0,
});
const fineness = {
  tolerance: optional(
    amount("number", "The relative error in the quantities to which the mesh adapts; 0.5% if left out.", {
      atLeast: 1e-5,
    }),
  ),
  refinement: optional(
    amount("number", "Instead of tolerance: a fixed mesh, sized by rules. This divides the size of all its elements.", {
      atLeast: 0.1,
    }),
  ),
};

const placement = {
  unit: text("The unit of the coordinates, such as m or mm."),
  symmetry: choice("axisymmetric or planar.", ["axisymmetric", "planar"]),
  axis: optional(choice("The axis of rotation; y if left out.", ["x", "y"])),
  depth: optional(
    amount("length", "The depth of a planar device; 1 m if left out.", { above: 0, plausible: [0, Infinity] }),
  ),
  copies,
  open: optional(
    oneOrMore(text("Outer curves beyond which the materials go on for ever, as do the lines that end on them.")),
  ),
  meshedAt: optional(
    named(
      "Written by optimize for a fixed mesh, so that an optimum gets the very mesh that it was found on. It may be removed.",
      amount("number", "A dimension, in SI."),
    ),
  ),
};

/** A key whose meaning depends on the others, so that it is read with them. */
function readLater(doc: string, schema: JsonSchema): Field<unknown> {
  return { doc, read: (raw) => raw, schema: () => schema };
}

const dimensions = (doc: string, each: string, takesLists: boolean = false): Field<Record<string, unknown>> =>
  withDefault(
    {},
    named(
      `${doc} A variable's path is geometry.dimensions.NAME.`,
      readLater(each, { type: ["number", "string", ...(takesLists ? ["array"] : [])], title: "an amount" }),
    ),
  );

export const repeatCount = integer("The number of copies.", 1, 500);

export const isRepeated = (curve: unknown): curve is Record<string, unknown> =>
  isMap(curve) && ("repeat" in curve || "path" in curve);

const drawing = section("A drawing.", {
  ...placement,
  dimensions: dimensions(
    "Names for use in coordinates.",
    "A length, an angle, a plain number, a list of those, or an expression in the others.",
    true,
  ),
  curves: named(
    "Boundaries, interfaces and foils. They are split where they meet.",
    readLater(
      "A circle { centre, radius }, a path, or a list of those. A path is a point and then steps: [x, y], { to, centre }, { to, fillet } or { spline }. { repeat, path } makes copies, in which i runs from 0 and a list of dimensions stands for its entry i.",
      { type: ["array", "object"], title: "a curve" },
    ),
  ),
  regions: named(
    "The faces to mesh.",
    readLater("A point inside, or a list of points.", { type: "array", title: "[x, y]" }),
  ),
  ...fineness,
});

const script = section("A Gmsh script, run by your own Gmsh.", {
  geo: file("The .geo file, relative to the study."),
  ...placement,
  dimensions: dimensions(
    "Values for its DefineConstants.",
    "A length, which is passed in unit, an angle, passed in radians, or a plain number.",
  ),
  ...fineness,
});

const mesh = section("A Gmsh mesh.", {
  mesh: file("The .msh file, relative to the study. Or give curves, geo or template."),
  ...placement,
  refinement: withDefault(1, integer("Splits each side into 1, 2, 4 or 8 parts, along curved boundaries.", 1, 8)),
  shapes: withDefault(
    {},
    named(
      "Ways to change the shape. A variable's path is geometry.shapes.NAME.by.",
      section("One change of shape.", {
        move: optional(list("Curves or regions that move as a whole.", text("A name."))),
        stretch: optional(
          list("Instead of move: curves or regions whose rear stays while their front moves.", text("A name.")),
        ),
        direction: pair("The direction of the motion.", "number"),
        by: amount("length", "How far.", { default: 0, plausible: [0, 0.5] }),
      }),
    ),
  ),
});

const template = section("The built-in half cable joint.", {
  template: choice("The template.", ["cable-joint"]),
  ...(fieldsOf(cableJointSettings) as Record<keyof typeof cableJointSettings, Field<number>>),
  refinement: amount("number", "A factor on the number of cells in each direction.", { default: 1, atLeast: 0.25 }),
  copies,
});

export type DrawingData = Read<typeof drawing>;
export type ScriptData = Read<typeof script>;
export type MeshData = Read<typeof mesh>;
export type TemplateData = Read<typeof template>;
export type PlacementData = Pick<MeshData, keyof typeof placement>;

const BY_KEY = { template, mesh, geo: script, curves: drawing, regions: drawing };

export const geometry: Field<DrawingData | ScriptData | MeshData | TemplateData> = {
  doc: "The device's shape.",
  read: (raw, place) =>
    (Object.entries(BY_KEY).find(([key]) => isMap(raw) && key in raw)?.[1] ?? mesh).read(raw, place),
  schema: () => ({ anyOf: [drawing, script, mesh, template].map(described) }),
};
