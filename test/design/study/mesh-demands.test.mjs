import { expect, test } from "vitest";
import { Coordinates } from "../../../src/design/study/geometry/coordinates.ts";
import { demandsOf } from "../../../src/design/study/geometry/demands.ts";
import { Measures } from "../../../src/design/study/geometry/dimensions.ts";
import { Place } from "../../../src/design/study/schema/place.ts";

test("the finest demand on a curve or a region counts, and any law but a thermal one makes a region nonlinear", () => {
  const data = {
    materials: {
      hot: { conductivity: 1, thermal: { law: "arrhenius" } },
      graded: { conductivity: { law: "fgm" }, permittivity: 1 },
    },
    quantities: [
      ...[3, 1, 2].map((size) => ({ type: "maxField", curve: "c", window: size, region: "r", radius: 10 * size })),
      { type: "meanField", from: [1, 1], to: [7, "2 * h"] },
    ],
  };
  const coordinates = new Coordinates(Measures.ofLengths({ h: 1 }, 1e-3));
  expect(
    demandsOf({ data, root: new Place() }, { symmetry: {}, coordinates, dimensions: { h: 4.5 } }, 1),
  ).toMatchObject({
    nonlinear: ["graded"],
    windows: { c: 1 },
    discs: { r: 10 },
    spots: [
      { point: [1, 1], size: 1.25 },
      { point: [7, 9], size: 1.25 },
    ],
  });
});

test("a drawing takes lengths in its own unit, and angles and numbers as they are", () => {
  const measures = new Measures({ w: "2 cm", a: "180 deg", n: 3, derived: "2*w" }, 1e-3, new Place());
  expect(measures.inUnit(measures.values)).toEqual({ w: 20, a: expect.closeTo(Math.PI, 12), n: 3 });
});
