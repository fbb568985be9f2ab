import { expect, test } from "vitest";
import { readDxf } from "../../../src/formats/dxf/read.ts";
import { arcOn, blockOf, circleOn, dxfText, insertOn, lineOn, loopOn, record } from "../../support/dxf.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const { PI, SQRT1_2, SQRT2 } = Math;
const BELOW = [210, 0, 220, 0, 230, -1];
const read = (entities, rest) => readDxf("a.dxf", Buffer.from(dxfText(entities, rest)));
/** The start, middle and end of each curve. */
const pointsOf = ({ curves }) => curves.map(({ curve }) => [0, 0.5, 1].flatMap(curve));
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 9)));
const splineOf = (degree, knots, points) =>
  record(
    "SPLINE",
    71,
    degree,
    ...knots.flatMap((knot) => [40, knot]),
    ...points.flatMap(([x, y, weight]) => [10, x, 20, y, ...(weight ? [41, weight] : [])]),
  );

test.each([
  ["an arc through 0°", arcOn("0", [1, 0], 2, 270, 90), [[1, -2, 3, 0, 1, 2]]],
  ["an arc drawn from below", arcOn("0", [1, 0], 2, 270, 90, ...BELOW), [[-1, -2, -3, 0, -1, 2]]],
  ["a line, whose normal changes nothing", lineOn("0", [1, 0], ["3,5", 2], ...BELOW), [[1, 0, 2.25, 1, 3.5, 2]]],
  [
    "bulges to either side",
    loopOn("0", [
      [0, 0, 1],
      [2, 0, -0.5],
    ]),
    [
      [0, 0, 1, -1, 2, 0],
      [2, 0, 1, -0.5, 0, 0],
    ],
  ],
  [
    "a polyline drawn from below",
    loopOn(
      "0",
      [
        [0, 0, 1],
        [2, 0],
      ],
      ...BELOW,
    ),
    [
      [0, 0, -1, -1, -2, 0],
      [-2, 0, -1, 0, 0, 0],
    ],
  ],
  [
    "a smoothed polyline, without its frame",
    [...record("POLYLINE", 70, 4), ...[8, 16, 8].flatMap((flag, k) => record("VERTEX", 10, k, 20, k * k, 70, flag))],
    [[0, 0, 1, 2, 2, 4]],
  ],
  ["half an ellipse", record("ELLIPSE", 10, 1, 20, 1, 11, 0, 21, 4, 40, 0.5, 41, 0, 42, PI), [[1, 5, -1, 1, 1, -3]]],
  [
    "that drawn from below",
    record("ELLIPSE", 10, 1, 20, 1, 11, 0, 21, 4, 40, 0.5, 41, 0, 42, PI, ...BELOW),
    [[1, 5, 3, 1, 1, -3]],
  ],
  [
    "a spline with weights",
    splineOf(
      2,
      [0, 0, 0, 1, 1, 1],
      [
        [2, 0, 1],
        [2, 2, SQRT1_2],
        [0, 2, 1],
      ],
    ),
    [[2, 0, SQRT2, SQRT2, 0, 2]],
  ],
  [
    "a spline that is not clamped",
    splineOf(
      2,
      [0, 1, 2, 3, 4, 5],
      [
        [0, 0],
        [2, 4],
        [4, 0],
      ],
    ),
    [[1, 2, 2, 3, 3, 2]],
  ],
  [
    "a spline with a corner",
    splineOf(
      1,
      [0, 0, 1, 2, 2],
      [
        [0, 0],
        [2, 0],
        [2, 2],
      ],
    ),
    [
      [0, 0, 1, 0, 2, 0],
      [2, 0, 2, 1, 2, 2],
    ],
  ],
  [
    "fit points with directions",
    record("SPLINE", 12, 0, 22, 3, 13, 0, 23, -1, 11, 0, 21, 0, 11, 4, 21, 0),
    [[0, 0, 2, 1, 4, 0]],
  ],
])("%s is where CAD draws it", (_, entity, points) => {
  expect(pointsOf(read([entity]))).toEqual(near(points));
});

test("fit points alone give the natural cubic, with a word", () => {
  const { curves, notes } = read([record("SPLINE", 11, 0, 21, 0, 11, 1, 21, 1, 11, 2, 21, 0)]);
  expect([curves[0].curve(0.25)]).toEqual(near([[0.5, 11 / 16]]));
  expect(notes).toEqual([expect.stringMatching(/only fit points/)]);
});

test("blocks are shifted from their base, scaled, repeated, turned and mirrored, and lend their layer", () => {
  const blocks = [
    blockOf("Pin", [1, 1], lineOn("0", [1, 1], [2, 3]), lineOn("own", [1, 1], [2, 1])),
    blockOf("row", [0, 0], insertOn("0", "PIN", [10, 0], 41, 2, 42, -1, 50, 90, 70, 2, 44, 5)),
  ];
  const drawing = read([insertOn("hv", "row", [100, 0], ...BELOW)], { blocks });
  expect(drawing.curves.map(({ layer }) => layer)).toEqual(["hv", "own", "hv", "own"]);
  expect(pointsOf(drawing)).toEqual(
    near(
      [0, 5].flatMap((y) => [
        [-110, y, -111, y + 1, -112, y + 2],
        [-110, y, -110, y + 1, -110, y + 2],
      ]),
    ),
  );
});

test("all that is not a visible curve of the model is counted", () => {
  const layers = [
    record("LAYER", 2, "Off", 62, -7),
    record("LAYER", 2, "iced", 70, 1),
    record("LAYER", 2, "mid", 6, "CENTER2"),
  ];
  const { curves, notes } = read(
    [
      ...["TEXT", "MTEXT", "DIMENSION", "HATCH", "REGION"].map((type) => record(type)),
      ...["OFF", "iced", "mid"].map((layer) => circleOn(layer, [0, 0], 1)),
      circleOn("0", [0, 0], 1, 67, 1),
      circleOn("0", [0, 0], 1, 60, 1),
      lineOn("off", [0, 0], [1, 0]),
      lineOn("mid", [0, 0], [1, 0], 6, "Continuous", 30, 0, 31, 5),
      loopOn(
        "MID",
        [
          [0, 0],
          [1, 0],
        ],
        6,
        "Continuous",
        43,
        0.5,
      ),
    ],
    { layers },
  );
  expect(curves.map(({ layer }) => layer)).toEqual(["mid", "mid", "mid"]);
  expect(notes).toEqual([
    'Left out: text (2), dimensions (1), hatching and fills (1), the hidden layer "Off" (2), the hidden layer "iced" (1), curves drawn as centre lines (1), the paper space (1), invisible entities (1).',
    expect.stringMatching(/^Not read: REGION \(1\)\. .*explode/),
    expect.stringMatching(/rise out of the x–y plane.*\(1\)/),
    expect.stringMatching(/with a width.*\(1\)/),
  ]);
});

test("a layer's name is read in the file's code page, as UTF-8, or from its escapes", () => {
  const layerIn = (name, encoding) => {
    const text = dxfText([circleOn(name, [0, 0], 1)], { header: [9, "$DWGCODEPAGE", 3, "ANSI_936"] });
    return readDxf("a.dxf", Buffer.from(text.replaceAll("\n", "\r\n"), encoding)).curves[0].layer;
  };
  expect([layerIn("\xb8\xdf\xd1\xb9", "latin1"), layerIn("高压", "utf8"), layerIn("\\U+9AD8\\U+538b")]).toEqual(
    Array(3).fill("高压"),
  );
});

test.each([1, 2])("a binary file with codes of %d bytes is read, and refused when it is cut off", (width) => {
  const items = dxfText([circleOn("hv", [1, 2], 3)])
    .trimEnd()
    .split("\n");
  const chunks = items.map((item, k) => {
    if (k % 2 === 0) return Buffer.from(Uint16Array.of(item).buffer, 0, width);
    const code = Number(items[k - 1]);
    return code < 10
      ? Buffer.from(`${item}\0`)
      : Buffer.from((code === 70 ? Int16Array : Float64Array).of(item).buffer);
  });
  const bytes = Buffer.concat([Buffer.from("AutoCAD Binary DXF\r\n\x1a\0"), ...chunks]);
  const drawing = readDxf("a.dxf", bytes);
  expect([drawing.unitCode, drawing.curves[0].layer, pointsOf(drawing)]).toEqual([
    4,
    "hv",
    near([[4, 2, -2, 2, 4, 2]]),
  ]);
  expect(refusalOf(() => readDxf("a.dxf", bytes.subarray(0, -20)))).toMatch(/cut off/);
});

test("a header that ends twice keeps its unit", () => {
  expect(read([], { header: [0, "ENDSEC", 9, "$INSUNITS", 70, 5] }).unitCode).toBe(5);
});

const chain = (depth, copies) =>
  Array.from({ length: depth }, (_, k) =>
    blockOf(
      `b${k}`,
      [0, 0],
      ...Array(copies).fill(k + 1 < depth ? insertOn("0", `b${k + 1}`, [0, 0]) : record("POINT")),
    ),
  );
const whole = dxfText([lineOn("0", [0, 0], [1, 1])]);
const withBlocks = (blocks, ...more) => dxfText([insertOn("0", "b0", [0, 0], ...more)], { blocks });

test.each([
  ["AC1032\0\0\0", /a.dxf: this is a DWG file. Save it as DXF/],
  ["time,voltage\n0,1\n", /a.dxf: this is not a DXF file/],
  [whole.slice(0, -20), /a.dxf: it is cut off/],
  [whole.replace("8\n0\n", "8\n"), /a.dxf:\d+: ".*" stands where a group code should|outside the order/],
  [whole.replace("21\n1", "21\n1.#INF"), /a.dxf:28: this LINE has "1.#INF" under the code 21/],
  [whole.replace("21\n1\n", ""), /this LINE lacks the code 21/],
  [dxfText([circleOn("0", [0, 0], 1, 220, 1, 230, 0)]), /CIRCLE is tilted out of the x–y plane/],
  [
    dxfText([
      loopOn(
        "0",
        [
          [0, 0],
          [1, 0],
        ],
        10,
        1,
        20,
        1,
      ),
    ]),
    /announces 2 vertices and has 3/,
  ],
  [
    dxfText([
      splineOf(
        2,
        [0, 0, 1, 1],
        [
          [0, 0],
          [1, 1],
          [2, 0],
        ],
      ),
    ]),
    /knots that do not suit/,
  ],
  [withBlocks([]), /names the block "b0", which the file does not hold/],
  [withBlocks([record("BLOCK", 2, "b0", 70, 4)]), /refers to "b0" in another file. Bind/],
  [withBlocks([blockOf("b0", [0, 0], insertOn("0", "b0", [1, 0]))]), /puts the block "b0" inside itself/],
  [withBlocks(chain(33, 1)), /more than 32 deep/],
  [withBlocks([blockOf("b0", [0, 0])], 70, 30000, 71, 30000), /past 200000 entities/],
  [withBlocks([blockOf("b0", [0, 0], circleOn("0", [0, 0], 1))], 70, 10001), /past 10000 curves/],
])("a faulty file is refused with its cause (%#)", (text, message) => {
  expect(refusalOf(() => readDxf("a.dxf", Buffer.from(text)))).toMatch(message);
});

test("blocks that multiply each other are refused, and those at the limit of depth are read", { tags: "slow" }, () => {
  expect(refusalOf(() => readDxf("a.dxf", Buffer.from(withBlocks(chain(30, 9)))))).toMatch(/past 200000 entities/);
  expect(readDxf("a.dxf", Buffer.from(withBlocks(chain(32, 1)))).notes[0]).toMatch(/points.*\(1\)/);
});
