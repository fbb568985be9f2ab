import { expect, test } from "vitest";
import { studyJsonSchema } from "../../../src/design/study/schema/definition.ts";
import {
  amount,
  choice,
  file,
  flag,
  integer,
  list,
  movingPoint,
  optional,
  pair,
  text,
} from "../../../src/design/study/schema/fields.ts";
import { either, isMap, named, section, tagged } from "../../../src/design/study/schema/groups.ts";
import { Place, suggest } from "../../../src/design/study/schema/place.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { layersWith } from "../made-up.mjs";

/** The value that is read, or else the faults. */
function read(field, raw) {
  const place = new Place();
  const value = field.read(raw, place);
  const { errors } = place.findings;
  return errors.length > 0 ? errors.map(({ path, message }) => `${path.join(".")}: ${message}`).join("; ") : value;
}

const count = integer("A count.", 2, 5);
const keys = section("", {
  needed: count,
  spare: optional(count),
  preset: amount("length", "", { default: 3 }),
  on: flag(""),
});
const kinds = tagged("", "law", { a: { doc: "", fields: { n: count } }, b: { doc: "", fields: {} } });
const NO_COUNT = "must be a whole number from 2 to 5";

test.each([
  [list("", count), [2, "5"], [2, 5]],
  [list("", count), 3, [3]],
  [list("", count), [1, 3, 6, 2.5], [0, 2, 3].map((index) => `${index}: ${NO_COUNT}`).join("; ")],
  [list("", text("")), [" a ", 7], ["a", "7"]],
  [list("", text("")), ["", true], "0: must be a text; 1: must be a text"],
  [file(""), "a\\b\\c.msh", "a/b/c.msh"],
  [choice("", ["one", "two"]), " two ", "two"],
  [pair("", "length"), ["1 mm", "2 cm"], [1e-3, 2e-2]],
  [movingPoint(""), [1, 2, 3], ": must be [x, y], such as [50 mm, 121.5 mm], with decimal points"],
  [amount("time", "", { above: 2 }), 2, ": must be greater than 2"],
  [amount("time", "", { atLeast: 2 }), 1.9, ": must be at least 2"],
  [keys, { needed: 2, spare: null, preset: null }, { needed: 2, preset: 3, on: false }],
  [keys, {}, "needed: is missing. A count"],
  [keys, [], ": must be a map with keys from needed, spare, preset, on"],
  [keys, { needed: 2, "5 mm": 1 }, expect.stringMatching(/^5 mm: unknown key/)],
  [named("", count), [], ": must be a map from names to entries"],
  [named("", count), { prototype: 2, a: 9 }, `prototype: this name is reserved. Choose another; a: ${NO_COUNT}`],
  [kinds, { law: "a", n: 4 }, { law: "a", n: 4 }],
  [kinds, { law: "b", n: 4 }, expect.stringMatching(/^n: unknown key/)],
  [kinds, { n: 4 }, ": needs the key law: one of a, b"],
])("a field reads what is written, or says what is wrong with it (%#)", (field, raw, wanted) => {
  expect(read(field, raw)).toEqual(wanted);
});

test("an editor is told which keys are needed, their defaults and their ranges", () => {
  expect(keys.schema()).toMatchObject({
    required: ["needed"],
    additionalProperties: false,
    properties: {
      needed: { description: "A count.", type: "integer", minimum: 2, maximum: 5 },
      preset: { default: 3 },
      on: { type: "boolean" },
    },
  });
  expect(
    either("", count, keys, isMap)
      .schema()
      .anyOf.map(({ type }) => type),
  ).toEqual(["integer", "object"]);
  expect(pair("", "length").schema()).toMatchObject({ minItems: 2, maxItems: 2 });
  expect(studyJsonSchema().required).toEqual(["geometry", "materials", "electrodes", "quantities"]);
});

test("thirty names are listed at most", () => {
  const listOf = (length) =>
    suggest(
      "unlike",
      Array.from({ length }, (_, k) => `n${k}`),
    );
  expect([listOf(30), listOf(31)]).toEqual([expect.stringMatching(/, n29$/), expect.stringMatching(/, n29, …$/)]);
});

const upper = (changes) => ({
  materials: {
    upper: { conductivity: 1, relativePermittivity: 2, ...changes },
    lower: { conductivity: 3, relativePermittivity: 2 },
  },
});
const PROFILE = "conductivity: needs either values, or points and value";

test.each([
  [upper({ conductivity: { along: "x" } }), PROFILE],
  [upper({ conductivity: { along: "x", points: 2 } }), PROFILE],
  [upper({ conductivity: { along: "x", value: 2 } }), PROFILE],
  [upper({ conductivity: { along: "x", values: [1, 2], value: 2 } }), PROFILE],
  [upper({ conductivity: { along: "x", values: [1, 0] } }), "values.1: must be greater than 0"],
  [upper({ conductivity: { along: "z", values: [1, 2] } }), "conductivity.along: must be x or y"],
  [upper({ relativePermittivity: { law: "table", file: "a.csv" } }), 'law: "table" is not known'],
  [upper({ relativePermittivity: 0 }), "relativePermittivity: must be greater than 0"],
  [upper({ relativePermittivity: undefined }), "upper: needs either relativePermittivity or permittivity"],
  [upper({ thermalConductivity: 0 }), "thermalConductivity: must be greater than 0"],
  [{ time: { end: -1 } }, "time.end: must be at least 0"],
  [{ time: { end: 1, steps: 0 } }, "time.steps: must be a whole number from 1"],
  [{ time: { end: 1, tolerance: 9e-8 } }, "time.tolerance: must be at least 1e-7"],
  [{ temperature: "-274 °C" }, "temperature: must be greater than 0"],
  [{ solver: { tolerance: 9e-14 } }, "solver.tolerance: must be at least 1e-13"],
  [{ optimizer: { tolerance: 0 } }, "optimizer.tolerance: must be greater than 0"],
  [{ geometry: { mesh: "layers.msh", unit: "m", symmetry: "planar", copies: 0 } }, "copies: must be greater than 0"],
  [
    { geometry: { mesh: "other.msh", unit: "m", symmetry: "planar" } },
    "other.msh: no such file was given with the study",
  ],
  [{ heat: { boundaries: { top: { transfer: 0, ambient: 300 } } } }, "transfer: must be greater than 0"],
  [
    {
      heat: {
        boundaries: {
          top: {
            flux: {
              points: [
                [-1, 0],
                [1, 0],
              ],
            },
          },
        },
      },
    },
    "points.0.0: must be at least 0",
  ],
  [
    {
      heat: {
        boundaries: {
          top: {
            temperature: {
              points: [
                [0, 300],
                [1, 0],
              ],
            },
          },
        },
      },
    },
    "points.1.1: must be greater than 0",
  ],
  [
    {
      heat: {
        boundaries: {
          top: {
            flux: {
              points: [
                [0, 0],
                [2, 0],
                [1, 0],
              ],
            },
          },
        },
      },
    },
    "points.2: must be later",
  ],
  [{ cases: { "": {} } }, "a case needs a name"],
])("%j is refused", (changes, words) => expect(refusalOf(() => layersWith(changes))).toContain(words));
