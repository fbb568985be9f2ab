import { linearSpace } from "../../base/vectors.js";
import { type Electrode, INFINITY, voltageOf } from "../../device/waveforms/electrode.js";
import type { Device } from "../../physics/electric/device.js";
import { openingsIn } from "../../physics/electric/exterior.js";
import { attempt, type Context } from "./context.js";
import type { Load } from "./loads.js";
import { suggest } from "./schema/place.js";

/** The quantities that sum over an electrode or over all space. */
const TOTALS = ["charge", "capacitance", "current", "storedEnergy", "jouleEnergy", "joulePower"];

/** Checks that the materials can go on beyond the open curves, and warns of totals that have no end there. */
export function checkOpenSpace({ data, root }: Context, device: Device, loads: Record<string, Load>): void {
  const place = root.at("geometry", "open");
  const curves = [...device.shape.mesh.curves.keys()];
  for (const name of device.open?.filter((own) => !curves.includes(own)) ?? [])
    place.fail(`the mesh has no curve "${name}". ${suggest(name, curves)}`);
  const openings = (place.isSound && attempt(place, () => openingsIn(device))) || [];
  const beyond = new Set(openings.flatMap(({ regions }) => regions));
  for (const region of beyond) {
    const parameters = Object.values(device.materials[region]).flatMap((own) => Object.values(own.parameters));
    if (parameters.some((parameter) => typeof parameter !== "number"))
      place.fail(`"${region}" has a profile, which cannot go on for ever. Put a uniform region around it`);
  }
  const conducting = [...beyond].find((region) => Object.hasOwn(device.thermalMaterials, region));
  if (
    conducting &&
    Object.values(loads).some(({ heat }) => heat && !device.open?.some((name) => Object.hasOwn(heat, name)))
  )
    place.warn(
      `lets the field go on but not the heat in "${conducting}", so the temperatures depend on where it lies. Give it an entry under heat.boundaries, such as the ambient temperature`,
    );
  const endless = new Set<string>();
  for (const { rays, isEarthed } of openings) {
    const names = rays.flatMap(({ electrode }) => electrode ?? []);
    const differ = ({ electrodes, time }: Load): boolean => {
      const own = [...electrodes.filter(({ name }) => names.includes(name)), ...(isEarthed ? [INFINITY] : [])];
      const levelOf = (one: Electrode, instant: number): number | string =>
        one.floating ? one.name : voltageOf(one, instant);
      return linearSpace(0, time.end, 98).some((instant) => new Set(own.map((one) => levelOf(one, instant))).size > 1);
    };
    if (Object.values(loads).some(differ)) for (const name of names) endless.add(name);
  }
  if (endless.size === 0) return;
  const listed = [...endless].map((name) => `"${name}"`).join(" and ");
  for (const [name, { type, electrode, region }] of Object.entries(data.quantities)) {
    const isOwn =
      electrode === undefined ? region === undefined || beyond.has(region as string) : endless.has(electrode as string);
    if (TOTALS.includes(type) && isOwn)
      root
        .at("quantities", name)
        .warn(
          `takes in a field without end, since ${listed} ${endless.size > 1 ? "go" : "goes"} on beyond geometry.open under voltage. Measure one region, or let the conductor end`,
        );
  }
}
