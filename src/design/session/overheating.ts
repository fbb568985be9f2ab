import { formatValue } from "../../base/units.js";
import { largestAt, sumOf } from "../../base/vectors.js";
import { distance, girthOf } from "../../device/geometry/mesh.js";
import { outlineOf } from "../../device/geometry/paths.js";
import { innerProduct, maxNorm } from "../../numerics/kernels/routines.js";
import { HOTTEST_STEADY } from "../../physics/coupling/runaway.js";
import type { System } from "../../physics/electric/system.js";
import type { Solution } from "../../physics/model/model.js";
import { Elements } from "../../physics/terms/elements.js";
import { ElementFields } from "../fields/element-fields.js";
import { inCase } from "./notes.js";

/** Far better than any insulation has: a heat transfer at all its faces, a thermal conductivity and a heat capacity, in SI. */
const GENEROUS = { transfer: 100, conductivity: 1, capacity: 3e6 };
const PLAIN_RISE = 100;
/** Below these, in W and in W/m³, no region is looked at. */
const [LEAST_POWER, LEAST_DENSITY] = [300, 1e6];

/** A coating has two faces. */
function areaOf({ corners, thickness }: Elements, { coordinates, device: { symmetry } }: System): number {
  const ends = thickness ? [...corners.filter((_, k) => k % 3 < 2)] : outlineOf(coordinates.length / 2, corners);
  const halfOf = (a: number, b: number): number =>
    symmetry.factor * distance(coordinates, a, b) * girthOf(coordinates, a, b, symmetry.radial);
  return ends.reduce((sum, node, k) => sum + halfOf(node, ends[k ^ 1]), 0);
}

/** Warns of a run that gets too hot to believe or, if it has no heat, of losses that would plainly make it so. */
export function heatWarnings(run: Solution, loadCase: string): string[] {
  const { system, stages, powers, hottest, coupling, model } = run;
  const where = inCase(loadCase);
  if (coupling)
    return maxNorm(hottest) > HOTTEST_STEADY
      ? [
          `The temperature${where} reaches ${formatValue(maxNorm(hottest), "temperature")}, far beyond where the material laws can hold.`,
        ]
      : [];
  const { device, coordinates } = system;
  const { start = "dc", end } = model.problem.time;
  const energy = stages.reduce((sum, { weight, index }) => sum + weight * powers[index], 0);
  const lasting = { dc: powers[0], periodic: energy / end, electrostatic: 0 }[start];
  const least = Math.min(...system.regions.map(({ elements }) => sumOf(elements.volume)));
  if (
    lasting < Math.min(LEAST_POWER, LEAST_DENSITY * least) &&
    energy < PLAIN_RISE * GENEROUS.capacity * Math.min(least, 1e-4)
  )
    return [];

  const fields = new ElementFields(run);
  const regions = fields.regions.map(({ name, first, end }) => {
    const corners = fields.triangles.subarray(3 * first, 3 * end);
    return { name, first, elements: new Elements(corners, corners, coordinates, device.symmetry, system.memory) };
  });
  const coatings = system.regions.filter(({ elements }) => elements.thickness);
  const sharesAt = (index: number): number[] => {
    const density = fields.take(index).lossDensity();
    return [
      ...regions.map(({ first, elements }) => innerProduct(elements.volume, density.subarray(first))),
      ...coatings.map(({ conductivity }) => conductivity.power),
    ].map((power) => power / powers[index] || 0);
  };
  const busiest = sharesAt(largestAt(stages.map(({ weight, index }) => weight * powers[index])));
  const steady = start === "dc" ? sharesAt(0) : busiest;
  return [...regions, ...coatings].flatMap(({ name, elements }, r) => {
    const [volume, area, power] = [sumOf(elements.volume), areaOf(elements, system), steady[r] * lasting];
    const rise =
      power / (GENEROUS.transfer * area) +
      ((power / volume) * ((2 * volume) / area) ** 2) / (8 * GENEROUS.conductivity);
    const isHot = [rise, (busiest[r] * energy) / (GENEROUS.capacity * volume)].map((own) => own > PLAIN_RISE);
    const losses = isHot[0] ? formatValue(power, "power", 2) : formatValue(busiest[r] * energy, "energy", 2);
    return isHot.includes(true)
      ? [
          `The losses${where}, ${losses} in "${name}", would overheat it by more than ${PLAIN_RISE} K however well it is cooled. The temperature here is prescribed; add heat to solve for it.`,
        ]
      : [];
  });
}
