import { formatNumber } from "../../base/units.js";
import { mapValues } from "../../base/vectors.js";
import { nodesOfGroup } from "../../device/geometry/mesh.js";
import { laws, sampleLaw } from "../../device/materials/laws.js";
import { type Material, meanOf } from "../../device/materials/material.js";
import type { Electrode } from "../../device/waveforms/electrode.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import type { Body } from "../heat/body.js";

/** Everything that a design variable can change. Plain data, so that it can be copied. */
export interface Construction extends Pick<Body, "dimensions" | "thermalMaterials" | "boundaries"> {
  /** By region. */
  materials: Record<string, Material>;
}

export interface Device extends Construction, Body {
  electrodes: Electrode[];
}

/** If a region conducts so well that it should be an electrode, the advice to make it one. */
export function metalIn({ materials, electrodes, shape: { mesh } }: Device): string | undefined {
  const levels = Object.entries(materials).map(
    ([
      name,
      {
        conductivity: { law, parameters, table },
      },
    ]) => {
      const [value] = sampleLaw(laws[law], mapValues(parameters, meanOf), [0], table).values;
      return { name, value };
    },
  );
  const least = Math.min(...levels.map(({ value }) => value));
  const driven = new Set(electrodes.flatMap(({ name, floating }) => (floating ? [] : [...nodesOfGroup(mesh, name)])));
  const island = levels
    .sort((a, b) => b.value - a.value)
    .find(
      ({ name, value }) =>
        value > 1e10 * least &&
        !cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array).some((node) => driven.has(node)),
    );
  return (
    island &&
    `The region "${island.name}" is an island that conducts ${formatNumber(island.value / least, 1)} times better than the rest. Move it from materials to electrodes, as ${island.name}: { floating: true }.`
  );
}
