/** A study's own text with another design in it. */

import { stringify } from "yaml";
import { InputError } from "../../base/errors.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit, formatNumber, formatValue, toSi } from "../../base/units.js";
import { times } from "../../base/vectors.js";
import type { Numbers } from "../../formats/run/results.js";
import { editedYaml } from "../../formats/yaml-edit.js";
import type { Meshing } from "./geometry/geometry.js";
import type { ProfileData } from "./schema/profile.js";
import { Source, setAt, valueAt } from "./source.js";
import type { Study, Variable } from "./study.js";

const DIGITS = 12;

/** In the unit of the amount that it replaces. */
function amountLike(written: unknown, value: number, dimension: Dimension): string | number {
  const symbol = /^[-+−\d.,]+(?:[eE][-+−]?\d+)?\s*(.*)$/.exec(String(written).trim())?.[1];
  const unit = symbol === undefined ? undefined : findUnit(symbol, dimension);
  if (!unit) return dimension === "number" ? value : formatValue(value, dimension, DIGITS);
  const number = formatNumber((value - unit.offset) / toSi(1, { ...unit, offset: 0 }), DIGITS);
  return symbol ? `${number} ${symbol}` : Number(number);
}

export const isControlValue = (parameter: Variable["parameter"]): boolean =>
  parameter.kind === "law" && parameter.index !== undefined;

function setProfile(tree: unknown, controls: Variable[], design: Numbers): void {
  const [{ path, dimension, grid }] = controls;
  const { along, values, value } = valueAt(tree, path) as ProfileData;
  const written = [values ?? []].flat(2);
  const all = controls.map(({ name }, k) => amountLike(written[k] ?? value, design[name], dimension));
  const length = grid?.rowLength;
  setAt(tree, path, {
    along,
    values: length ? times(all.length / length, (i) => all.slice(i * length, (i + 1) * length)) : all,
  });
}

/** Writes the variables that `design` names into a study's tree, in the units that it has. A profile needs all its values. */
export function setDesign(tree: unknown, variables: Variable[], design: Numbers): void {
  for (const { name, group, path, parameter, dimension } of variables.filter((own) =>
    Object.hasOwn(design, own.name),
  )) {
    const controls = variables.filter((own) => own.group === group);
    if (!isControlValue(parameter)) setAt(tree, path, amountLike(valueAt(tree, path), design[name], dimension));
    else if (name === controls[0].name) setProfile(tree, controls, design);
  }
}

/**
 * `tree` is the study as it was read, with any other changes that are wanted, and is changed further. `meshing` is the
 * mesh that the design was solved on.
 */
export function textWithDesign(study: Study, tree: Record<string, unknown>, design: Numbers, meshing: Meshing): string {
  const { source, variables, cases, adaptivity, data } = study;
  const meshedAt = adaptivity ? undefined : (meshing.meshedAt ?? Object.values(cases)[0].device.shape.meshedAt);
  for (const { parameter } of variables)
    if (meshedAt && parameter.kind === "dimension")
      setAt(tree, ["geometry", "meshedAt", parameter.name], meshedAt[parameter.name]);
  const changed = variables.filter(({ name, start, parameter }) => isControlValue(parameter) || design[name] !== start);
  setDesign(tree, changed, design);
  const wanted = { version: data.version, ...tree };
  try {
    return editedYaml(source.text, wanted, (text) => new Source(source.path, text, [])) ?? stringify(wanted);
  } catch (error) {
    // The values matter more than the layout.
    if (error instanceof InputError) return stringify(wanted);
    throw error;
  }
}
