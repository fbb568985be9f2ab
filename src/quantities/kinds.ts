import { jouleEnergy, joulePower } from "./joule.js";
import { maxField } from "./max-field.js";
import { maxSurfaceField } from "./max-surface-field.js";
import { maxTangentialField } from "./max-tangential-field.js";
import { meanField, potential } from "./probes.js";
import type { QuantityKind } from "./quantity.js";

export const quantityKinds: Record<string, QuantityKind> = {
  jouleEnergy,
  joulePower,
  potential,
  meanField,
  maxTangentialField,
  maxField,
  maxSurfaceField,
};
