import { addScaled, dot, times } from "../../base/vectors.js";
import { atInstant, atSetting, defineQuantity, isAt } from "./quantity.js";

const PANELS = 8;
/** Shares of the potential, with their weights: Gauss's rule of three points on each panel. */
const GAUSS = times(3 * PANELS, (k) => [
  (Math.floor(k / 3) + 0.5 + ((k % 3) - 1) * Math.sqrt(0.15)) / PANELS,
  (k % 3 === 1 ? 4 / 9 : 5 / 18) / PANELS,
]);

/** It is u · Q(u) less the mean of u · Q(s u) for s from 0 to 1. */
export const storedEnergy = defineQuantity({
  doc: "∫∫ E dD dΩ at one instant.",
  settings: { at: atSetting },
  dimension: "energy",
  positive: true,
  create: ({ at }, system) => {
    const parts =
      system.nonlinear.permittivity.length > 0
        ? [...GAUSS.map(([share, weight]) => [share, -weight]), [1, 1]]
        : [[1, 0.5]];
    /** The last part leaves the system as it was. */
    const chargesAt = (state: Float64Array): Float64Array => {
      const sum = system.vector();
      for (const [share, weight] of parts) {
        system.evaluate(state.map((value) => share * value));
        addScaled(sum, weight, system.charge);
      }
      return sum;
    };
    return atInstant(
      at,
      (stage, state) => (stage.isStep ? dot(chargesAt(state), state) : 0),
      (stage, state, { potential, sums }) => {
        if (!isAt(stage, at)) return false;
        const charges = chargesAt(state);
        addScaled(potential.subarray(0, charges.length), 1, charges);
        for (const [share, weight] of parts)
          sums.push({ side: "permittivity", scale: share, weights: charges.map((_, i) => weight * state[i]) });
        return true;
      },
    );
  },
});
