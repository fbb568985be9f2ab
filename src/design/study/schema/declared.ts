import { type Dimension, isNumberSetting, type Setting, type Settings } from "../../../base/settings.js";
import { mapValues } from "../../../base/vectors.js";
import { amount, type Field, file, movingPoint, oneOrMore, optional, text, twoOf } from "./fields.js";
import { type FieldMap, named } from "./groups.js";

/** The key that a law, waveform or quantity declares. `own` is the dimension of the property that a law describes. */
export function fieldOf(setting: Setting, own: Dimension): Field<unknown> {
  const field = requiredFieldOf(setting, own);
  return "optional" in setting ? optional(field) : field;
}

function requiredFieldOf(setting: Setting, own: Dimension): Field<unknown> {
  if (isNumberSetting(setting)) return amount(setting.type === "own" ? own : setting.type, setting.doc, setting);
  const { type, doc } = setting;
  if (type === "conductivityTable" || type === "voltageTable") return file(doc);
  const fields: Record<string, Field<unknown>> = {
    point: movingPoint(doc),
    box: twoOf(doc, movingPoint(doc), "two opposite corners", "[[40 mm, 0 mm], [50 mm, 20 mm]]"),
    curve: oneOrMore(text(doc)),
    columnUnits: named(doc, text("The column's unit.")),
  };
  return fields[type] ?? text(doc);
}

export const fieldsOf = (settings: Settings): FieldMap => mapValues(settings, (setting) => fieldOf(setting, "number"));
