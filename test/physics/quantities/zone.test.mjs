import { describe, expect, test, vi } from "vitest";
import { Crests, groupsOfCrests } from "../../../src/physics/quantities/crests.ts";
import { Peak } from "../../../src/physics/quantities/peak.ts";
import { isInBox, samplesWithin } from "../../../src/physics/quantities/zone.ts";
import { near } from "../../support/reports.mjs";

/** Samples at these places, whose values are the state itself. */
const samplesAt = (places, links) => ({
  count: places.length,
  placeOf: (k) => places[k],
  links: () => links,
  valuesAt: (state) => state,
  confine: vi.fn(),
  addDerivatives: (_, weights, partials) => Object.assign(partials, { weights: [...weights] }),
  addByPlace(sample, axis, slope, nodes) {
    nodes[2 * sample + axis] += slope;
  },
});
const placesOf = (zone) => Array.from({ length: zone.count }, (_, k) => zone.placeOf(k));
const ROW = [0, 2, 4, 6].map((x) => [x, 0]);
const row = () => samplesAt(ROW, { pairs: [0, 1, 1, 2, 2, 3] });
const TRIANGLE = [
  [0, 0],
  [8, 0],
  [0, 8],
];
const triangle = () => samplesAt(TRIANGLE, { triangles: Int32Array.of(0, 1, 2) });

describe("a box", () => {
  test("holds its own sides to within rounding, whichever corners are given", () => {
    const places = [
      [1, 2],
      [3 + 1e-12, 4],
      [3.001, 3],
      [2, 1.999],
      [0.999, 3],
      [2, 4.001],
    ];
    expect(
      places.map((place) =>
        isInBox(
          [
            [3, 2],
            [1, 4],
          ],
          place,
        ),
      ),
    ).toEqual([true, true, false, false, false, false]);
  });

  test("counts the samples in it and the places where it cuts between two, each linked to the next", () => {
    const all = row();
    const zone = samplesWithin(
      [
        [0.5, -1],
        [5, 1],
      ],
      all,
    );
    expect(placesOf(zone)).toEqual([2, 4, 0.5, 5].map((x) => [x, 0]));
    expect([...zone.valuesAt([8, 4, 10, 20])]).toEqual([4, 10, 7, 15]);
    expect(all.confine.mock.calls).toEqual([
      [
        [1, 2],
        [0, 1, 2, 3],
      ],
    ]);
    const { pairs } = zone.links();
    const links = pairs.flatMap((own, k) => (k % 2 ? [] : [[own, pairs[k + 1]].sort().join("")]));
    expect([...new Set(links)].sort()).toEqual(["01", "02", "13"]);
  });

  test("counts a sample on its side once, a cut that two triangles share too, and nothing beside it", () => {
    expect(
      samplesWithin(
        [
          [2, -1],
          [4, 1],
        ],
        row(),
      ).count,
    ).toBe(2);
    const square = samplesAt([...TRIANGLE, [8, 8]], { triangles: Int32Array.of(0, 1, 2, 1, 3, 2) });
    expect(
      placesOf(
        samplesWithin(
          [
            [7, -1],
            [9, 2],
          ],
          square,
        ),
      ).sort(),
    ).toEqual([
      [7, 0],
      [7, 1],
      [7, 2],
      [8, 0],
      [8, 2],
    ]);
    expect(() =>
      samplesWithin(
        [
          [1, 1],
          [3, 2],
        ],
        row(),
      ),
    ).toThrow("within the box from (1000, 1000) mm to (3000, 2000) mm");
  });

  test("between two samples has two cuts, which are neighbours", () => {
    const zone = samplesWithin(
      [
        [0.5, -1],
        [1, 1],
      ],
      row(),
    );
    expect([placesOf(zone), zone.links().pairs.slice(0, 2)]).toEqual([
      [
        [0.5, 0],
        [1, 0],
      ],
      [0, 1],
    ]);
  });

  test("within one triangle counts its four corners", () => {
    const zone = samplesWithin(
      [
        [1, 2],
        [3, 4],
      ],
      triangle(),
    );
    expect(placesOf(zone)).toEqual([
      [1, 2],
      [1, 4],
      [3, 2],
      [3, 4],
    ]);
    expect([...zone.valuesAt([0, 8, 80])]).toEqual(near([21, 41, 23, 43]));
  });

  test("moves a value by the slope of the field, and the samples move it the other way", () => {
    const slopesOf = (zone, state, weights) => {
      const partials = {
        nodes: new Array(2 * state.length).fill(0),
        points: [
          [0, 0],
          [0, 0],
        ],
      };
      zone.valuesAt(state);
      zone.addDerivatives(state, weights, partials);
      return partials;
    };
    expect(
      slopesOf(
        samplesWithin(
          [
            [0.5, -1],
            [5, 1],
          ],
          row(),
        ),
        [8, 4, 10, 20],
        [1, 0, 2, 3],
      ),
    ).toEqual({
      weights: [1.5, 1.5, 1.5, 1.5],
      points: [
        [-4, 0],
        [15, 0],
      ],
      nodes: [3, 0, 1, 0, -7.5, 0, -7.5, 0],
    });
    // The corner (1, 4), in a field of x + 10 y.
    expect(
      slopesOf(
        samplesWithin(
          [
            [1, 2],
            [3, 4],
          ],
          triangle(),
        ),
        [0, 8, 80],
        [0, 8, 0, 0],
      ),
    ).toEqual({
      weights: near([3, 1, 4]),
      points: near([
        [8, 0],
        [0, 80],
      ]),
      nodes: near([-3, -30, -1, -10, -4, -40]),
    });
  });
});

describe("a crest", () => {
  function crestsOf(values, floor = 0, later = floor) {
    const crests = new Crests(1, 2, 0.3);
    for (const [stage, value] of values.entries()) crests.observe(stage, [value], floor);
    return crests.above(later).map(({ first, stage, last, value, sum }) => [first, stage, last, value, sum]);
  }

  test("lasts through a shallow dip, and sums the powers of what is not negligible", () => {
    expect(crestsOf([2, 8, 4, 10, 5, 1])).toEqual([near([0, 3, 5, 10, 0.64 + 0.16 + 1 + 0.25])]);
  });

  test("ends at the bottom of a deep dip, or at the floor", () => {
    expect(crestsOf([8, 2, 1, 2, 10])).toEqual([
      [3, 4, 4, 10, 1],
      [0, 0, 2, 8, 1],
    ]);
    expect(crestsOf([8, 5, 10], 5)).toEqual([
      [2, 2, 2, 10, 1],
      [0, 0, 0, 8, 1],
    ]);
    expect(crestsOf([8, 5, 10], 5, 9)).toEqual([[2, 2, 2, 10, 1]]);
  });

  const crest = (sample, value, first = 0, stage = first, last = stage) => ({ sample, value, first, stage, last });
  const groupsOf = (crests, links, most) =>
    groupsOfCrests(crests, { ...links, placeOf: (k) => [k, 0] }, 100, most).map(
      ({ crests: own, isFlank }) => `${isFlank ? "flank" : "summit"} ${own.map(({ sample }) => sample)}`,
    );

  test.each([
    ["the lower one tops within the higher", [0, 0, 4], [3, 4, 9], false],
    ["the higher one tops within the lower", [3, 4, 4], [4, 9, 9], false],
    ["they overlap, but neither at its top", [0, 0, 4], [3, 5, 9], true],
    ["the lower one is over before", [5, 6, 7], [0, 1, 2], true],
  ])("beside a higher one is a summit unless they are at once: %s", (_, higher, lower, isSummit) => {
    const groups = groupsOf([crest(0, 10, ...higher), crest(1, 9, ...lower)], { pairs: [0, 1] }, 2);
    expect(groups.includes("summit 1")).toBe(isSummit);
  });

  test("has a neighbour at each other corner of a triangle", () => {
    const triangles = Int32Array.of(0, 1, 2, 3, 4, 5);
    expect(groupsOf([crest(0, 10), crest(2, 9), crest(3, 8)], { triangles }, 2)).toEqual(["summit 0,2", "summit 3"]);
  });

  test("of too many summits joins one that is at the same time, or else the last", () => {
    const [early, late] = [crest(0, 10), crest(9, 9, 5)];
    expect(groupsOf([early, late, crest(1, 8, 5)], {}, 2)).toEqual(["summit 0", "summit 9,1"]);
    expect(groupsOf([early, late, crest(8, 8)], {}, 2)).toEqual(["summit 0,8", "summit 9"]);
    expect(groupsOf([early, late, crest(1, 8, 7)], {}, 2)).toEqual(["summit 0", "summit 9,1"]);
  });
});

describe("a margin", () => {
  const stage = { index: 0, time: 0, isStep: true };
  function marginOf(values, sharpness, isDear) {
    const peak = new Peak({ ...samplesAt(ROW.slice(0, values.length), {}), isDear }, sharpness, true);
    peak.watchPeaks();
    peak.observe(stage, Float64Array.from(values));
    const slopesOf = (own, partials = {}) =>
      own.differentiate(stage, Float64Array.from(values), partials) && partials.weights;
    return { peak, slopesOf };
  }

  test("is the reciprocal of the p-norm, and its peaks' slopes add up to its own by their weights", () => {
    const { peak, slopesOf } = marginOf([3, 4], 2);
    expect([peak.read(), slopesOf(peak)]).toMatchObject([
      { value: 1 / 4, smooth: near(1 / 5) },
      near([-3 / 125, -4 / 125]),
    ]);
    expect(peak.peaks(2).map((part) => [part.value, part.smooth, part.weight, ...slopesOf(part)])).toEqual([
      near([1 / 4, 1 / 4, 64 / 125, 0, -1 / 16]),
      near([1 / 3, 1 / 3, 27 / 125, -1 / 9, 0]),
    ]);
  });

  test("watches its peaks down to three quarters where they are dear, and otherwise to a third", () => {
    expect([true, false].map((isDear) => marginOf([1, 0.76, 0.74, 0.32], 1000, isDear).peak.peaks(9).length)).toEqual([
      2, 3,
    ]);
  });
});
