import { describe, expect, test } from "vitest";
import { blank } from "../../../src/report/render/canvas.ts";
import { drawPicture } from "../../../src/report/render/picture.ts";
import { near } from "../../support/reports.mjs";

/** A canvas that keeps each call, with the pen's state at the time. A letter is ten pixels wide. */
function recorder(size = {}) {
  const calls = [];
  const state = {
    measureText: (text) => ({ width: 10 * text.length }),
    createImageData: (width) => {
      const image = { width, data: { set: (bytes) => Object.assign(image, { bytes }) } };
      return image;
    },
  };
  const pen = new Proxy(state, {
    get: (_, name) => state[name] ?? ((...args) => calls.push({ ...state, name, args })),
  });
  return { ...size, getContext: () => pen, all: (wanted) => calls.filter(({ name }) => name === wanted) };
}

/** A rectangle of two triangles. */
const panel = (width, height, more) => ({
  xy: Float64Array.of(0, 0, width, 0, width, height, 0, height),
  triangles: Int32Array.of(0, 1, 2, 0, 2, 3),
  values: [0, 1],
  view: [width, height].map((end) => [0, end]),
  ...more,
});

function painted(panels, changes) {
  const canvas = recorder();
  const axes = { x: { label: "across" }, y: { label: "up" } };
  const picture = { title: "Title", ...axes, panels, columns: 1, trueShape: true, scale: { label: "E" }, ...changes };
  const hover = drawPicture(picture, canvas);
  const texts = canvas.all("fillText").map(({ args }) => args);
  const placesOf = (text) => texts.flatMap(([own, ...place]) => (own === text ? [place] : []));
  return { ...canvas, hover, texts, placesOf };
}

// A picture is 1800 pixels wide. A panel leaves 125 to its left, 25 to its right, 44 above and 48 below.
test.each([
  ["a flat one fills the width", [[10, 2]], {}, ["125 100 1650 330"]],
  ["a tall one is centred, in its true shape", [[1, 9]], {}, ["900 100 100 900"]],
  ["a line keeps some height", [[1000, 1]], {}, ["125 100 1650 60"]],
  [
    "one row of them may be tall",
    [
      [1, 9],
      [1, 100],
    ],
    { columns: 2 },
    ["450 100 100 900", "1370 100 60 900"],
  ],
  [
    "several rows are half as tall, each below the tallest before it",
    [
      [10, 1],
      [1, 5],
      [10, 1],
    ],
    { columns: 2 },
    ["125 100 750 75", "1355 100 90 450", "125 642 750 75"],
  ],
  ["a stretched one fills its cell", [[1, 9]], { trueShape: false }, ["125 100 1650 520"]],
  [
    "stretched ones in a stack are half as tall",
    [
      [1, 9],
      [1, 9],
    ],
    { trueShape: false },
    ["125 100 1650 260", "125 452 1650 260"],
  ],
])("of panels, %s", (_, sizes, changes, frames) => {
  const { hover } = painted(
    sizes.map((size) => panel(...size, { triangles: new Int32Array(), values: [] })),
    changes,
  );
  expect(hover.frames.map(({ left, top, width, height }) => [left, top, width, height].join(" "))).toEqual(frames);
  expect(hover.frames.map(({ view }) => view.map(([, end]) => end))).toEqual(sizes);
});

test("x is named under the last row, y beside the first column, and each panel above itself", () => {
  const panels = ["a", "b", "c", "d"].map((label) => panel(10, 1, { label }));
  const { hover, placesOf, all } = painted(panels, { columns: 2 });
  const { frames } = hover;
  expect(placesOf("across")).toEqual(frames.slice(2).map(({ left, top }) => [left + 375, top + 75 + 62]));
  expect(["a", "b", "c", "d"].flatMap(placesOf)).toEqual(frames.map(({ left, top }) => [left, top - 20]));
  expect(all("translate").flatMap(({ args: [x, y] }) => (x < 125 ? [y] : []))).toEqual([
    frames[0].top + 37.5,
    frames[2].top + 37.5,
  ]);
  expect(all("rotate").map(({ args }) => args[0])).toEqual([-Math.PI / 2, -Math.PI / 2]);
  expect([placesOf("up").length, placesOf("Title"), hover.x, hover.y]).toEqual([
    2,
    [[900, 32]],
    { label: "across" },
    { label: "up" },
  ]);
});

test("ticks whose labels would run into each other are thinned", () => {
  const { hover, texts } = painted([
    panel(1, 100, {
      view: [
        [1000, 1003],
        [0, 300],
      ],
    }),
  ]);
  expect(hover.frames[0].width).toBe(60);
  expect(texts.flatMap(([text]) => (/^100\d$/.test(text) ? [text] : []))).toEqual(["1000"]);
});

test("a legend runs in rows of four, each name beside its colour, and has no colour bar", () => {
  const legend = [1, 2, 3, 4, 5].map((k) => ({ label: `n${k}`, colour: `#00000${k}` }));
  const { all, placesOf, hover, height } = painted([panel(100, 1, { values: [1, 4] })], { scale: { legend } });
  const swatches = all("fillRect").slice(1);
  expect(swatches.map(({ fillStyle }) => fillStyle)).toEqual(legend.map(({ colour }) => colour));
  const [left, top] = swatches[0].args;
  expect(swatches.map(({ args: [x, y] }) => `${(x - left) / 410},${(y - top) / 40}`).join(" ")).toBe(
    "0,0 1,0 2,0 3,0 0,1",
  );
  expect(legend.flatMap(({ label }) => placesOf(label))).toEqual(swatches.map(({ args: [x, y] }) => [x + 52, y + 14]));
  expect(height).toBeGreaterThan(top + 40 + 26);
  expect(hover.scale).toEqual({ names: ["n1", "n2", "n3", "n4", "n5"] });
  const [
    {
      args: [image],
    },
    ...others
  ] = all("putImageData");
  // The upper left triangle comes first in the pixels.
  expect([[...image.bytes.subarray(4 * 1700, 4 * 1701)], image.bytes.at(-4 * 1700 + 2), others]).toEqual([
    [0, 0, 5, 255],
    2,
    [],
  ]);
});

describe("a colour bar", () => {
  const barOf = (values, scale) => painted([panel(100, 1, { values })], { scale: { label: "E", ...scale } });
  const overflowsOf = ({ texts }) => texts.flatMap(([text, x]) => (/ to /.test(text) ? [`${text} at ${x}`] : []));
  const hex = (colour) => `#${colour.toString(16).padStart(6, "0")}`;

  test.each([
    [[0.41234, 1234.5], {}, ["down to 0.412 at 358", "up to 1230 at 1442"]],
    [[0.6, 101.4], {}, []],
    [[50, 101.6], {}, ["up to 102 at 1442"]],
    [[0.01, 50], { log: true }, ["down to 0.01 at 358"]],
  ])("from 1 to 101 tells how far the values %j go beyond it", (values, scale, words) => {
    expect(overflowsOf(barOf(values, { range: [1, 101], ...scale }))).toEqual(words);
  });

  test("runs from its first colour to its last, with arrows in those that point outwards", () => {
    const { all, hover, placesOf } = barOf([0, 9], { range: [2, 4] });
    const [{ bytes, width }, left] = all("putImageData")[1].args;
    const ends = [0, width - 1].map((k) => hex(Buffer.from(bytes.subarray(4 * k, 4 * k + 3)).readUIntBE(0, 3)));
    expect(ends).toEqual(["#440154", "#fde725"]);
    expect(all("fill").map(({ fillStyle }) => fillStyle)).toEqual(ends);
    expect(
      all("lineTo")
        .slice(-6)
        .map(({ args }) => args[0] - left),
    ).toEqual([0, -30, 0, 1000, 1030, 1000]);
    expect(placesOf("2.6")[0][0]).toEqual(near(left + 300));
    expect(hover.scale).toEqual({ range: [2, 4], clipped: false, log: false, label: "E" });
  });

  test("of logarithms has its ticks at them", () => {
    const { hover, placesOf } = barOf([1e3, 1e7], { log: true });
    expect(hover.scale).toEqual({ range: [3, 7], clipped: true, log: true, label: "E" });
    expect(placesOf("10000")[0][0]).toEqual(near(400 + 250));
  });
});

describe("over a panel of 165 pixels a unit", () => {
  const over = (more) => painted([panel(10, 2, { triangles: new Int32Array(), values: [], ...more })]);
  const mark = (label, point, colour) => ({ label, point, colour });

  test("a mark is a ring of its colour, orange without one, a dot with null, and nothing outside", () => {
    const outside = [
      [-1, 1],
      [11, 1],
      [5, -1],
      [5, 3],
    ].map((point) => mark("out", point));
    const { all, placesOf } = over({
      marks: [mark("a", [1, 0]), mark("b", [4, 1], "#123456"), mark("c", [8, 2], null), ...outside],
    });
    expect(
      all("arc")
        .filter((_, k) => k % 2)
        .map(({ args }) => args.slice(0, 3).join(" ")),
    ).toEqual(["165 330 11", "660 165 11", "1320 0 2"]);
    expect(
      all("stroke")
        .filter(({ lineWidth }) => lineWidth === 4)
        .map(({ strokeStyle }) => strokeStyle),
    ).toEqual(["#d55e00", "#123456", "#222222"]);
    expect(placesOf("out")).toEqual([]);
  });

  const sidesOf = (points) => {
    const { placesOf } = over({ marks: points.map((point, k) => mark(`m${k}`, point)) });
    return points.map(([x, y], k) =>
      placesOf(`m${k}`)
        .map(([left, top]) => `${top < 165 * (2 - y) ? "upper" : "lower"} ${left > 165 * x ? "right" : "left"}`)
        .join(),
    );
  };

  test("a name goes to the first side that is inside the frame", () => {
    expect(
      sidesOf([
        [0, 0],
        [0, 2],
        [10, 0],
        [10, 2],
      ]),
    ).toEqual(["upper right", "lower right", "upper left", "lower left"]);
  });

  test("names keep off each other, go further off if they must, and one without room is left out", () => {
    const sides = sidesOf(Array(40).fill([5, 1]));
    expect([sides[6], sides[39]]).toEqual([expect.stringMatching(/^(upper|lower) (left|right)$/), ""]);
    expect(sides.slice(0, 6)).toEqual([
      "upper right",
      "lower right",
      "upper left",
      "lower left",
      "upper left",
      "lower left",
    ]);
  });

  test("lines join their nodes, and each contour is named on itself", () => {
    const { all, placesOf } = over({
      triangles: Int32Array.of(0, 1, 2, 0, 2, 3),
      values: [0, 0],
      contours: [{ values: [0, 10, 10, 0], levels: [2, 6], labels: ["two", "six"], colour: "#111111", width: 1 }],
      lines: [{ ends: [1, 3], colour: "#333333", width: 9 }],
    });
    // Each is named where it crosses the diagonal, since its ends lie on the frame.
    expect(["two", "six"].flatMap(placesOf)).toEqual([near([330, 264]), near([990, 132])]);
    expect([all("moveTo")[4].args, all("lineTo")[4].args]).toEqual([
      [1650, 330],
      [expect.closeTo(0, 1), 0],
    ]);
    expect(
      all("stroke")
        .slice(0, 3)
        .map(({ strokeStyle, lineWidth }) => `${strokeStyle} ${lineWidth}`),
    ).toEqual(["#111111 1", "#111111 1", "#333333 9"]);
    expect([all("translate")[0].args, all("rect")[0].args, all("clip").length]).toEqual([
      [125, 100],
      [0, 0, 1650, 330],
      1,
    ]);
  });
});

test.each([
  [{ width: 1, height: 2 }, 0],
  [{ width: 30, height: 20 }, 1],
])("a canvas of %j is made white at its new size, and its pen is reset if that keeps it", (size, resets) => {
  const canvas = recorder(size);
  blank(canvas, 30, 20);
  expect([canvas.width, canvas.height, canvas.all("reset").length]).toEqual([30, 20, resets]);
  expect(canvas.all("fillRect")).toMatchObject([{ fillStyle: "#ffffff", args: [0, 0, 30, 20] }]);
});
