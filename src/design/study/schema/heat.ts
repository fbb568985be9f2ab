import type { Dimension, NumberSetting, Point } from "../../../base/settings.js";
import type { Level } from "../../../device/waveforms/cycle.js";
import { amount, type Field, optional, readAmount, withDefault } from "./fields.js";
import { either, isMap, named, section } from "./groups.js";

/** A constant, or a load cycle. */
function level(dimension: Dimension, doc: string, limits: Partial<NumberSetting> = {}): Field<Level | undefined> {
  const points: Field<Point[]> = {
    doc: "Pairs [time, value], joined by straight lines. The first and last hold before and after them.",
    read: (raw, place) => {
      if (!Array.isArray(raw) || raw.length < 2 || raw.some((pair) => !Array.isArray(pair) || pair.length !== 2))
        return place.fail("must be two or more pairs, such as [[0 h, 20 °C], [8 h, 70 °C]]");
      const pairs = raw.map(
        ([time, value], i): Point => [
          readAmount(time, place.at(i, 0), "time", { atLeast: 0 }),
          readAmount(value, place.at(i, 1), dimension, limits),
        ],
      );
      const back = pairs.findIndex(([time], i) => i > 0 && time <= pairs[i - 1][0]);
      return back < 0 ? pairs : place.at(back).fail("must be later than the pair before it. Give a jump a short ramp");
    },
    schema: () => ({ type: "array", title: "pairs", items: { type: "array", minItems: 2, maxItems: 2 } }),
  };
  const cycle = section("A load cycle.", {
    points,
    period: optional(amount("time", "Repeats the points after this time.", { above: 0 })),
  });
  return optional(either(doc, amount(dimension, doc, limits), cycle, isMap));
}

export const heat = section("Solves for the temperature, with the losses as its source.", {
  boundaries: withDefault(
    {},
    named(
      "By the name of a curve or a region. No heat crosses other boundaries.",
      section("A temperature, or any of the others. Heat that enters is positive.", {
        temperature: level("temperature", "A given temperature.", { above: 0 }),
        transfer: optional(amount("heatTransfer", "A heat transfer coefficient.", { above: 0 })),
        ambient: level("temperature", "With transfer: the temperature outside.", { above: 0 }),
        flux: level("heatFlux", "A power per area."),
        power: level("power", "A power, spread evenly over the curve's area or the region's volume, with all copies."),
      }),
    ),
  ),
});
