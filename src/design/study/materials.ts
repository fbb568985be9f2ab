import { isNumberSetting, type Table } from "../../base/settings.js";
import type { Axis } from "../../device/geometry/mesh.js";
import { laws } from "../../device/materials/laws.js";
import { HEAT_SIDES, type Property, VACUUM_PERMITTIVITY } from "../../device/materials/material.js";
import type { Profile } from "../../device/materials/profile.js";
import type { Construction } from "../../physics/electric/device.js";
import { type Context, soundEntries, withTables } from "./context.js";
import type { LawData, PropertyData, StudyData } from "./schema/definition.js";
import type { Place } from "./schema/place.js";
import { countsOf, type ProfileData } from "./schema/profile.js";

function profileOf(data: ProfileData, radial: Axis | undefined, place: Place): Profile {
  const directions = [data.along].flat();
  if (radial === undefined && directions.some((direction) => direction === "r" || direction === "z"))
    place.at("along").fail("must be x or y for a planar device");
  const [axis, other] = directions.map((own) => ({ x: 0, y: 1, r: radial ?? 0, z: 1 - (radial ?? 0) })[own] as Axis);
  if (axis === other) place.at("along").fail("names one direction twice. Write [r, z] or [x, y]");
  const [rows, rowLength] = countsOf(data);
  const values = data.values?.flat() ?? new Array(rows * (rowLength ?? 1)).fill(data.value);
  return rowLength ? { axis, values, rowLength } : { axis, values };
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
    if (law.settings[key].type === "conductivityTable") property.table = value as Table;
    else if (isNumberSetting(law.settings[key]))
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

export const hasThickness = ({ materials }: StudyData, name: string): boolean =>
  materials?.[name]?.thickness !== undefined;

/** The names of the materials that the field is solved in. An electrode's body has thermal constants alone. */
export function dielectricNames({ materials, electrodes }: StudyData): string[] {
  const isBody = (name: string): boolean => {
    const { thermalConductivity, conductivity, permittivity, relativePermittivity } = materials[name] ?? {};
    return (
      Object.hasOwn(electrodes ?? {}, name) &&
      thermalConductivity !== undefined &&
      (conductivity ?? permittivity ?? relativePermittivity) === undefined
    );
  };
  return Object.keys(materials ?? {}).filter((name) => !isBody(name));
}

export function buildMaterials(
  context: Context,
  radial: Axis | undefined,
): Required<Pick<Construction, "materials" | "thermalMaterials" | "coatings" | "gases">> {
  const built: ReturnType<typeof buildMaterials> = { materials: {}, thermalMaterials: {}, coatings: {}, gases: {} };
  const study = context.data;
  const cases = Object.values(study.cases ?? {});
  const needsConductivity = (cases.length > 0 ? cases : [study]).some(
    (load) => (load?.start ?? study.start) !== "electrostatic",
  );
  const entries = soundEntries(study.materials, context.root.at("materials"));
  // Regions come first, so that a node's first temperature is that of a region.
  entries.sort(([a], [b]) => Number(hasThickness(study, a)) - Number(hasThickness(study, b)));
  for (const [name, data, place] of entries) {
    if (data.thickness !== undefined)
      built.coatings[name] = propertyOf(context, data.thickness, 1, radial, place.at("thickness"));
    if (data.gas) {
      const { kind, ...parameters } = data.gas;
      built.gases[name] = { kind, parameters };
      if (data.thickness !== undefined || !dielectricNames(study).includes(name))
        place.at("gas").fail("needs a region with a field, not a coating or an electrode. Remove it");
      if (parameters.surfaceFactor > 1)
        place
          .at("gas", "surfaceFactor")
          .fail("must be at most 1, which is a polished surface. Write a share, such as 0.7");
    }
    if (data.thermalConductivity !== undefined) {
      const [thermalConductivity, heatCapacity] = HEAT_SIDES.map((side) =>
        propertyOf(context, data[side] ?? 0, 1, radial, place.at(side)),
      );
      built.thermalMaterials[name] = { thermalConductivity, heatCapacity };
    } else if (data.heatCapacity !== undefined)
      place.at("heatCapacity").fail("goes with a thermalConductivity. Add one");
    if (!dielectricNames(study).includes(name)) continue;
    if (!data.conductivity && needsConductivity)
      place
        .at("conductivity")
        .fail(
          `${data.conductivity === 0 ? "must be greater than 0" : "is missing"}, since the conductivities decide the DC field. For the field that the permittivities give, add start: electrostatic`,
        );
    const key = data.permittivity === undefined ? "relativePermittivity" : "permittivity";
    const permittivity = data[key];
    if (permittivity === undefined || (key === "permittivity" && data.relativePermittivity !== undefined)) {
      place.fail("needs either relativePermittivity or permittivity");
      continue;
    }
    const conductivity = propertyOf(context, data.conductivity ?? 0, 1, radial, place.at("conductivity"));
    if (data.thermal) {
      const { law, ...parameters } = data.thermal;
      conductivity.thermal = { law, parameters };
      if ([study, ...cases].every((load) => (load?.temperature ?? load?.heat) === undefined))
        place.at("thermal").warn("is taken at 20 °C, because the study gives no temperature. Add temperature, or heat");
    }
    const factor = key === "permittivity" ? 1 : VACUUM_PERMITTIVITY;
    built.materials[name] = {
      conductivity,
      permittivity: propertyOf(context, permittivity, factor, radial, place.at(key)),
    };
  }
  return built;
}
