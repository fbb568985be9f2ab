import { inceptionMargin } from "./inception/margin.js";
import { jouleEnergy, joulePower } from "./joule.js";
import { maxField } from "./max-field.js";
import { maxSurfaceField } from "./max-surface-field.js";
import { maxTangentialField } from "./max-tangential-field.js";
import { meanField, potential } from "./probes.js";
import type { QuantityKind } from "./quantity.js";
import { storedEnergy } from "./stored-energy.js";
import { maxTemperature, runawayMargin, temperature } from "./temperatures.js";
import { capacitance, charge, current } from "./terminals.js";

export const quantityKinds: Record<string, QuantityKind> = {
  jouleEnergy,
  joulePower,
  potential,
  meanField,
  maxTangentialField,
  maxField,
  maxSurfaceField,
  charge,
  current,
  capacitance,
  storedEnergy,
  temperature,
  maxTemperature,
  runawayMargin,
  inceptionMargin,
};
