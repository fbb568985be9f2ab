import { voltageOf } from "../../device/waveforms/electrode.js";
import type { System } from "../electric/system.js";
import type { Stage } from "../time/schemes.js";
import { atInstant, atSetting, defineQuantity, isAt, type Quantity } from "./quantity.js";

const settings = { electrode: { type: "electrode", doc: "An electrode with a voltage." }, at: atSetting } as const;

const entryOf = ({ driven, discretization }: System, name: string): number =>
  discretization.free + driven.findIndex((own) => own.name === name);
const only = (system: System, entry: number, weight: number): Float64Array =>
  system.vector().fill(weight, entry, entry + 1);

function chargeTimes(
  system: System,
  entry: number,
  at: number,
  factorAt: (potential: Float64Array) => number,
): Quantity {
  return atInstant(
    at,
    (_, potential) => factorAt(potential) * system.charge[entry],
    (stage, potential, { sums }) =>
      isAt(stage, at) && sums.push({ side: "permittivity", weights: only(system, entry, factorAt(potential)) }) > 0,
  );
}

export const charge = defineQuantity({
  doc: "The charge of an electrode at one instant.",
  settings,
  dimension: "charge",
  positive: false,
  create: ({ electrode, at }, system) => chargeTimes(system, entryOf(system, electrode), at, () => 1),
});

export const capacitance = defineQuantity({
  doc: "The charge of an electrode over its voltage, at one instant. A bridge reads the same if there is no space charge, as with start: electrostatic at 0 s, and the other electrodes are at 0 V or float.",
  settings,
  dimension: "capacitance",
  positive: false,
  create: ({ electrode, at }, system) => {
    const entry = entryOf(system, electrode);
    const voltage = voltageOf(system.driven[entry - system.discretization.free], at);
    return chargeTimes(system, entry, at, () => 1 / voltage);
  },
});

export const current = defineQuantity({
  doc: "The current into an electrode from its source, by conduction and displacement, at one instant.",
  settings,
  dimension: "current",
  isRate: true,
  positive: false,
  create: ({ electrode, at }, system) => {
    const entry = entryOf(system, electrode);
    const charges: number[] = [];
    /** The weight of each stage's charge in the time derivative at a stage. */
    const weightsAt = ({ index, rate, history }: Stage): [number, number][] =>
      index === 0
        ? []
        : [[index, rate], ...history.map((weight, back): [number, number] => [index - 1 - back, -weight])];
    let counted = new Map<number, number>();
    return atInstant(
      at,
      (stage) => {
        charges[stage.index] = system.charge[entry];
        if (isAt(stage, at)) counted = new Map(weightsAt(stage));
        return weightsAt(stage).reduce((sum, [index, weight]) => sum + weight * charges[index], system.current[entry]);
      },
      (stage, _, { sums }) => {
        const weight = counted.get(stage.index);
        if (weight) sums.push({ side: "permittivity", weights: only(system, entry, weight) });
        if (isAt(stage, at)) sums.push({ side: "conductivity", weights: only(system, entry, 1) });
        return sums.length > 0;
      },
    );
  },
});
