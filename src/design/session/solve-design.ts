import { maxAbs } from "../../base/vectors.js";
import type { Fields, HeatFields, History, InceptionView, PeakView } from "../../formats/run/fields.js";
import type { Solved, SolveResult } from "../../formats/run/results.js";
import { marginOf } from "../../physics/coupling/runaway.js";
import type { Gradients, Solution } from "../../physics/model/model.js";
import { adjoint } from "../../physics/sensitivity/adjoint.js";
import { captureFields, historyOf } from "../fields/field-capture.js";
import { curveOf, heatFieldsOf } from "../fields/heat-capture.js";
import { inceptionViewOf, inceptionWarnings, worstLinesOf } from "../fields/inception-capture.js";
import { InterfaceCapture } from "../fields/interface-capture.js";
import { peakOf } from "../fields/peak-capture.js";
import { measuredKeys } from "../formulas/formula.js";
import { keyOf, type Study, worstSign } from "../study/study.js";
import { coatingWarnings } from "./coating-check.js";
import type { DiscreteStudy } from "./discrete-study.js";
import { heatWarnings } from "./overheating.js";
import { governingCase, type Readings, solvedOf } from "./readings.js";
import { confirmingRunaway } from "./runaway-check.js";

export interface DesignOptions {
  sharpness?: number;
  /** "adjoint" also gives the map of where the material matters. */
  gradients?: "adjoint" | ((run: Solution) => Gradients);
  pictures?: boolean;
  /** Sees each case's solution before the next is solved. */
  inspect?(run: Solution, loadCase: string, gradients: Gradients): void;
}

export interface SolvedDesign {
  solved: Solved & Pick<SolveResult, "finer">;
  readings: Readings;
  fields?: Fields;
  warnings: string[];
}

/** What the objective's first term measures, each as its quantity and its load case. */
function leadingKeysOf(study: Study): string[][] {
  const [term] = study.terms;
  const termKeys = term?.cases.map((loadCase) => keyOf(term.quantity, loadCase)) ?? [];
  return measuredKeys(study, termKeys).map((key) => key.split("@"));
}

/** The pictures follow the objective or, of a formula, the first quantity that it uses. Without one, the first maximum. */
export function leadingQuantityOf(study: Study): string {
  const { quantities } = study;
  const names = Object.keys(quantities);
  const peakName = names.find((name) => quantities[name].maximum && !quantities[name].internal);
  return leadingKeysOf(study)[0]?.[0] ?? peakName ?? (names.find((name) => !quantities[name].formula) as string);
}

/** One design in all its load cases, with what a report shows of it. */
export function solveDesign(
  study: Study,
  discrete: DiscreteStudy,
  values: number[],
  options: DesignOptions = {},
): SolvedDesign {
  const [[term], leadingKeys, quantity] = [study.terms, leadingKeysOf(study), leadingQuantityOf(study)];
  const leadingCases = study.quantities[quantity].cases.filter(
    (loadCase) =>
      leadingKeys.length === 0 || leadingKeys.some(([name, own = ""]) => name === quantity && own === loadCase),
  );
  const sign = term?.quantity === quantity ? Math.sign(term.weight) : worstSign(study.quantities[quantity]);
  const readings: Readings = {};
  const histories: History[] = [];
  const warnings: string[] = [];
  let fields: Omit<Fields, "histories"> | undefined;
  let [heat, hottest]: [Fields["heat"], number] = [undefined, 0];
  const peaks = new Map<string, PeakView>();
  const inceptions = new Map<string, InceptionView>();
  let curve: HeatFields["curve"];
  const models = Object.values(discrete.models);
  const specs = [quantity, ...Object.keys(study.quantities)].flatMap((name) =>
    models.flatMap(({ problem }) => problem.quantities[name] ?? []),
  );
  const envelopes: Record<string, number[]> = {};

  for (const [loadCase, model] of Object.entries(discrete.models)) {
    const along = options.pictures ? InterfaceCapture.of(model, specs) : undefined;
    const run = confirmingRunaway(study, model, values, loadCase, () =>
      model.solve(values, {
        start: discrete.sharedStart(loadCase, { values }),
        sharpness: options.sharpness,
        visit: along?.visit,
      }),
    );
    const swept = options.gradients === "adjoint" ? adjoint(run) : undefined;
    for (const [name, reading] of Object.entries(run.readings)) readings[keyOf(name, loadCase)] = reading;
    histories.push(historyOf(run, loadCase));
    warnings.push(...heatWarnings(run, loadCase), ...coatingWarnings(run, loadCase));
    for (const [name, line] of worstLinesOf(run)) {
      warnings.push(...inceptionWarnings(keyOf(name, loadCase), line));
      if (options.pictures && run.readings[name].value < (inceptions.get(name)?.value ?? Infinity))
        inceptions.set(name, inceptionViewOf(run, name, loadCase, line));
    }
    const solvedCases = leadingCases.filter((name) => keyOf(quantity, name) in readings);
    if (along && models.length > 1) envelopes[loadCase] = along.envelopeOf(run);
    if (
      options.pictures &&
      solvedCases.includes(loadCase) &&
      governingCase(readings, quantity, solvedCases, sign) === loadCase
    ) {
      fields = captureFields(run, loadCase, quantity, along, swept?.byLogConductivity[quantity]);
    }
    for (const [name, { value }] of Object.entries(options.pictures ? run.readings : {})) {
      const { maximum, dimension } = study.quantities[name];
      if (maximum && dimension === "field" && value > (peaks.get(name)?.value ?? 0))
        peaks.set(name, peakOf(run, name, loadCase));
    }
    if (options.pictures && run.coupling) {
      if (maxAbs(run.hottest) > hottest) [hottest, heat] = [maxAbs(run.hottest), heatFieldsOf(run, loadCase)];
      const hasMargin = Object.values(model.problem.quantities).some(({ kind }) => kind.isMargin);
      const own = hasMargin || !curve ? curveOf(run) : undefined;
      if (own && (!curve || marginOf(own) <= marginOf(curve))) curve = own;
    }
    const gradients = swept?.gradients ?? (typeof options.gradients === "function" ? options.gradients(run) : {});
    for (const [name, gradient] of Object.entries(gradients)) readings[keyOf(name, loadCase)].gradient = gradient;
    options.inspect?.(run, loadCase, gradients);
    run.release();
  }

  if (fields?.profile && models.length > 1) fields.profile.envelopes = envelopes;
  Object.assign(readings, discrete.withFormulas(readings, values, options.sharpness));
  const solved = solvedOf(study, discrete.models, values, readings);
  return {
    solved,
    readings,
    warnings,
    fields: fields && {
      ...fields,
      histories,
      peaks: [...peaks.values()],
      inceptions: inceptions.size > 0 ? [...inceptions.values()] : undefined,
      heat: heat && { ...heat, curve },
    },
  };
}
