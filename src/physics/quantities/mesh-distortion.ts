import { addLogDistortionSlope, distortions } from "../../device/geometry/distortion.js";
import { centrePoint } from "../../device/geometry/mesh.js";
import { Peak } from "./peak.js";
import { defineQuantity, type Quantity } from "./quantity.js";

/** Not a key of studies: the optimizer limits it whenever a variable morphs a given mesh. */
export const meshDistortion = defineQuantity({
  doc: "How many times more slender the worst triangle is than as drawn.",
  settings: {},
  dimension: "number",
  positive: true,
  maximum: true,
  internal: true,
  create: (_, { device, coordinates }, sharpness): Quantity => {
    const { mesh } = device.shape;
    const values = distortions(mesh, coordinates);
    const peak = new Peak(
      {
        count: values.length,
        links: () => ({}),
        valuesAt: () => values,
        addDerivatives: (_potential, weights, { nodes }) => {
          weights.forEach((weight, triangle) => {
            if (nodes && weight > 0)
              addLogDistortionSlope(coordinates, mesh.triangles, triangle, weight * values[triangle], nodes);
          });
        },
        placeOf: (triangle) => centrePoint(coordinates, mesh.triangles, triangle),
      },
      sharpness,
    );
    return {
      observe: (stage, potential) => stage.index === 0 && peak.observe(stage, potential),
      read: () => peak.read(),
      level: () => peak.level(),
      differentiate: (stage, potential, partials) => peak.differentiate(stage, potential, partials),
    };
  },
});
