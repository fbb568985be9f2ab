import { InputError, SolveError } from "../../base/errors.js";
import type { Settings } from "../../base/settings.js";
import { mapValues } from "../../base/vectors.js";
import { faultOfUnit } from "../../formats/csv/measured-kinds.js";
import { faultOfRecordKeys, readVoltageTable } from "../../formats/csv/records.js";
import { readConductivityTable } from "../../formats/csv/tables.js";
import type { Host } from "./host.js";
import type { StudyData } from "./schema/definition.js";
import type { Place } from "./schema/place.js";

/** A study whose keys have been read, while its parts are checked against each other. Failed keys are undefined. */
export interface Context {
  data: StudyData;
  root: Place;
  studyPath: string;
  host: Host;
}

/** Runs a step that may refuse its input, and files the refusal under a key. */
export function attempt<T>(place: Place, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SolveError)) throw error;
    return place.fail(error.message);
  }
}

/** The values of some settings, with each file's name replaced by its table. */
export function withTables(
  { studyPath, host }: Context,
  settings: Settings,
  values: Record<string, unknown>,
  place: Place,
): Record<string, unknown> {
  return mapValues(settings, ({ type }, key) => {
    if (type !== "conductivityTable" && type !== "voltageTable") return values[key];
    const columns = Object.entries((values.columns ?? {}) as Record<string, string>);
    for (const [column, unit] of columns) {
      const fault = faultOfUnit(unit);
      if (fault) return place.at("columns", column).fail(fault);
    }
    const fault = faultOfRecordKeys(values);
    if (fault) return place.at(fault[0]).fail(fault[1]);
    const warn = (message: string): void => place.at(key).warn(message);
    return attempt(place.at(key), () => {
      const path = host.beside(studyPath, values[key] as string);
      return type === "voltageTable"
        ? readVoltageTable(path, host.read(path), warn, values)
        : readConductivityTable(path, host.read(path), warn, columns);
    });
  });
}

/** The entries of a map of the study that were read without fault, with their places. */
export function soundEntries<T>(map: Record<string, T> | undefined, place: Place): [string, T, Place][] {
  return Object.entries(map ?? {})
    .map(([name, entry]): [string, T, Place] => [name, entry, place.at(name)])
    .filter(([, , at]) => at.isSound);
}
