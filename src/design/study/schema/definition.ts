import { type Amount, parseAmount } from "../../../base/amount.js";
import { type Dimension, isNumberSetting } from "../../../base/settings.js";
import { mapValues } from "../../../base/vectors.js";
import { type Gas, type GasKind, gasKinds } from "../../../device/materials/gas.js";
import { laws } from "../../../device/materials/laws.js";
import { thermalLaws } from "../../../device/materials/thermal.js";
import { waveforms } from "../../../device/waveforms/index.js";
import { quantityKinds } from "../../../physics/quantities/kinds.js";
import { MOST_STEPS } from "../../../physics/time/grid.js";
import { SCHEMES, STARTS } from "../../../physics/time/schemes.js";
import { fieldOf, fieldsOf } from "./declared.js";
import {
  amount,
  choice,
  type Field,
  flag,
  integer,
  type JsonSchema,
  laterAmount,
  list,
  optional,
  type Read,
  text,
  withDefault,
} from "./fields.js";
import { geometry } from "./geometry.js";
import { described, either, isMap, named, section, tagged } from "./groups.js";
import { heat } from "./heat.js";
import { gradable, type ProfileData } from "./profile.js";

export const STUDY_VERSION = 1;

export type LawData = { law: string } & Record<string, number | string | ProfileData>;
export type PropertyData = number | ProfileData | LawData;

function property(doc: string, own: Dimension): Field<PropertyData> {
  const usable = Object.entries(laws).filter(
    ([name]) => name !== "constant" && (name !== "table" || own === "conductivity"),
  );
  const kinds = mapValues(Object.fromEntries(usable), (law) => ({
    doc: law.doc,
    fields: mapValues(law.settings, (setting) =>
      isNumberSetting(setting) ? gradable(setting, own) : fieldOf(setting, own),
    ),
  }));
  const constant = gradable({ type: own, above: 0, doc: "A constant." }, own);
  return either(
    doc,
    constant,
    tagged<LawData>("A law of the field strength E.", "law", kinds),
    (raw) => isMap(raw) && !("along" in raw),
  );
}

/** Zero is no value to vary, so it is read apart. */
function orZero(field: Field<PropertyData>): Field<PropertyData> {
  const isZero = (parsed: Amount): boolean => "value" in parsed && parsed.value === 0;
  return { ...field, read: (raw, place) => (isZero(parseAmount(raw, "conductivity")) ? 0 : field.read(raw, place)) };
}

const material = section("The material of the region of this name or, with a thickness, the coating on the curve.", {
  thickness: optional(
    gradable(
      {
        type: "length",
        above: 0,
        plausible: [0, 0.02],
        doc: "Makes it a coating on the curve of this name, with one potential across.",
      },
      "length",
    ),
  ),
  conductivity: optional(
    orZero(property("The conductivity σ. Only an electrostatic start can do without one.", "conductivity")),
  ),
  relativePermittivity: optional(property("ε over ε0.", "number")),
  permittivity: optional(property("Instead of relativePermittivity: ε itself.", "permittivity")),
  thermal: optional(
    tagged<{ law: string } & Record<string, number>>(
      "A factor on the conductivity that follows the temperature.",
      "law",
      mapValues(thermalLaws, ({ doc, settings }) => ({ doc, fields: fieldsOf(settings) })),
    ),
  ),
  gas: optional(
    tagged<{ kind: GasKind } & Gas["parameters"]>(
      "For inceptionMargin: the gas that fills the region.",
      "kind",
      mapValues(gasKinds, ({ doc, settings }) => ({ doc, fields: fieldsOf(settings) })),
    ),
  ),
  thermalConductivity: optional(
    gradable(
      { type: "thermalConductivity", above: 0, doc: "With heat: makes the region take part. It may be an electrode." },
      "number",
    ),
  ),
  heatCapacity: optional(
    gradable(
      {
        type: "heatCapacity",
        above: 0,
        plausible: [1e3, 1e8],
        doc: "With heat and a time span: density times specific heat.",
      },
      "number",
    ),
  ),
});

const electrodes = named(
  "Conductors, by the name of a curve or a region. A voltage is the sum of its parts.",
  section("One conductor.", {
    dc: optional(amount("voltage", "A constant voltage.")),
    floating: flag("Not connected to any source."),
    ...mapValues(waveforms, ({ doc, settings }) => optional(section(doc, fieldsOf(settings)))),
  }),
);

const time = section("The time span. Without it, the DC steady state alone is solved.", {
  end: amount("time", "The end of the run. 0 s solves the DC steady state alone.", { atLeast: 0 }),
  steps: optional(integer("A fixed number of steps. Without it, the steps are chosen.", 1, MOST_STEPS)),
  firstStep: optional(
    amount("time", "With steps: grades the grid from this size after each corner of the voltage.", { above: 0 }),
  ),
  tolerance: optional(
    amount("number", "Without steps: the relative error in the quantities; 0.5% if left out.", {
      atLeast: 1e-7,
    }),
  ),
  scheme: withDefault("sdirk2", choice("sdirk2 is of second order, euler of first. Both are L-stable.", SCHEMES)),
});

const start = choice(
  "dc is the steady state, and the default. electrostatic: no current has flowed yet. periodic: the state at time.end is that at 0.",
  STARTS,
);

const kelvin = (doc: string): Field<number> => amount("temperature", doc, { above: 0 });
const temperature = either(
  "The prescribed temperature.",
  kelvin("The same everywhere."),
  section("A temperature field.", {
    uniform: withDefault(293.15, kelvin("For the other regions, if there is no radial profile.")),
    radial: optional(
      section("A logarithmic profile between two radii, level outside them.", {
        innerRadius: amount("length", "The inner radius.", { above: 0 }),
        inner: kelvin("The temperature there."),
        outerRadius: amount("length", "The outer radius.", { above: 0 }),
        outer: kelvin("The temperature there."),
      }),
    ),
    regions: withDefault({}, named("Regions with a temperature of their own.", kelvin("A temperature."))),
  }),
  isMap,
);

export type QuantityData = { type: string; cases?: string[]; label?: string } & Record<string, unknown>;
const formula = {
  doc: "An expression in other quantities, dimensions and variables. Its units are checked, and give its own.",
  settings: {
    formula: {
      type: "text",
      doc: "Such as 21 kV/mm / max(peak, oil@impulse). It may use + - * / ^, brackets, min, max, abs, sqrt, exp, log, sin, cos and tan.",
    },
  },
} as const;
const label = optional(text("What reports call it."));
const onlyIn = optional(list("The load cases that it is measured in; all if left out.", text("A case.")));

export const studyDefinition = section("A fieldgrade study.", {
  $schema: optional(text("For editors: where the JSON Schema is.")),
  version: withDefault(STUDY_VERSION, integer("The format version.", 1, STUDY_VERSION)),
  title: optional(text("The heading of reports.")),
  geometry,
  materials: named("Materials, by the name of a region or, for a coating, of a curve.", material),
  electrodes,
  time: optional(time),
  start: optional(start),
  temperature: optional(temperature),
  heat: optional(heat),
  cases: optional(
    named(
      "Load cases. Each replaces the electrodes and heat boundaries that it names, the time span, the start or the temperature.",
      section("One load case.", {
        electrodes: optional({ ...electrodes, doc: "As at the top level." }),
        time: optional({ ...time, doc: "As at the top level." }),
        start: optional({ ...start, doc: "As at the top level." }),
        temperature: optional({ ...temperature, doc: "As at the top level." }),
        heat: optional({ ...heat, doc: "As at the top level." }),
      }),
    ),
  ),
  quantities: named(
    "What to measure.",
    tagged<QuantityData>(
      "One quantity.",
      "type",
      mapValues({ ...quantityKinds, formula }, ({ doc, settings }) => ({
        doc,
        fields: { ...fieldsOf(settings), cases: onlyIn, label },
      })),
    ),
  ),
  variables: withDefault(
    {},
    named(
      "What the optimizer may change.",
      section("One variable, or one for each value of a profile or of a list of dimensions.", {
        path: text(
          "The dotted path of a dimension, a material parameter or a number of a heat boundary. Its value there is the start.",
        ),
        label,
        min: laterAmount("The lower bound."),
        max: laterAmount("The upper bound."),
        scale: withDefault("linear", choice("log suits a range of decades.", ["linear", "log"])),
        smoothness: optional(
          amount("number", "For a profile or a list: the weight of a penalty on its mean squared slope.", {
            atLeast: 0,
          }),
        ),
        falling: optional(
          laterAmount(
            "For a list or a profile: each value is at least this much below the one before, in every trial.",
          ),
        ),
        rising: optional(laterAmount("Instead of falling: at least this much above.")),
      }),
    ),
  ),
  minimize: withDefault(
    {},
    named(
      "Weights by quantity, or by quantity@case. Each is divided by its starting value.",
      amount("number", "A weight. A negative one maximizes."),
    ),
  ),
  constraints: withDefault(
    {},
    named(
      "Limits by quantity, or by quantity@case.",
      section("Limits on one quantity.", {
        max: optional(laterAmount("The upper limit.")),
        min: optional(laterAmount("The lower limit.")),
      }),
    ),
  ),
  tolerances: withDefault(
    {},
    named("Manufacturing scatter, by variable or by path.", laterAmount("± a percentage or an amount.")),
  ),
  optimizer: withDefault(
    {},
    section("When to stop.", {
      tolerance: amount(
        "number",
        "The slope that counts as flat, in relative change of the objective per whole range.",
        {
          default: 1e-3,
          above: 0,
        },
      ),
      maxEvaluations: withDefault(1000, integer("The most designs to solve.", 1, 1e6)),
    }),
  ),
  solver: withDefault(
    {},
    section("The field solver.", {
      tolerance: amount("number", "The error left in each potential, as a share of the largest voltage.", {
        default: 2e-10,
        atLeast: 1e-13,
      }),
      estimate: optional({
        ...flag("false leaves out the estimates of a fixed mesh and of fixed steps, and the errors with them."),
        default: undefined,
      }),
      memoryMB: amount(
        "number",
        "Past this many megabytes of stored potentials, gradients recompute from checkpoints.",
        { default: 400, above: 0 },
      ),
    }),
  ),
});

export type StudyData = Read<typeof studyDefinition>;

export function studyJsonSchema(): JsonSchema {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "fieldgrade study",
    ...described(studyDefinition),
  };
}
