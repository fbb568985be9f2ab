import { extent, mapValues } from "../../base/vectors.js";
import { Neighbourhood } from "../../device/geometry/curve-sides.js";
import { describePoint, nodesOfGroup, pointOf, regionIndices, spanOf } from "../../device/geometry/mesh.js";
import { meanOf, type Property } from "../../device/materials/material.js";
import { directionsOf } from "../../device/materials/profile.js";
import { bulkNames, type Device } from "../../physics/electric/device.js";
import type { Context } from "./context.js";
import type { Load } from "./loads.js";

/** The regions beside each side of a coating. */
function regionsBeside(device: Device, name: string): string[][] {
  const { mesh } = device.shape;
  const [names, ends] = [bulkNames(device), mesh.curves.get(name) as Int32Array];
  const around = new Neighbourhood(mesh, regionIndices(mesh, names), ends);
  const leftOf = (k: number): string[] => {
    const triangle = around.leftOf(ends[k], ends[k ^ 1]);
    return triangle === undefined ? [] : [names[around.regionOf[triangle]]];
  };
  return Array.from({ length: ends.length / 2 }, (_, side) => [...leftOf(2 * side), ...leftOf(2 * side + 1)]);
}

/** Checks that each coating lies where it can act, and that its profiles run along it. */
export function checkCoatings({ root }: Context, device: Device): void {
  const { shape, symmetry, electrodes, materials, thermalMaterials, coatings = {} } = device;
  const xy = shape.mesh.coordinates;
  const rounding = 1e-9 * spanOf(xy);
  for (const [name, thickness] of Object.entries(coatings)) {
    const [place, ends] = [root.at("materials", name), shape.mesh.curves.get(name) as Int32Array];
    const firstSideWhere = (holds: (node: number, k: number) => boolean): string | undefined => {
      const k = ends.findIndex((node, own) => holds(node, own) && holds(ends[own ^ 1], own));
      return k < 0 ? undefined : describePoint(pointOf(xy, ends[k]));
    };
    const { radial } = symmetry;
    const onAxis = firstSideWhere((node) => radial !== undefined && xy[2 * node + radial] < rounding);
    if (onAxis) place.fail(`lies on the axis at ${onAxis}, where it has no area. Let its curve end there`);
    const beside = regionsBeside(device, name);
    const bare = firstSideWhere((_, k) => beside[k >> 1].length === 0);
    if (bare) place.fail(`borders no material at ${bare}. Let its curve end where the materials do`);
    for (const electrode of electrodes) {
      const nodes = new Set(nodesOfGroup(shape.mesh, electrode.name));
      if (ends.every((node) => nodes.has(node)))
        place.warn(
          `lies wholly on "${electrode.name}", so it has no effect: a coating has one potential across. Draw the layer as a region`,
        );
    }
    const profiles = [thickness, ...Object.values(materials[name]), ...Object.values(thermalMaterials[name] ?? {})]
      .flatMap(({ parameters }) => Object.values(parameters))
      .filter((parameter) => typeof parameter !== "number");
    for (const axis of new Set(profiles.flatMap(directionsOf))) {
      const [low, high] = extent(Array.from(ends, (node) => xy[2 * node + axis]));
      if (high - low < 1e3 * rounding)
        place.fail(`has a profile along ${"xy"[axis]}, but its curve does not extend that way. Change along`);
    }
  }
}

/** A coating without thermal constants gets those of the region beside it that conducts heat best, so that its losses warm it. */
export function lendThermalConstants({ root }: Context, device: Device, loads: Record<string, Load>): void {
  const { thermalMaterials, coatings = {} } = device;
  const heated = Object.values(loads).filter(({ heat }) => heat);
  const uniform = ({ parameters, ...rest }: Property): Property => ({
    ...rest,
    parameters: mapValues(parameters, meanOf),
  });
  const conductivityOf = (name: string): number => meanOf(thermalMaterials[name].thermalConductivity.parameters.value);
  for (const name of Object.keys(coatings).filter(
    (own) => heated.length > 0 && !Object.hasOwn(thermalMaterials, own),
  )) {
    const [lender] = [...new Set(regionsBeside(device, name).flat())]
      .filter((region) => Object.hasOwn(thermalMaterials, region))
      .sort((a, b) => conductivityOf(b) - conductivityOf(a));
    const place = root.at("materials", name);
    if (lender === undefined) {
      place.fail("needs a thermalConductivity for heat, since no region beside it has one. Add one");
      continue;
    }
    const { thermalConductivity, heatCapacity } = thermalMaterials[lender];
    thermalMaterials[name] = { thermalConductivity: uniform(thermalConductivity), heatCapacity: uniform(heatCapacity) };
    if (heated.some(({ time }) => time.end > 0 && time.start !== "periodic"))
      place.warn(`has no thermal constants, so it takes those of "${lender}". Give it its own if it warms quickly`);
  }
}
