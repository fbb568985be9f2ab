import { mapValues } from "../../../base/vectors.js";
import { cableJoint, cableJointFaults, cableJointSettings } from "../../../device/geometry/cable-joint.js";
import { centrePoint, type Dimensions, describePoint, type Shape, signedArea } from "../../../device/geometry/mesh.js";
import { attempt, type Context } from "../context.js";
import type { TemplateData } from "../schema/geometry.js";
import type { Place } from "../schema/place.js";
import type { Variable } from "../study.js";
import { Coordinates } from "./coordinates.js";
import { Measures } from "./dimensions.js";
import { checkSize, type Geometry, type Meshing } from "./geometry.js";

/** The template's nodes at refinement 1, rounded up. */
const TEMPLATE_NODES = 4800;

/** Why the template cannot take these dimensions. */
function templateFault(shape: Shape, dimensions: Dimensions): string | undefined {
  const [fault] = cableJointFaults(dimensions);
  if (fault) return fault.join(" ");
  const { triangles } = shape.mesh;
  const xy = shape.place(dimensions);
  for (let t = 0; 3 * t < triangles.length; t++) {
    if (!(signedArea(xy, triangles, t) > 0)) {
      return `the template's mesh folds at ${describePoint(centrePoint(xy, triangles, t))}; shorten the cone or shrink the nose`;
    }
  }
  return undefined;
}

export function fromTemplate(data: TemplateData, place: Place): Geometry | undefined {
  const dimensions = mapValues(cableJointSettings, (_, name) => data[name as keyof typeof cableJointSettings]);
  for (const [key, mend] of cableJointFaults(dimensions)) place.at(key).fail(mend);
  if (!place.isSound) return undefined;
  const refined = (refinement: number): Shape => {
    checkSize(TEMPLATE_NODES * refinement ** 2);
    return cableJoint(dimensions, refinement);
  };
  const shape = attempt(place.at("refinement"), () => refined(data.refinement));
  if (!shape) return undefined;
  const fault = templateFault(shape, dimensions);
  if (fault) return place.fail(fault);
  const symmetry = { radial: 0, factor: 2 * Math.PI * data.copies } as const;
  const shapeOf = ({ finer }: Meshing): Shape => (finer ? refined(2 * data.refinement) : shape);
  const coordinates = new Coordinates(Measures.ofLengths(dimensions, 1e-3));
  return { shape, dimensions, coordinates, symmetry, remeshes: false, shapeOf };
}

/** The template must give a valid mesh in every corner of the box. */
export function checkTemplateBounds({ root }: Context, { dimensions }: Geometry, variables: Variable[]): void {
  const coarse = cableJoint(dimensions, 0.25);
  const moving = variables.flatMap((variable) =>
    variable.parameter.kind === "dimension" ? [{ ...variable, key: variable.parameter.name }] : [],
  );
  for (let corner = 0; moving.length > 0 && corner < 2 ** moving.length; corner++) {
    const sides = moving.map((_, j) => ((corner >> j) & 1 ? "max" : "min"));
    const fault = templateFault(coarse, {
      ...dimensions,
      ...Object.fromEntries(moving.map((variable, j) => [variable.key, variable[sides[j]]])),
    });
    if (!fault) continue;
    root
      .at("variables")
      .fail(
        `with ${moving.map(({ name }, j) => `${name} at its ${sides[j]}`).join(", ")}: ${fault}. Narrow the bounds`,
      );
    return;
  }
}
