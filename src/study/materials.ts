import { isNumberSetting, type Table } from "../base/settings.js";
import type { Axis } from "../geometry/mesh.js";
import { laws } from "../materials/laws.js";
import { type Material, type Profile, type Property, VACUUM_PERMITTIVITY } from "../materials/material.js";
import { type Context, soundEntries, withTables } from "./context.js";
import type { LawData, ProfileData, PropertyData } from "./schema/definition.js";
import type { Place } from "./schema/place.js";

function profileOf({ along, values, points, value }: ProfileData, radial: Axis | undefined, place: Place): Profile {
  if (radial === undefined && (along === "r" || along === "z"))
    place.at("along").fail("must be x or y for a planar device");
  const axis = { x: 0, y: 1, r: radial ?? 0, z: 1 - (radial ?? 0) }[along] as Axis;
  return { axis, values: values ?? new Array(points).fill(value) };
}

function propertyOf(
  context: Context,
  data: PropertyData,
  factor: number,
  radial: Axis | undefined,
  place: Place,
): Property {
  const written = (typeof data === "object" && "law" in data ? data : { law: "constant", value: data }) as LawData;
  const law = laws[written.law];
  const property: Property = { law: written.law, parameters: {}, factor };
  for (const [key, value] of Object.entries(withTables(context, law.settings, written, place))) {
    if (!isNumberSetting(law.settings[key])) property.table = value as Table;
    else
      property.parameters[key] =
        typeof value === "number"
          ? value
          : profileOf(value as ProfileData, radial, written === data ? place.at(key) : place);
  }
  const uniform = Object.values(property.parameters).every((value) => typeof value === "number");
  const fault = uniform && law.fault?.(property.parameters as Record<string, number>);
  if (fault) place.at(fault[0]).fail(fault[1]);
  return property;
}

export function buildMaterials(context: Context, radial: Axis | undefined): Record<string, Material> {
  const materials: Record<string, Material> = {};
  for (const [name, data, place] of soundEntries(context.data.materials, context.root.at("materials"))) {
    const key = data.permittivity === undefined ? "relativePermittivity" : "permittivity";
    const permittivity = data[key];
    if (permittivity === undefined || (key === "permittivity" && data.relativePermittivity !== undefined)) {
      place.fail("needs either relativePermittivity or permittivity");
      continue;
    }
    const conductivity = propertyOf(context, data.conductivity, 1, radial, place.at("conductivity"));
    if (data.thermal) {
      const { law, ...parameters } = data.thermal;
      conductivity.thermal = { law, parameters };
      if ([context.data, ...Object.values(context.data.cases ?? {})].every((load) => load?.temperature === undefined))
        place.at("thermal").warn("is taken at 20 °C, because the study gives no temperature. Add temperature");
    }
    const factor = key === "permittivity" ? 1 : VACUUM_PERMITTIVITY;
    materials[name] = { conductivity, permittivity: propertyOf(context, permittivity, factor, radial, place.at(key)) };
  }
  return materials;
}
