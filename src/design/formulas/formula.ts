/** The formulas of a study, worked out from the readings of all its load cases and from the design itself. */

import { SolveError } from "../../base/errors.js";
import { maxAbs, sumOf } from "../../base/vectors.js";
import type { Expression } from "../../device/drawing/expression.js";
import type { Device } from "../../physics/electric/device.js";
import { isSameParameter, type Parameter, valueOfParameter } from "../../physics/model/parameters.js";
import type { Readings } from "../session/readings.js";
import { type Formula, keyOf, type Reference, type Study, worstSign } from "../study/study.js";
import { type Contested, contestedValueOf, extremeOf } from "./arithmetic.js";

/** A formula is not told from 0 below this share of what its quantities add to it. */
const NEAR_ZERO = 1e-3;

/** A device with a design's values, and the parameters that gradients are by. */
export interface Designed {
  device: Device;
  parameters: Parameter[];
}

/** A quantity stands for its value in the same load case or, if it has none there, for its worst. */
const keysIn = ({ quantity, cases }: Reference, loadCase: string): string[] =>
  (cases.includes(loadCase) ? [loadCase] : cases).map((own) => keyOf(quantity, own));

function keysUsedBy({ operands }: Formula, loadCase: string): string[] {
  return Object.values(operands).flatMap((operand) => ("quantity" in operand ? keysIn(operand, loadCase) : []));
}

/** The keys of the measured quantities that these keys depend on, or are. */
export function measuredKeys(study: Study, keys: string[]): string[] {
  const pending = new Set(keys);
  const formulaOf = (key: string): Formula | undefined => study.quantities[key.split("@")[0]].formula;
  for (const key of pending) {
    const formula = formulaOf(key);
    for (const used of formula ? keysUsedBy(formula, key.split("@")[1] ?? "") : []) pending.add(used);
  }
  return [...pending].filter((key) => !formulaOf(key));
}

/** Whether a quantity follows from the design alone. */
export function needsNoSolve(study: Study, quantity: string): boolean {
  const { formula, cases } = study.quantities[quantity];
  return formula !== undefined && measuredKeys(study, [keyOf(quantity, cases[0])]).length === 0;
}

function valueIn(
  study: Study,
  { expression, operands }: Formula,
  loadCase: string,
  ofKey: (key: string) => Contested,
  { device, parameters }: Pick<Designed, "device"> & Partial<Designed>,
  sharpness?: number,
): Contested {
  const operandOf = (name: string): Contested => {
    const operand = operands[name];
    if ("quantity" in operand)
      return extremeOf(keysIn(operand, loadCase).map(ofKey), worstSign(study.quantities[operand.quantity]), sharpness);
    const gradient = parameters?.map((parameter) => Number(isSameParameter(parameter, operand)));
    return { value: valueOfParameter(device, operand), gradient };
  };
  return contestedValueOf(expression, operandOf, sharpness);
}

/** Each formula in each of its cases, after those that it uses. */
function formulaKeys({ quantities, formulaOrder = [] }: Study): { key: string; loadCase: string; formula: Formula }[] {
  return formulaOrder.flatMap((name) =>
    quantities[name].cases.map((loadCase) => ({
      key: keyOf(name, loadCase),
      loadCase,
      formula: quantities[name].formula as Formula,
    })),
  );
}

/**
 * With every formula whose quantities are among the readings. It has a gradient if they all have one. `sharpness` is
 * that of the readings' smooth maxima.
 */
export function withFormulas(
  study: Study,
  measured: Readings,
  designed: Designed,
  sharpness: number = Infinity,
): Readings {
  const readings = { ...measured };
  for (const { key, loadCase, formula } of formulaKeys(study)) {
    const used = keysUsedBy(formula, loadCase);
    if (!used.every((own) => Object.hasOwn(readings, own))) continue;
    const at = (ofKey: (own: string) => Contested, p?: number): Contested =>
      valueIn(study, formula, loadCase, ofKey, designed, p);
    const { value, highs, lows } = at((own) => readings[own]);
    const smooth = at((own) => ({ value: readings[own].smooth, gradient: readings[own].gradient }), sharpness);
    const gradient = smooth.gradient ?? designed.parameters.map(() => 0);
    const isDifferentiated = used.every((own) => readings[own].gradient);
    if (!Number.isFinite(value + smooth.value + (isDifferentiated ? maxAbs(gradient) : 0)))
      throw new SolveError(
        `The formula ${key} has no finite ${Number.isFinite(value) ? "slope" : "value"} for this design. Look for a division by 0, or for the root, the logarithm or a fractional power of a number that is not positive.`,
      );
    // With one direction for each quantity, the gradient lists what each adds.
    const sizeOf = (own: string): number => NEAR_ZERO * Math.abs(readings[own].value) + (readings[own].nearZero ?? 0);
    const alongOwn = (own: string): Contested => ({
      value: readings[own].value,
      gradient: used.map((other) => (other === own ? sizeOf(own) : 0)),
    });
    const parts = valueIn(study, formula, loadCase, alongOwn, { device: designed.device }).gradient ?? [];
    const nearZero = sumOf(parts.map(Math.abs).filter(Number.isFinite));
    readings[key] = { value, smooth: smooth.value, nearZero, ...(isDifferentiated && { gradient, highs, lows }) };
  }
  return readings;
}

/** A formula's error is the sum of what each of its measured quantities would do to it if off by its own. */
export function formulaErrors(
  study: Study,
  readings: Readings,
  errors: Record<string, number>,
  device: Device,
): Record<string, number> {
  const shifted = (source: string, sign: number): Record<string, number> => {
    const values: Record<string, number> = { [source]: readings[source].value + sign * errors[source] };
    const ofKey = (key: string): Contested => ({ value: values[key] ?? readings[key].value });
    for (const { key, loadCase, formula } of formulaKeys(study))
      values[key] = valueIn(study, formula, loadCase, ofKey, { device }).value;
    return values;
  };
  const known = formulaKeys(study).flatMap(({ key }) => {
    const sources = measuredKeys(study, [key]);
    if (!sources.every((source) => Object.hasOwn(errors, source))) return [];
    const effectOf = (source: string): number =>
      maxAbs([1, -1].map((sign) => shifted(source, sign)[key] - readings[key].value).filter(Number.isFinite));
    return [[key, sumOf(sources.map(effectOf))]];
  });
  return Object.fromEntries(known);
}

/** Whether any of these is a maximum over places or steps, or a formula that uses one or takes a min or a max. */
export function hasMaximum(study: Study, references: Reference[]): boolean {
  const takesExtreme = (expression: Expression): boolean =>
    "operation" in expression &&
    (["min", "max", "abs"].includes(expression.operation) || expression.operands.some(takesExtreme));
  return [...new Set(references.map(({ quantity }) => study.quantities[quantity]))].some(({ maximum, formula }) =>
    formula
      ? takesExtreme(formula.expression) ||
        hasMaximum(
          study,
          Object.values(formula.operands).filter((own) => "quantity" in own),
        )
      : maximum,
  );
}
