import convict from "convict";
import { mapValues } from "../../../base/vectors.js";
import { choice, type Field, type JsonSchema, type Read } from "./fields.js";
import { type Place, suggest } from "./place.js";

export type FieldMap = Record<string, Field<unknown>>;
export type ReadAll<F extends FieldMap> = { [K in keyof F]: Read<F[K]> };

export function isMap(raw: unknown): raw is Record<string, unknown> {
  return typeof raw === "object" && raw !== null && !Array.isArray(raw);
}

/** Names that would reach into JavaScript's own objects. */
export const isReserved = (name: string): boolean => name in Object.prototype || name === "prototype";

function reportUnknown(key: string, value: unknown, place: Place, known: string[]): void {
  // Inside braces, YAML splits "0,7 kV/mm" into a value and a key.
  if (value === null && /^\d/.test(key))
    place.at(key).fail("a decimal comma splits a value inside { }. Use a decimal point, or put the value in quotes");
  else place.at(key).fail(`unknown key. ${suggest(key, known)}`);
}

/** A fixed set of keys. convict supplies their defaults and runs each field as its format. */
export function section<F extends FieldMap>(doc: string, fields: F): Field<ReadAll<F>> {
  return {
    doc,
    read: (raw, place) => {
      if (!isMap(raw)) return place.fail(`must be a map with keys from ${Object.keys(fields).join(", ")}`);
      const values: Record<string, unknown> = {};
      // A value travels in a list of one, or convict would look into maps and take their keys for its own.
      const schema = mapValues(fields, (field, key) => ({
        doc: field.doc,
        default: [field.default],
        format: ([given]: unknown[]): void => {
          if (given !== undefined) values[key] = field.read(given, place.at(key));
          else if (!field.optional) place.at(key).fail(`is missing. ${field.doc.replace(/\.$/, "")}`);
        },
      }));
      const config = convict<Record<string, unknown[]>>(schema, { args: [], env: {} });
      for (const [key, value] of Object.entries(raw)) {
        if (!Object.hasOwn(fields, key)) reportUnknown(key, value, place, Object.keys(fields));
        else if (value !== null) config.set(key, [value]);
      }
      config.validate({ allowed: "strict" });
      return values as ReadAll<F>;
    },
    schema: () => ({
      type: "object",
      properties: mapValues(fields, described),
      required: Object.keys(fields).filter((key) => !fields[key].optional && fields[key].default === undefined),
      additionalProperties: false,
    }),
  };
}

export function described(field: Field<unknown>): JsonSchema {
  return {
    description: field.doc,
    ...(field.default === undefined ? {} : { default: field.default }),
    ...field.schema(),
  };
}

/** Entries under names that the user chooses. */
export function named<T>(doc: string, entry: Field<T>): Field<Record<string, T>> {
  return {
    doc,
    read: (raw, place) => {
      if (!isMap(raw)) return place.fail("must be a map from names to entries");
      const entries = Object.entries(raw).filter(
        ([name]) => !isReserved(name) || place.at(name).fail("this name is reserved. Choose another"),
      );
      return Object.fromEntries(entries.map(([name, value]) => [name, entry.read(value ?? {}, place.at(name))]));
    },
    schema: () => ({ type: "object", additionalProperties: described(entry) }),
  };
}

/** A section whose other keys depend on the value of the key `tag`. */
export function tagged<T>(
  doc: string,
  tag: string,
  kinds: Record<string, { doc: string; fields: FieldMap }>,
): Field<T> {
  const sections = mapValues(kinds, (kind, name) =>
    section(kind.doc, { [tag]: choice(kind.doc, [name]), ...kind.fields }),
  );
  return {
    doc,
    read: (raw, place) => {
      if (!isMap(raw) || raw[tag] === undefined)
        return place.fail(`needs the key ${tag}: one of ${Object.keys(kinds).join(", ")}`);
      const name = choice(doc, Object.keys(kinds)).read(raw[tag], place.at(tag));
      return (name === undefined ? undefined : sections[name].read(raw, place)) as T;
    },
    schema: () => ({ anyOf: Object.values(sections).map(described) }),
  };
}

/** `second` where `isSecond` holds for what is written, and `first` otherwise. */
export function either<A, B>(
  doc: string,
  first: Field<A>,
  second: Field<B>,
  isSecond: (raw: unknown) => boolean,
): Field<A | B> {
  return {
    doc,
    default: first.default,
    read: (raw, place) => (isSecond(raw) ? second : first).read(raw, place),
    schema: () => ({ anyOf: [first, second].map(described) }),
  };
}
