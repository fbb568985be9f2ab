import { describe, expect, test } from "vitest";
import { packReals } from "../../../src/formats/run/fields.ts";
import { leveragePicture, meshPicture, regionsPicture } from "../../../src/report/content/device.ts";
import { devicePictures } from "../../../src/report/content/field-pictures.ts";
import { DrawingSheet } from "../../../src/report/content/sheet.ts";
import { near, rounded } from "../../support/reports.mjs";
import { fieldsWith, gridWith, headingsOf, infoWith, named } from "../made-up.mjs";

const info = infoWith({ quantities: { E: "field" }, labels: { quantities: { E: "Stress" }, variables: {} } });
const picturesOf = (...designs) =>
  devicePictures(
    info,
    designs.map((fields, d) => [`d${d}`, fields]),
    [],
  );
const centreOf = ({ view }) => view.map(([low, high]) => (low + high) / 2);

describe("a body of 50 mm by 10 mm in a room", () => {
  const room = (electrodes, ys = [0, 2, 12, 100]) =>
    gridWith([0, 100, 150, 170, 190, 300], ys, (i, j) => (i === 1 && j === 1 ? "body" : "air"), electrodes);
  const viewOf = (...given) => rounded(new DrawingSheet(room(...given), false).view.flat(), 5);

  test("is viewed with 12% of its length about it, as far as the room goes", () => {
    expect(viewOf()).toEqual([94, 156, 0, 18]);
  });

  test("takes a small conductor into the view, but no large one", () => {
    expect(viewOf({ fitting: [15, 16], plane: [16, 17] })).toEqual([94, 196, 0, 18]);
  });

  test("is not cropped to once it fills a tenth of the room", () => {
    expect([61, 63].map((top) => new DrawingSheet(room({}, [0, 2, top, 100]), false).isCropped)).toEqual([true, false]);
  });

  test("has its regions drawn whole and in detail, and its mesh in detail", () => {
    const [regions, mesh] = [regionsPicture, meshPicture].map((draw) => draw(room({ plane: [16, 17] })));
    expect(headingsOf([regions, mesh])).toEqual([
      "regions | Regions, electrodes and probes | x (mm) | y (mm)",
      "mesh | The mesh | x (mm) | y (mm)",
    ]);
    expect([...regions.panels, ...mesh.panels].map((panel) => [panel.label, ...rounded(centreOf(panel), 5)])).toEqual([
      ["whole", 150, 50],
      ["detail", 125, 9],
      [undefined, 125, 9],
    ]);
    const [sides, ...electrodes] = mesh.panels[0].lines;
    expect(new Set(sides.ends).size).toBe(24);
    expect(electrodes.map(({ ends, colour }) => `${ends} ${colour}`)).toEqual(["16,17 #0072b2"]);
    expect(new Set(regions.scale.legend.map(({ colour }) => colour)).size).toBe(3);
  });
});

describe("triple points", () => {
  const strips = (xs) => gridWith(xs, [0, 10], (i) => "ab"[i % 2], { ground: [...xs.keys()] });
  const layered = (electrodes) =>
    new DrawingSheet(
      gridWith([0, 1, 2, 3, 4], [0, 1, 2], (_, j) => "ab"[j], electrodes),
      false,
    );

  test("lie at the ends of a foil between two materials, and not along it", () => {
    expect([...layered({ foil: [6, 7, 8], ground: [0, 1] }).triplePoints.keys()]).toEqual([6, 8]);
  });

  test("of one conductor are not paired with another's, and one without a partner keeps its place", () => {
    const [before, after] = [layered({ a: [6, 7] }), layered({ a: [8, 9], b: [6, 7] })];
    expect([after.partnerOf(7, before), before.partnerOf(6, after)]).toEqual([near([3, 1]), near([1, 1])]);
  });

  test("are shown from left to right, four to a picture, and together if they are close", () => {
    // Each lies on a conductor of its own, listed from the right.
    const xs = [0, 10, 11, 20, 30, 40, 50, 100];
    const electrodes = Object.fromEntries([6, 5, 4, 3, 2, 1].map((node) => [`e${node}`, [node, node + 1]]));
    const pictures = picturesOf(gridWith(xs, [0, 10], (i) => "ab"[i % 2], electrodes)).filter(({ name }) =>
      name.startsWith("triple"),
    );
    expect(
      pictures.map(({ name, columns, panels }) => [
        name,
        columns,
        rounded(
          panels.map((panel) => centreOf(panel)[0]),
          4,
        ),
      ]),
    ).toEqual([
      ["triple-points-1", 4, [10.5, 20, 30, 40]],
      ["triple-points-2", 1, [50]],
    ]);
  });

  test("are followed from design to design, in views of a fiftieth of the whole", () => {
    const { panels, columns } = named(picturesOf(strips([0, 30, 100]), strips([0, 60, 100])), "triple-points-1");
    expect([columns, ...panels.map(({ label, view }) => [label, view[0]])]).toEqual([
      2,
      ["d0", near([30 - 1.016, 30 + 1.016], 1e-5)],
      ["d1", near([60 - 1.016, 60 + 1.016], 1e-5)],
    ]);
  });
});

describe("the pictures of a film on a core", () => {
  const peak = { name: "E", point: [0.02, 0.01], value: 2e6 };
  const coated = (thickness, changes) =>
    gridWith(
      [0, 100],
      [0, 20, 20 + thickness],
      (_, j) => ["core", "film"][j],
      { hv: [0, 2, 4] },
      { laws: [{ region: "film" }], peak, ...changes },
    );

  test("name what they show, and only those of a layer are not to scale", () => {
    const pictures = picturesOf(coated(1, { radial: 1, peaks: [{ ...coated(1), ...peak, radial: 1, reach: 1e-3 }] }));
    const field = "z (mm) | r (mm) | field strength (kV/mm)";
    expect(headingsOf(pictures)).toEqual([
      `field | Field strength and equipotentials | ${field}`,
      `layer-1 | The field in film | ${field}`,
      `peak-1 | The peak of Stress | ${field}`,
      `triple-points-1 | Triple points | ${field}`,
      "loss-density | Loss density | z (mm) | r (mm) | log σE² (W/m³)",
    ]);
    expect(pictures.map(({ trueShape }) => trueShape)).toEqual([true, false, true, true, true]);
    expect(pictures.map(({ scale }) => scale.whole === true)).toEqual([false, false, true, true, false]);
    const extrasOf = ({ panels: [{ marks, contours }] }) => `${marks.length} ${contours.length}`;
    expect(pictures.map(extrasOf)).toEqual(["1 1", "0 0", "1 1", "0 1", "0 0"]);
  });

  test("show the film alone if it is under a twentieth of the view, in bounds that hold it in all designs", () => {
    expect([4.7, 4.9].map((thickness) => named(picturesOf(coated(thickness)), "layer-1") !== undefined)).toEqual([
      true,
      false,
    ]);
    const [{ view, values }] = named(picturesOf(coated(1), coated(2)), "layer-1").panels;
    expect([view[1], rounded(values)]).toEqual([near([19.94, 22.06], 1e-5), Array(6).fill(2)]);
  });

  test("stand side by side unless they are wide, in a view that holds all designs", () => {
    const fieldOf = (thickness) => named(picturesOf(coated(1), coated(thickness)), "field");
    expect([34, 36].map((thickness) => fieldOf(thickness).columns)).toEqual([1, 2]);
    expect(fieldOf(36).panels[0].view[1]).toEqual(near([-0.8, 56.8], 1e-5));
  });
});

test("leverage is named for its quantity, and enlarged where it is largest in size", () => {
  const slopes = [1, 1, 2, 2, -3, -3, 1, 1].map((slope) => 1e4 * slope);
  const fields = gridWith(
    [0, 40, 50, 54, 100],
    [0, 1],
    () => "film",
    {},
    { leverage: { quantity: "E", values: packReals(slopes) } },
  );
  const [picture] = leveragePicture(info, fields);
  expect(headingsOf([picture])).toEqual([
    "leverage | Where the material matters to Stress | x (mm) | y (mm) | change (% per mm²)",
  ]);
  expect(picture.caption).toMatch(
    /^The change of Stress if σ were doubled in one mm².* In blue places, more conductivity lowers it\./,
  );
  expect([picture.scale.diverging, picture.trueShape]).toEqual([true, false]);
  expect(picture.panels.map(({ label, view }) => [label, view[0]])).toEqual([
    ["whole", near([0, 100], 1e-5)],
    ["where it matters most", near([50, 100], 1e-5)],
  ]);
  expect([leveragePicture(info, undefined), leveragePicture(info, fieldsWith())]).toEqual([[], []]);
});
