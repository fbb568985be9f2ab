import { type Dimension, isNumberSetting, type Setting, type Settings } from "../../../base/settings.js";
import { mapValues } from "../../../base/vectors.js";
import { amount, type Field, file, optional, pair, text } from "./fields.js";
import type { FieldMap } from "./groups.js";

/** The key that a law, waveform or quantity declares. `own` is the dimension of the property that a law describes. */
export function fieldOf(setting: Setting, own: Dimension): Field<unknown> {
  if (isNumberSetting(setting)) return amount(setting.type === "own" ? own : setting.type, setting.doc, setting);
  if (setting.type === "point") return pair(setting.doc, "length");
  if (setting.type === "conductivityTable" || setting.type === "voltageTable") return file(setting.doc);
  return "optional" in setting ? optional(text(setting.doc)) : text(setting.doc);
}

export const fieldsOf = (settings: Settings): FieldMap => mapValues(settings, (setting) => fieldOf(setting, "number"));
