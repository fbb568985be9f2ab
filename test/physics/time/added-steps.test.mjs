import { expect, test } from "vitest";
import {
  approaching,
  firstGuess,
  fixedGrid,
  followingChanges,
  landmarksOf,
  quickestOf,
  startOfRun,
} from "../../../src/physics/time/grid.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const withPart = (part) => [{ parts: [{ corners: [], landmarks: [], ...part }] }];

test("landmarks hold each period's corners and each instant once, within the run", () => {
  const electrodes = withPart({ corners: [0, 1], landmarks: [0.5], period: 4 });
  expect(landmarksOf(electrodes, [3, 3 + 1e-12, 20], 8.5, [2, -1])).toEqual({
    corners: [0, 1, 2, 4, 5, 8],
    all: [0, 0.5, 1, 2, 3, 4, 5, 8, 8.5],
  });
});

test("the earliest record starts the run, and a late one does not", () => {
  expect(startOfRun([...withPart({ span: [-1, 5] }), ...withPart({ span: [-3, 2] })])).toBe(-3);
  expect(startOfRun(withPart({ span: [2, 5] }))).toBe(0);
  expect(quickestOf({ corners: [10, 0, 2], landmarks: [2, 9.5] }, 20)).toBe(0.5);
});

test("fixed steps are shared out by length, or grow evenly from the first", () => {
  expect(fixedGrid({ corners: [-2], all: [-2, 0, 6] }, 4)).toEqual(near([-2, 0, 2, 4, 6]));
  expect(fixedGrid({ corners: [0], all: [0, 15] }, 4, 1)).toEqual(near([0, 1, 3, 7, 15]));
});

test("steps shrink fourfold towards an instant", () => {
  expect(approaching([0, 64, 70], 64, 1)).toEqual([0, 48, 60, 63, 64, 70]);
});

test("a ramp gets two steps, and steps after it grow fourfold at most", () => {
  expect(followingChanges([0, 2, 22], { corners: [0, 2] }, [])).toEqual(near([0, 1, 2, 6, 22]));
  expect(followingChanges([0, 21], { corners: [0] }, [], 2)).toEqual(near([0, 1, 5, 21]));
});

test("a step that passes over a voltage's outline takes its instants, except those close to its ends", () => {
  const electrodes = withPart({ outline: () => [0.1, 2, 4, 5.9, 7] });
  expect(followingChanges([0, 6, 9], { corners: [0] }, electrodes)).toEqual([0, 2, 4, 6, 9]);
});

test("the first guess has four steps, and short ones before a rate", () => {
  expect(firstGuess({ corners: [0], all: [0, 64] }, [], [0, 64])).toEqual([0, 16, 32, 48, 60, 63, 64]);
});

test("two instants of an outline are enough, and each end of a step is judged by the spacing there", () => {
  const following = (outline) => followingChanges([0, 6], { corners: [0] }, withPart({ outline: () => outline }));
  expect([following([2, 4]), following([0.9, 3.9, 5.4])]).toEqual([
    [0, 2, 4, 6],
    [0, 3.9, 5.4, 6],
  ]);
});

test("a record's zero is one instant despite rounding, and the corners of a late, quick edge are two", () => {
  expect(landmarksOf(withPart({ span: [-1, 5], landmarks: [1e-12] }), [0], 5).all).toEqual([-1, 0, 5]);
  expect(landmarksOf(withPart({ corners: [1e6, 1e6 + 1e-5] }), [1e6 + 1e-9], 2e6).all).toEqual([
    0,
    1e6,
    1e6 + 1e-5,
    2e6,
  ]);
});
