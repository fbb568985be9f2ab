import { expect, test } from "vitest";
import { materialTriangles } from "../../../src/design/fields/device-drawing.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { scratch } from "../../support/files.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";

const files = scratch();
const plain = { conductivity: 1, relativePermittivity: 2 };
const TEXT = layers({ across: 1, regionOf: (_, v) => (v < 0.25 ? "a" : v < 0.75 ? "b" : "c") });
const regionsIn = (text) => {
  const study = loadStudy(files.study(layersStudy(files.mesh(text), { materials: { a: plain, b: plain, c: plain } })));
  return [...materialTriangles(study.cases[""].device).regionOf];
};

test("each triangle of three regions is given to its own", () => {
  expect(regionsIn(TEXT)).toEqual([0, 0, 1, 1, 1, 1, 2, 2]);
});

test("also if Gmsh has marked a surface as reversed, by a negative tag", () => {
  const reversed = TEXT.replace(/^(\d+ 2 2) (\d+)(?= \d+ \d+ \d+ \d+$)/gm, "$1 -$2");
  expect(reversed).not.toBe(TEXT);
  expect(regionsIn(reversed)).toEqual([0, 0, 1, 1, 1, 1, 2, 2]);
});
