import type { Stage } from "../time/schemes.js";
import { atSetting, defineQuantity, isAt, type Quantity } from "./quantity.js";

function weightedPower(weightOf: (stage: Stage) => number, levelOf: (sum: number, power: number) => number): Quantity {
  let [value, latest] = [0, 0];
  return {
    observe: (stage, _potential, power) => {
      value += weightOf(stage) * power;
      latest = power;
    },
    read: () => ({ value, smooth: value }),
    level: () => levelOf(value, latest),
    differentiate: (stage, _potential, partials) => {
      partials.power += weightOf(stage);
      return weightOf(stage) !== 0;
    },
  };
}

export const jouleEnergy = defineQuantity({
  doc: "∫∫ σE² dΩ dt over the whole run.",
  settings: {},
  dimension: "energy",
  positive: true,
  integrated: true,
  create: () =>
    weightedPower(
      (stage) => stage.weight,
      (sum) => sum,
    ),
});

export const joulePower = defineQuantity({
  doc: "∫ σE² dΩ at one instant.",
  settings: { at: atSetting },
  dimension: "power",
  positive: true,
  create: ({ at }) =>
    weightedPower(
      (stage) => (isAt(stage, at) ? 1 : 0),
      (_, power) => power,
    ),
});
