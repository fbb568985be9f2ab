import { sumOf } from "../../base/vectors.js";
import type { System } from "../electric/system.js";
import type { Stage } from "../time/schemes.js";
import { atSetting, defineQuantity, isAt, type Quantity } from "./quantity.js";

const region = { type: "region", optional: true, doc: "One region or coating; the whole device if left out." } as const;

function weightedPower(
  system: System,
  name: string | undefined,
  weightOf: (stage: Stage) => number,
  levelOf: (sum: number, power: number) => number,
): Quantity {
  const terms =
    name === undefined ? [] : system.regions.filter((own) => own.name === name).map(({ conductivity }) => conductivity);
  let [value, latest] = [0, 0];
  return {
    observe: (stage, potential, power) => {
      for (const term of terms) if (!term.nonlinear) term.takeState(potential);
      latest = name === undefined ? power : sumOf(terms.map((term) => term.power));
      value += weightOf(stage) * latest;
    },
    read: () => ({ value, smooth: value }),
    level: () => levelOf(value, latest),
    differentiate: (stage, _potential, partials) => {
      const weight = weightOf(stage);
      if (name === undefined) partials.power += weight;
      else if (weight !== 0)
        partials.sums.push(new Map(terms.map((term) => [term, new Float64Array(term.elements.count).fill(weight)])));
      return weight !== 0;
    },
  };
}

export const jouleEnergy = defineQuantity({
  doc: "∫∫ σE² dΩ dt over the whole run.",
  settings: { region },
  dimension: "energy",
  positive: true,
  takesCoating: true,
  integrated: true,
  create: (values, system) =>
    weightedPower(
      system,
      values.region,
      (stage) => stage.weight,
      (sum) => sum,
    ),
});

export const joulePower = defineQuantity({
  doc: "∫ σE² dΩ at one instant.",
  settings: { at: atSetting, region },
  dimension: "power",
  positive: true,
  takesCoating: true,
  create: (values, system) =>
    weightedPower(
      system,
      values.region,
      (stage) => (isAt(stage, values.at) ? 1 : 0),
      (_, power) => power,
    ),
});
