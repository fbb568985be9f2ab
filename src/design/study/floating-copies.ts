import { times } from "../../base/vectors.js";
import type { Context } from "./context.js";
import { entryOf } from "./geometry/dimensions.js";
import { isRepeated, repeatCount } from "./schema/geometry.js";
import { Place } from "./schema/place.js";

/** Gives each copy of a repeated curve that floats an electrode of its own, unless the study has one for it. */
export function separateFloatingCopies({ data }: Context): void {
  const curves = data.geometry && "curves" in data.geometry ? data.geometry.curves : undefined;
  for (const [name, curve] of Object.entries(curves ?? {})) {
    const count = isRepeated(curve) && repeatCount.read(curve.repeat, new Place());
    if (!count || !data.electrodes?.[name]?.floating) continue;
    const separate = times(count, (i) => entryOf(name, i)).filter((copy) => !Object.hasOwn(data.electrodes, copy));
    for (const load of [data, ...Object.values(data.cases ?? {})]) {
      const { [name]: shared, ...others } = load?.electrodes ?? {};
      if (shared) load.electrodes = { ...Object.fromEntries(separate.map((copy) => [copy, shared])), ...others };
    }
  }
}
