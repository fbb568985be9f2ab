import { describe, expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { profileOverTime } from "../../../src/report/content/behaviour.ts";
import { devicePictures } from "../../../src/report/content/field-pictures.ts";
import { surfaceFieldCharts } from "../../../src/report/content/surface-field.ts";
import { Painter } from "../../../src/report/render/painter.ts";
import { curvesOf, near } from "../../support/reports.mjs";
import { fieldsWith, gridWith, infoWith, named, profileWith } from "../made-up.mjs";

const info = infoWith({ quantities: { E: "field", F: "field" }, minimized: ["F"] });
const picturesOf = (designs) => devicePictures(info, Object.entries(designs), []);

describe("a change of shape", () => {
  /** An insert of 10 mm by `height` in the lower left of a square metre. */
  const insert = (height, xs = [0, 10, 1000]) =>
    gridWith(xs, [0, height, 1000], (i, j) => (xs[i] < 10 && j === 0 ? "insert" : "gas"));

  test("is framed, with each design's outline in its own colour", () => {
    const { panels, scale } = named(picturesOf({ start: insert(10), optimum: insert(14) }), "shape");
    const [{ view, lines, xy }] = panels;
    const [[left, right], [bottom, top]] = view;
    expect([left < 0, right > 10, bottom < 10, top > 14]).toEqual(Array(4).fill(true));
    expect(Math.max(right, top)).toBeLessThan(20);
    const heightOf = ({ ends }) => Math.max(...ends.map((node) => xy[2 * node + 1]).filter((y) => y < 999));
    const colourOf = (name) => scale.legend.find(({ label }) => label === name).colour;
    expect(lines.map((line) => [line.colour, heightOf(line)])).toEqual([
      [colourOf("start"), near(10)],
      [colourOf("optimum"), near(14)],
    ]);
    expect(scale.legend[panels[0].values[0]].label).toBe("insert");
  });

  test("is not seen in another mesh of the same shape, be it straight or round", () => {
    expect(
      named(picturesOf({ start: insert(10), optimum: insert(10, [0, 3, 10, 77, 1000]) }), "shape"),
    ).toBeUndefined();
    const disc = (count, radius = 0.01) => {
      const rim = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
      const zeros = packReals(rim.map(() => 0));
      return fieldsWith({
        coordinates: packReals([...rim.flatMap((turn) => [radius * Math.cos(turn), radius * Math.sin(turn)]), 0, 0]),
        triangles: packIntegers(rim.flatMap((_, k) => [k, (k + 1) % count, count])),
        regionOf: packIntegers(rim.map(() => 0)),
        potential: packReals([...rim.map(() => 0), 1]),
        field: zeros,
        lossDensity: zeros,
      });
    };
    const isSeen = (optimum) => named(picturesOf({ start: disc(16), optimum }), "shape") !== undefined;
    expect([disc(37), disc(37, 0.011)].map(isSeen)).toEqual([false, true]);
  });
});

describe("five foils 1 mm apart and 500 mm long", () => {
  const foils = Object.fromEntries([1, 2, 3, 4, 5].map((j) => [`foil${j}`, [3 * j, 3 * j + 1]]));
  const pictures = picturesOf({ design: gridWith([0, 500, 1000], [0, 1, 2, 3, 4, 5, 300], () => "paper", foils) });

  test("get a picture that is stretched across them", () => {
    const { trueShape, caption, panels } = named(pictures, "field-between-conductors");
    expect([trueShape, panels[0].view[1]]).toEqual([false, near([0.52, 5.48])]);
    expect(caption).toContain("not drawn to the same scale");
  });

  test("are drawn thinner than the room between them, and in full where there is room", () => {
    const widthIn = (name) => {
      const widths = [];
      const painter = new Painter(new Proxy({}, { get: () => () => {} }));
      painter.segments = (_, colour, width) => colour === "#000000" && widths.push(width);
      const [panel] = named(pictures, name).panels;
      painter.overlay({ ...panel, contours: [] }, panel.xy, { left: 0, top: 0, width: 1600, height: 500 });
      return Math.max(...widths);
    };
    expect(widthIn("field")).toBeLessThan(0.5);
    expect(widthIn("field-between-conductors")).toBe(3.5);
  });
});

test("a zoom turns logarithmic if a region in it lies far above its peak, but not for a mere speck", () => {
  const scaleWith = (width) => {
    const drawing = gridWith([0, width, 10], [0, 10], (i) => ["paper", "air"][i]);
    const field = packReals([1e7, 1e7, 1e5, 1e5]);
    const peaks = [{ ...drawing, field, name: "E", value: 1e5, point: [5e-3, 5e-3], reach: 5e-3 }];
    return named(picturesOf({ design: { ...drawing, peaks } }), "peak-1").scale;
  };
  expect([4, 0.1].map(scaleWith)).toMatchObject([{ log: true, decades: near(3) }, { most: near(0.3) }]);
});

test("the field along an electrode is charted for the objective first, with its limit and without its idle end", () => {
  const peakOf = (name, fields) => ({
    name,
    case: "",
    time: 0,
    surface: {
      curve: `rim${name}`,
      positions: [0, 1e-3, 2e-3, 3e-3, 0.1],
      field: packReals(fields.map((own) => 1e6 * own)),
    },
  });
  const peaks = [peakOf("E", [1, 1, 1, 1, 1]), peakOf("F", [1, 2, 0.1, 0.1, 0.1])];
  const limits = [{ name: "F", bound: "max", limit: 3e6 }];
  const [first, second] = surfaceFieldCharts({ ...info, limits }, [["design", fieldsWith({ peaks })]]);
  expect([first.title, ...curvesOf(first)]).toEqual([
    "The field along rimF",
    ["design, DC", [0, 1, 2], [1, 2, 0.1]],
    ["limit", [0, 2], [3, 3]],
  ]);
  expect([first, second].map(({ caption }) => caption.includes("below 20% of its peak"))).toEqual([true, false]);
});

test("the map and each frame of the slider are blank between two pieces", () => {
  const pieces = [0, 2e-3].map((offset) => ({ count: 1, offset, from: [0, offset], to: [1, offset] }));
  const rows = [1, 3, 5].map((field) => [field, field + 1]);
  const histories = [{ case: "", times: [0, 1, 2], voltages: {} }];
  const [slider, map] = profileOverTime([
    ["design", fieldsWith({ histories, profile: profileWith(rows, { pieces }) })],
  ]);
  const broken = rows.map(([a, b]) => [a, Number.NaN, b]);
  expect([slider.frames.map(({ y }) => y), map.panels[0].values]).toEqual([broken, broken.flat()]);
});
