import type { Dimension, NumberSetting } from "../../../base/settings.js";
import { fieldOf } from "./declared.js";
import { choice, type Field, integer, list, oneOrMore, optional } from "./fields.js";
import { either, isMap, section } from "./groups.js";
import type { Place } from "./place.js";

export const MOST_CONTROL_VALUES = 1024;

const DIRECTIONS = ["x", "y", "r", "z"] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** In two directions, `along` and `points` have two entries, and `values` are rows. */
export type ProfileData = {
  along: Direction | Direction[];
  values?: (number | number[])[];
  points?: number | number[];
  value?: number;
};

/** The number of control values in each direction. */
export const countsOf = ({ values, points }: ProfileData): number[] =>
  values ? [values.length, ...(Array.isArray(values[0]) ? [values[0].length] : [])] : [points ?? []].flat();

function checkProfile(data: ProfileData, place: Place): void {
  const { along, values, points, value } = data;
  const [listed, directions, counts] = [values !== undefined, [along].flat().length, countsOf(data)];
  const total = counts.reduce((product, count) => product * count, 1);
  if (listed === (points !== undefined) || listed === (value !== undefined))
    place.fail("needs either values, or points and value");
  else if (directions > 2) place.at("along").fail("must be one direction, or two such as [r, z]");
  else if (counts.length !== directions || values?.some((row) => Array.isArray(row) !== (directions === 2)))
    place
      .at(listed ? "values" : "points")
      .fail(
        directions === 1
          ? `must be ${listed ? "a plain list" : "one number"}, since along has one direction`
          : `must be ${listed ? "rows, such as [[4, 5], [6, 7]]" : "two numbers, such as [8, 3]"}, since along has two directions`,
      );
  else if (values?.some((row) => Array.isArray(row) && row.length !== counts[1]))
    place.at("values").fail(`has rows of different lengths. Give each ${counts[1]} values, like the first`);
  else if (directions === 2 && total > MOST_CONTROL_VALUES)
    place.fail(`has ${total} control values, and the limit is ${MOST_CONTROL_VALUES}`);
}

/** A material parameter: one number, or a profile over its region. */
export function gradable(setting: NumberSetting, own: Dimension): Field<number | ProfileData> {
  const single = fieldOf(setting, own) as Field<number>;
  const control = { ...single, default: undefined };
  const profile = section("A piecewise-linear profile over evenly spaced control values.", {
    along: oneOrMore(
      choice(
        "The coordinate it runs along, from one end of the region to the other, or two, such as [r, z].",
        DIRECTIONS,
      ),
    ),
    values: optional(
      list("The control values. In two directions: a row for each place along the first.", oneOrMore(control)),
    ),
    points: optional(
      oneOrMore(integer("Instead of values: the number of control values, in each direction.", 1, MOST_CONTROL_VALUES)),
    ),
    value: optional({ ...control, doc: "With points: the value of them all." }),
  });
  const registered: Field<ProfileData> = {
    ...profile,
    read: (raw, place) => {
      const dimension = setting.type === "own" ? own : setting.type;
      place.findings.numbers.set(place.path.join("."), { path: place.path, setting, dimension });
      const data = profile.read(raw, place);
      if (place.isSound) checkProfile(data, place);
      return data;
    },
  };
  return either(setting.doc, single, registered, isMap);
}
