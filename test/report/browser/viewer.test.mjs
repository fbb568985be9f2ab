// The page's script on a made-up page. test/system runs it in a browser.
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import * as config from "../../../src/report/render/chart-config.ts";

function element(own = {}) {
  const listeners = {};
  return Object.assign(own, {
    addEventListener: (name, listener) => Object.assign(listeners, { [name]: listener }),
    fire: (name, event) => listeners[name](event),
  });
}
const figure = (data, parts, fold) => ({
  closest: () => (fold && !fold.open ? fold : null),
  querySelector: (tag) => (tag === "script" ? { textContent: JSON.stringify(data) } : parts[tag]),
});

const [slider, output, tip, details] = [
  element({ valueAsNumber: 1 }),
  {},
  { style: {}, offsetWidth: 100 },
  element({ open: false }),
];
const made = [];
const charts = [];
const chart = {
  title: "",
  x: { label: "" },
  y: { label: "" },
  series: [{ label: "a", x: [1, 2], y: [0, 0] }],
  frames: [
    { label: "early", y: [3, 4] },
    { label: "late", y: [5, 6] },
  ],
};

// Each picture is shown at half its size.
const SCALES = {
  clipped: { label: "E", range: [2, 10], clipped: true },
  logarithmic: { label: "E", range: [0, 2], log: true },
  legend: { names: ["a", "b", "c", "d", "e"] },
};
const images = Object.fromEntries(
  Object.keys(SCALES).map((name) => [name, element({ naturalWidth: 800, clientWidth: 400 })]),
);
const COLOURS = [0x010203, 0x030201, 0x020103, 0x000001, 0x010000];
const hover = {
  frames: [
    {
      left: 100,
      top: 40,
      width: 400,
      height: 200,
      view: [
        [10, 30],
        [0, 4],
      ],
    },
  ],
  x: { label: "x" },
  y: { label: "y", log: true },
  colours: COLOURS,
};
let colourAt;
const pen = {
  drawImage() {},
  getImageData: (x, y) => ({ data: [16, 8, 0].map((shift) => (colourAt(x, y) >> shift) & 255) }),
};

beforeAll(async () => {
  class Chart {
    static defaults = {};
    constructor(_, { data }) {
      this.data = data;
      made.push(this);
    }
    resize(...size) {
      this.size = size;
    }
    update() {
      charts.push(structuredClone(this.data.datasets[0]));
    }
  }
  const found = {
    ".chart": [figure({ ...chart, frames: undefined }, {}, details), figure(chart, { input: slider, output })],
    ".picture": Object.entries(SCALES).map(([name, scale]) => figure({ ...hover, scale }, { img: images[name] })),
    details: [details],
    a: [],
  };
  vi.spyOn(config, "ChartJs", "get").mockReturnValue(Chart);
  vi.stubGlobal("window", element({ devicePixelRatio: 1, innerWidth: 1000, location: { hash: "" } }));
  vi.stubGlobal("document", {
    querySelectorAll: (selector) => found[selector],
    querySelector: () => tip,
    getElementById: () => null,
    createElement: () => ({ getContext: () => pen }),
  });
  await import("../../../src/report/browser/viewer.ts");
});
afterAll(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function pointAt(name, colours, [x, y] = [200, 90], clientX = 50) {
  colourAt = colours;
  images[name].fire("pointermove", { offsetX: x / 2, offsetY: y / 2, clientX, clientY: 70 });
  return tip.hidden ? undefined : tip.textContent;
}

test("a slider shows its frame at once, and again whenever it moves", () => {
  slider.valueAsNumber = 0;
  slider.fire("input");
  expect(charts.map(({ label, data }) => `${label} ${data.map(({ x, y }) => `${x}:${y}`)}`)).toEqual([
    "late 1:5,2:6",
    "early 1:3,2:4",
  ]);
  expect(output.textContent).toBe("early");
});

test.each([
  ["clipped", 0, "E ≤ 2"],
  ["clipped", 1, "E ≈ 4"],
  ["clipped", 4, "E ≥ 10"],
  ["logarithmic", 0, "E ≈ 1"],
  ["logarithmic", 1, "E ≈ 3.16"],
  ["logarithmic", 4, "E ≈ 100"],
  ["legend", 2, "c"],
])("on a %s scale the shade %d reads %s, a quarter across and three quarters up", (name, shade, words) => {
  expect(pointAt(name, () => COLOURS[shade])).toBe(`${words}\nx: 15\ny: 1000`);
});

test("a contour line is read from beside it, and nothing is read off the colours or the frames", () => {
  expect(pointAt("legend", (x) => (x < 200 ? COLOURS[0] : 0xffffff))).toMatch(/^a\n/);
  expect(pointAt("legend", () => 0xffffff)).toBeUndefined();
  for (const place of [
    [99, 90],
    [500, 90],
    [200, 39],
    [200, 240],
  ])
    expect(pointAt("legend", () => COLOURS[0], place)).toBeUndefined();
});

test("the tip follows the pointer, stays in the window, and goes when the pointer leaves", () => {
  const placeAt = (clientX) => pointAt("legend", () => COLOURS[0], undefined, clientX) && { ...tip.style };
  expect([50, 990].map(placeAt)).toEqual(["64px", "880px"].map((left) => ({ left, top: "84px" })));
  images.legend.fire("pointerleave");
  expect(tip.hidden).toBe(true);
});

test("what is folded opens and is drawn for printing, once, and folds again afterwards", () => {
  expect(made).toHaveLength(1);
  window.fire("beforeprint");
  details.fire("toggle");
  expect([details.open, made.map(({ size }) => size)]).toEqual([true, Array(2).fill([520, 350])]);
  window.fire("afterprint");
  expect([details.open, made.map(({ size }) => size)]).toEqual([false, [[], []]]);
});
