import { cornersIn, nodesOfGroup } from "../../device/geometry/mesh.js";
import { claim, connectedParts } from "../../numerics/kernels/routines.js";
import type { Construction } from "../../physics/electric/device.js";
import { type Boundary, holdsTemperature } from "../../physics/heat/body.js";
import { type Context, soundEntries } from "./context.js";
import { type Geometry, groupNames } from "./geometry/geometry.js";
import type { Load } from "./loads.js";
import type { StudyData } from "./schema/definition.js";
import { type Place, suggest } from "./schema/place.js";
import { ONLY_CASE } from "./study.js";

/** The boundaries under one `heat` key, by the dotted path of each. */
function boundariesUnder(data: StudyData["heat"], where: Place): [name: string, key: string, Boundary][] {
  return soundEntries(data?.boundaries, where.at("boundaries")).map(([name, boundary, place]) => {
    const given = Object.keys(boundary);
    if (given.length === 0)
      place.fail(
        "needs a temperature, a transfer with an ambient, a flux or a power. Without an entry, no heat crosses it",
      );
    if (given.includes("temperature") && given.length > 1)
      place.fail("has a given temperature, so its other keys would have no effect. Remove one or the other");
    if (given.includes("transfer") !== given.includes("ambient"))
      place.fail("needs both transfer and ambient, or neither");
    for (const [key, level] of Object.entries(boundary))
      if (
        typeof level === "object" &&
        level.period &&
        level.points[level.points.length - 1][0] - level.points[0][0] > level.period
      )
        place.at(key, "period").fail("is shorter than its points. Lengthen it");
    return [name, place.path.join("."), boundary];
  });
}

/** All heat boundaries by their keys, and for each load case those that hold in it. */
export function buildHeat({ data, root }: Context): {
  boundaries: Construction["boundaries"];
  byCase: Record<string, Load["heat"]>;
} {
  const base = boundariesUnder(data.heat, root.at("heat"));
  const cases = soundEntries(data.cases, root.at("cases")).map(([name, load, place]) => ({
    name,
    isHeated: load.heat ?? data.heat,
    own: boundariesUnder(load.heat, place.at("heat")),
  }));
  return {
    boundaries: Object.fromEntries(
      [...base, ...cases.flatMap(({ own }) => own)].map(([, key, boundary]) => [key, boundary]),
    ),
    byCase: Object.fromEntries(
      [{ name: ONLY_CASE, isHeated: data.heat, own: [] }, ...cases].map(({ name, isHeated, own }) => [
        name,
        isHeated && Object.fromEntries([...base, ...own].map(([group, key]) => [group, key])),
      ]),
    ),
  };
}

/** Checks that heat has materials to flow in, and that its boundaries touch them. */
export function checkHeat(
  { data, root }: Context,
  { shape: { mesh }, symmetry: { radial } }: Geometry,
  { thermalMaterials, boundaries }: Construction,
  loads: Record<string, Load>,
): void {
  const heated = Object.entries(loads).filter(([, { heat }]) => heat);
  const names = Object.keys(thermalMaterials);
  if (heated.length === 0) return;
  if (names.length === 0)
    root
      .at("materials")
      .fail("none has a thermalConductivity, which heat needs. Give one to each region that conducts heat");
  const changes = heated.some(([, { time }]) => time.end > 0 && time.start !== "periodic");
  for (const [name, material, place] of soundEntries(data.materials, root.at("materials"))) {
    if (!names.includes(name))
      place.warn(
        "has no thermalConductivity, so no heat flows in it, its losses warm nothing, and it stays at the prescribed temperature",
      );
    else if (changes && material.thermalConductivity !== undefined && material.heatCapacity === undefined)
      place.fail("needs a heatCapacity, since the run has a time span");
  }
  const nodeCount = mesh.coordinates.length / 2;
  const { all, each: corners } = cornersIn(mesh, names);
  const [parts, isWarmed] = [connectedParts(nodeCount, all, 3), new Int32Array(nodeCount)];
  claim(isWarmed, all, 1);

  for (const [loadCase, { heat = {}, time }] of heated) {
    const at =
      loadCase !== ONLY_CASE && data.cases?.[loadCase].heat ? root.at("cases", loadCase, "heat") : root.at("heat");
    const anchored = new Set<number>();
    for (const [name, key] of Object.entries(heat)) {
      const place = (key.startsWith("heat") ? root.at("heat") : at).at("boundaries", name);
      const boundary = boundaries[key];
      const nodes = nodesOfGroup(mesh, name).filter(
        (node, k, all) => isWarmed[node] && (!mesh.curves.has(name) || isWarmed[all[k ^ 1]]),
      );
      if (!groupNames(mesh).includes(name))
        place.fail(`the mesh has no curve or region "${name}". ${suggest(name, groupNames(mesh))}`);
      else if (nodes.length === 0) place.fail("touches no region with a thermalConductivity. Remove it, or give one");
      else if (!mesh.curves.has(name) && names.includes(name) && (boundary.flux ?? boundary.transfer) !== undefined)
        place.fail("is a region, which takes a temperature or a power. Name a curve for a flux or a transfer");
      else if (
        boundary.temperature === undefined &&
        radial !== undefined &&
        nodes.every((node) => mesh.coordinates[2 * node + radial] < 1e-12)
      )
        place.fail("lies on the axis, so it has no area. Remove it");
      if (time.start === "periodic" && Object.values(boundary).some((level) => typeof level === "object"))
        place.fail("follows a load cycle, but a periodic run has steady temperatures. Give it constant values");
      if (holdsTemperature(boundary)) for (const node of nodes) anchored.add(parts[node]);
    }
    const adrift = names.find((_, r) => corners[r].some((node) => !anchored.has(parts[node])));
    if (adrift === undefined || !at.isSound) continue;
    const fault = `no heat can leave "${adrift}", so it has no steady state`;
    if (
      time.end > 0 &&
      time.start !== "periodic" &&
      !Object.values(data.quantities).some(({ type }) => type === "runawayMargin")
    )
      at.warn(`${fault}, and starts at the prescribed temperature instead`);
    else at.fail(`${fault}. Give one of its boundaries a temperature or a transfer`);
  }
}
