import { DIMENSION_NAMES, parseAmount } from "../../../base/amount.js";
import type { Dimension, NumberSetting, Point } from "../../../base/settings.js";
import { formatValue, usualUnit } from "../../../base/units.js";
import { type Place, suggest } from "./place.js";

export type JsonSchema = Record<string, unknown>;

/** One key of a study: how to read it, and how to describe it to an editor. */
export interface Field<T> {
  doc: string;
  default?: unknown;
  optional?: boolean;
  read(raw: unknown, place: Place): T;
  schema(): JsonSchema;
}

export type Read<F> = F extends Field<infer T> ? T : never;

export const optional = <T>(field: Field<T>): Field<T | undefined> => ({ ...field, optional: true });
export const withDefault = <T>(fallback: unknown, field: Field<T>): Field<T> => ({ ...field, default: fallback });

/** Bare numbers outside these ranges were probably meant in the usual unit. */
const PLAUSIBLE: Partial<Record<Dimension, [number, number]>> = {
  field: [1e3, 1e10],
  length: [0, 10],
  temperature: [180, 1000],
  activationEnergy: [0, 1e-16],
  permittivity: [0, 1e-3],
};

export function readAmount(
  raw: unknown,
  place: Place,
  dimension: Dimension,
  setting: Partial<NumberSetting> = {},
): number {
  const parsed = parseAmount(raw, dimension);
  if ("fault" in parsed) return place.fail(parsed.fault);
  const { value, bare } = parsed;
  const { above, atLeast } = setting;
  if (above !== undefined && !(value > above)) return place.fail(`must be greater than ${above}`);
  if (atLeast !== undefined && !(value >= atLeast)) return place.fail(`must be at least ${atLeast}`);
  const [low, high] = setting.plausible ?? PLAUSIBLE[dimension] ?? [0, Infinity];
  if (bare && value !== 0 && (Math.abs(value) < low || Math.abs(value) > high)) {
    const meant = dimension === "permittivity" ? "the key relativePermittivity" : `"${value} ${usualUnit(dimension)}"`;
    place.warn(`a bare number is SI, so this is ${formatValue(value, dimension)}. Did you mean ${meant}?`);
  }
  return value;
}

export function amount(dimension: Dimension, doc: string, limits: Partial<NumberSetting> = {}): Field<number> {
  const setting = { ...limits, type: dimension, doc };
  return {
    doc,
    default: limits.default,
    read: (raw, place) => {
      place.findings.numbers.set(place.path.join("."), { path: place.path, setting, dimension });
      return readAmount(raw, place, dimension, setting);
    },
    schema: () => ({ type: ["number", "string"], title: DIMENSION_NAMES[dimension], pattern: "^\\s*[-+−]?[.,]?\\d" }),
  };
}

/** An amount whose dimension depends on another key, so that it is read later. */
export function laterAmount(doc: string): Field<number | string> {
  return {
    ...amount("number", doc),
    read: (raw) => raw as number | string,
    schema: () => ({ type: ["number", "string"], title: "an amount" }),
  };
}

export function integer(doc: string, minimum: number, maximum: number): Field<number> {
  return {
    doc,
    read: (raw, place) => {
      const parsed = parseAmount(raw, "number");
      if ("value" in parsed && Number.isInteger(parsed.value) && parsed.value >= minimum && parsed.value <= maximum)
        return parsed.value;
      return place.fail(`must be a whole number from ${minimum} to ${maximum}`);
    },
    schema: () => ({ type: "integer", minimum, maximum }),
  };
}

export function text(doc: string): Field<string> {
  return {
    doc,
    read: (raw, place) =>
      ["string", "number"].includes(typeof raw) && raw !== ""
        ? String(raw).trim()
        : place.fail(
            Array.isArray(raw) ? "takes one name or text, and this is a list. Keep one, without [ ]" : "must be a text",
          ),
    schema: () => ({ type: ["string", "number"], title: "a text" }),
  };
}

export function file(doc: string): Field<string> {
  return {
    ...text(doc),
    read: (raw, place) => {
      place.findings.files.push(place.path);
      return text(doc).read(raw, place)?.replaceAll("\\", "/");
    },
  };
}

export function flag(doc: string): Field<boolean> {
  return {
    doc,
    default: false,
    read: (raw, place) => (typeof raw === "boolean" ? raw : place.fail("must be true or false")),
    schema: () => ({ type: "boolean" }),
  };
}

export function choice<const T extends string>(doc: string, choices: readonly T[]): Field<T> {
  return {
    doc,
    read: (raw, place) =>
      choices.find((known) => typeof raw === "string" && known === raw.trim()) ??
      place.fail(`${JSON.stringify(raw)} is not known. ${suggest(typeof raw === "string" ? raw : "", [...choices])}`),
    schema: () => ({ enum: choices }),
  };
}

/** A single item stands for a list of one. */
export function list<T>(doc: string, item: Field<T>): Field<T[]> {
  return {
    doc,
    read: (raw, place) => {
      if (!Array.isArray(raw)) return [item.read(raw, place)];
      return raw.length > 0 ? raw.map((entry, i) => item.read(entry, place.at(i))) : place.fail("must not be empty");
    },
    schema: () => ({ anyOf: [item.schema(), { type: "array", items: item.schema(), minItems: 1 }] }),
  };
}

/** One item, which stays as it is, or a list. */
export function oneOrMore<T>(item: Field<T>): Field<T | T[]> {
  const several = list(item.doc, item);
  return { ...several, read: (raw, place) => (Array.isArray(raw) ? several : item).read(raw, place) };
}

/** Two items. `example` shows them. */
export function twoOf<T>(doc: string, item: Field<T>, title: string, example: string): Field<[T, T]> {
  return {
    doc,
    read: (raw, place) =>
      Array.isArray(raw) && raw.length === 2
        ? [item.read(raw[0], place.at(0)), item.read(raw[1], place.at(1))]
        : place.fail(`must be ${title}, such as ${example}`),
    schema: () => ({ type: "array", title, items: item.schema(), minItems: 2, maxItems: 2 }),
  };
}

/** A point whose coordinates are lengths, or expressions in the dimensions. Those stay texts, and are read later. */
export function movingPoint(doc: string): Field<(number | string)[]> {
  const length = amount("length", doc);
  const coordinate: Field<number | string> = {
    doc,
    read: (raw, place) =>
      typeof raw === "string" && "fault" in parseAmount(raw, "length") ? raw : length.read(raw, place),
    schema: () => ({ type: ["number", "string"], title: "a length or an expression" }),
  };
  return twoOf(doc, coordinate, "[x, y]", "[50 mm, 121.5 mm], with decimal points");
}

export const pair = (doc: string, dimension: Dimension): Field<Point> =>
  twoOf(doc, amount(dimension, doc), "[x, y]", "[0, 1], with decimal points");
