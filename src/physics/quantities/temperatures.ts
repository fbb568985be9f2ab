import { SolveError } from "../../base/errors.js";
import { locate } from "../../device/geometry/locate.js";
import { describePoint, pointOf } from "../../device/geometry/mesh.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import { concatenate } from "../../numerics/sparse/graph.js";
import type { Branch } from "../coupling/branch.js";
import type { Coupling } from "../coupling/coupling.js";
import { isCoating } from "../electric/device.js";
import type { HeatLayout } from "../heat/layout.js";
import { Peak } from "./peak.js";
import { pointSetting, probeSum } from "./probes.js";
import { atSetting, defineQuantity } from "./quantity.js";
import { linksAmong, type Samples } from "./samples.js";
import { samplesWithin, withinSetting } from "./zone.js";

export const temperature = defineQuantity({
  doc: "The temperature at a point and an instant.",
  settings: {
    point: pointSetting,
    at: atSetting,
  },
  dimension: "temperature",
  positive: true,
  heated: true,
  reads: () => [],
  warnings: ({ point }, { shape, dimensions, thermalMaterials }) => {
    const { triangles, regions } = shape.mesh;
    const warmed = concatenate(Object.keys(thermalMaterials).map((name) => regions.get(name) ?? new Int32Array()));
    if (locate(shape.place(dimensions), cornersOf(triangles, warmed), point)) return [];
    throw new SolveError(
      `the probe at ${describePoint(point)} is in a region without a thermalConductivity. Move it, or give that region one`,
    );
  },
  create: ({ point, at }, system, _, { coupling }) => {
    const { heat, offset } = coupling as Coupling;
    const [triangles, vertices] = (["corners", "vertices"] as const).map((key) =>
      concatenate(
        heat.layout.regions.flatMap((region) => (isCoating(system.device, region.name) ? [] : [region[key]])),
      ),
    );
    return probeSum(system, at, [[point, 1]], { triangles, entryOf: (corner) => offset + vertices[corner] });
  },
});

export const maxTemperature = defineQuantity({
  doc: "The highest temperature in a region, over all steps.",
  settings: { region: { type: "region", doc: "The region or coating." }, within: withinSetting },
  dimension: "temperature",
  positive: true,
  maximum: true,
  takesCoating: true,
  heated: true,
  create: ({ region, within }, system, sharpness, { coupling }) => {
    const {
      heat: { layout },
      offset,
    } = coupling as Coupling;
    const corners = (layout.regions.find(({ name }) => name === region) as HeatLayout["regions"][number]).vertices;
    const vertices = Int32Array.from(new Set(corners));
    const values = new Float64Array(vertices.length);
    const samples: Samples = {
      count: vertices.length,
      valuesAt: (state) => {
        for (let k = 0; k < values.length; k++) values[k] = state[offset + vertices[k]];
        return values;
      },
      addDerivatives: (_state, weights, { potential }) => {
        for (let k = 0; k < weights.length; k++) potential[offset + vertices[k]] += weights[k];
      },
      placeOf: (k) => pointOf(system.coordinates, layout.nodeOf[vertices[k]]),
      links: () => {
        const { triangles } = linksAmong(vertices, corners);
        return isCoating(system.device, region) ? { pairs: triangles?.filter((_, k) => k % 6 < 2) } : { triangles };
      },
      addByPlace: (k, axis, amount, nodes) => {
        nodes[2 * layout.nodeOf[vertices[k]] + axis] += amount;
      },
    };
    // Kelvin are counted from far below, so a maximum needs a sharper p-norm than a field does.
    return new Peak(samplesWithin(within, samples), 5 * sharpness);
  },
});

export const runawayMargin = defineQuantity({
  doc: "The factor on all DC voltages at which the steady state is lost, at a fold or on passing 300 °C. Below 1 there is none.",
  settings: {},
  dimension: "number",
  positive: true,
  heated: true,
  isMargin: true,
  create: (_, _system, _sharpness, { branch }) => {
    const { factor } = (branch as Branch).limit;
    return {
      observe: () => {},
      read: () => ({ value: factor, smooth: factor }),
      level: () => factor,
      differentiate: () => false,
    };
  },
});
