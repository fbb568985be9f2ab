import { times } from "../../base/vectors.js";
import { cableJointSettings } from "../../device/geometry/cable-joint.js";
import type { HeatSide, Side } from "../../device/materials/material.js";
import type { Path } from "../../formats/yaml.js";
import type { Construction } from "../../physics/electric/device.js";
import type { Boundary } from "../../physics/heat/body.js";
import { type Parameter, propertyAt, valueOfParameter } from "../../physics/model/parameters.js";
import { type Context, soundEntries } from "./context.js";
import { entryOf } from "./geometry/dimensions.js";
import { readAmount } from "./schema/fields.js";
import { type KnownNumber, type Place, suggest } from "./schema/place.js";
import type { Input, Tolerance, Variable } from "./study.js";

function parameterAt(path: Path): Parameter | undefined {
  const [top, name, key, inner] = path.map(String);
  if (top === "geometry" && path.length === 2 && name in cableJointSettings) return { kind: "dimension", name };
  if (top === "geometry" && name === "dimensions")
    return { kind: "dimension", name: inner ? entryOf(key, Number(inner)) : key };
  if (top === "geometry" && name === "shapes" && inner === "by") return { kind: "dimension", name: key };
  if (path.at(-3) === "boundaries" && path.at(-4) === "heat")
    return { kind: "boundary", key: path.slice(0, -1).join("."), name: path.at(-1) as keyof Boundary };
  if (top !== "materials" || path.length > 4 || inner === "value" || inner === "values") return undefined;
  if (key === "thermal" || key === "gas") return { kind: key, region: name, name: inner };
  return {
    kind: "law",
    region: name,
    side: key === "relativePermittivity" ? "permittivity" : (key as Side | HeatSide),
    name: inner ?? "value",
  };
}

/** The inputs that a dotted path names: one, or one for each value of a profile or of a list. */
function inputsAt(
  { root }: Context,
  construction: Construction,
  name: string,
  dotted: string,
  place: Place,
): [Input[], KnownNumber] | undefined {
  const { numbers } = root.findings;
  const known = numbers.get(dotted) ?? numbers.get(dotted.replace(/\[(\d+)\]$/, ".$1"));
  const parameter = known && parameterAt(known.path);
  if (!root.at(...(known?.path ?? dotted.split(".")).slice(0, 2)).isSound) return undefined;
  if (!known || !parameter) {
    const usable = [...numbers].filter(([, number]) => parameterAt(number.path)).map(([path]) => path);
    return place.fail(
      `"${dotted}" is not a dimension or a material parameter of this study. ${suggest(dotted, usable)}`,
    );
  }
  const { path, dimension, entries } = known;
  const first = entries ? entryOf(parameter.name, 0) : parameter.name;
  if (parameter.kind === "dimension" && !(first in construction.dimensions)) return undefined;
  const inputOf = (label: string, part: Parameter, more?: Partial<Input>): Input => ({
    name: label,
    path,
    parameter: part,
    dimension,
    start: valueOfParameter(construction, part),
    ...more,
  });
  if (entries) {
    const entry = (i: number): Input =>
      inputOf(entryOf(name, i), { kind: "dimension", name: entryOf(parameter.name, i) }, { path: [...path, i] });
    return [times(entries, entry), known];
  }
  const written = parameter.kind === "law" ? propertyAt(construction, parameter).parameters[parameter.name] : 0;
  if (parameter.kind !== "law" || typeof written === "number") return [[inputOf(name, parameter)], known];
  const { axis, values, rowLength } = written;
  const grid = rowLength ? { grid: { region: parameter.region, axis, rowLength } } : {};
  const inputs = values.map((_, index) => {
    const label = rowLength
      ? entryOf(entryOf(name, Math.floor(index / rowLength)), index % rowLength)
      : entryOf(name, index);
    return inputOf(label, { ...parameter, index }, grid);
  });
  return [inputs, known];
}

export function buildVariables(context: Context, construction: Construction): Variable[] {
  const taken = new Map<string, string>();
  return soundEntries(context.data.variables, context.root.at("variables")).flatMap(([group, entry, place]) => {
    const [inputs, known] = inputsAt(context, construction, group, entry.path, place.at("path")) ?? [];
    if (!inputs || !known) return [];
    const rival = inputs.map(({ path }) => taken.get(String(path))).find((other) => other !== undefined);
    if (rival !== undefined)
      return place.at("path").fail(`is already the path of "${rival}". Remove one of them`) ?? [];
    for (const { path } of inputs) taken.set(String(path), group);
    const [min, max] = (["min", "max"] as const).map((key) =>
      readAmount(entry[key], place.at(key), known.dimension, known.setting),
    );
    const log = entry.scale === "log";
    if (min >= max) place.at("max").fail("must be greater than min");
    if (log && min <= 0) place.at("min").fail("must be positive for scale: log");
    if (entry.smoothness && inputs.length === 1)
      place.at("smoothness").fail("applies to a profile or a list only. Remove it");
    Object.assign(entry, { min, max });
    return place.isSound
      ? inputs.map((input) => ({ ...input, group, min, max, log, smoothness: entry.smoothness ?? 0 }))
      : [];
  });
}

export function buildTolerances(context: Context, construction: Construction): Tolerance[] {
  const { data, root } = context;
  const taken = new Map<KnownNumber, string>();
  return soundEntries(data.tolerances, root.at("tolerances")).flatMap(([name, written, place]) => {
    const variable = data.variables && Object.hasOwn(data.variables, name) ? data.variables[name] : undefined;
    if (variable && !root.at("variables", name).isSound) return [];
    if (!variable && !name.includes("."))
      return (
        place.fail(`is neither a variable nor a dotted path. ${suggest(name, Object.keys(data.variables ?? {}))}`) ?? []
      );
    const [inputs, known] = inputsAt(context, construction, name, variable?.path ?? name, place) ?? [];
    if (!inputs || !known) return [];
    if (taken.has(known))
      place.warn(
        `scatters the same number as "${taken.get(known)}", and the two add up. Remove one if they are the same`,
      );
    taken.set(known, name);
    const amount = typeof written === "string" ? written.replace(/^\s*(±|\+\/?-)/, "") : written;
    const relative = typeof amount === "string" && amount.trim().endsWith("%");
    if (known.dimension === "temperature" && !relative)
      return place.fail("give the scatter of a temperature as a percentage") ?? [];
    const size = readAmount(amount, place, relative ? "number" : known.dimension, { above: 0 });
    if (relative && size >= 1) place.fail("must be less than 100%");
    const least = known.setting.above ?? known.setting.atLeast;
    if (inputs.some(({ start }) => start - size * (relative ? Math.abs(start) : 1) < (least ?? -Infinity)))
      place.warn(`reaches below ${least}, where this number means nothing. Such samples cannot be trusted; narrow it`);
    if (!relative) data.tolerances[name] = size;
    return [{ name, inputs, size, relative }];
  });
}
