import { formatNumber } from "../../base/units.js";
import { mapValues } from "../../base/vectors.js";
import { cornersOfGroup, nodesOfGroup } from "../../device/geometry/mesh.js";
import type { Gas } from "../../device/materials/gas.js";
import { laws, sampleLaw } from "../../device/materials/laws.js";
import { type Material, meanOf } from "../../device/materials/material.js";
import type { Electrode } from "../../device/waveforms/electrode.js";
import type { Body } from "../heat/body.js";

/** Everything that a design variable can change. Plain data, so that it can be copied. */
export interface Construction extends Pick<Body, "dimensions" | "thermalMaterials" | "coatings" | "boundaries"> {
  /** By region or coating. */
  materials: Record<string, Material>;
  /** Of the regions in which a discharge can start. */
  gases?: Record<string, Gas>;
}

export interface Device extends Construction, Body {
  electrodes: Electrode[];
  /** The curves beyond which the materials go on for ever. */
  open?: string[];
}

export const isCoating = ({ coatings = {} }: Pick<Body, "coatings">, name: string): boolean =>
  Object.hasOwn(coatings, name);

/** The materials that fill regions. */
export const bulkNames = (device: Pick<Construction, "materials" | "coatings">): string[] =>
  Object.keys(device.materials).filter((name) => !isCoating(device, name));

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
    .find(({ name, value }) => value > 1e10 * least && !cornersOfGroup(mesh, name).some((node) => driven.has(node)));
  return (
    island &&
    `The region "${island.name}" is an island that conducts ${formatNumber(island.value / least, 1)} times better than the rest. Move it from materials to electrodes, as ${island.name}: { floating: true }.`
  );
}
