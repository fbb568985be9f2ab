import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { CASES, scratch } from "../support/files.mjs";
import { layers, layersStudy } from "../support/meshes.mjs";
import { near } from "../support/reports.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../support/values.mjs";

const files = scratch();
const solvedOn = (text, changes) => solve(files.study(layersStudy(files.mesh(text), changes)), { set: NO_ESTIMATE });

test.each(["2.2", "2.2-binary", "4.1-binary"])(
  "a mesh in format %s gives the values that it does in 4.1",
  async (format) => {
    const valuesOn = async (mesh) =>
      Object.values(await quantitiesOf(`${CASES}/resistor.yaml`, { "geometry.mesh": mesh, "time.steps": 4 }));
    expect(await valuesOn(`resistor-${format}.msh`)).toEqual(near(await valuesOn("resistor.msh"), 1e-9));
  },
);

/** The two layers as a file of format 2.2, with more nodes, and with these elements for the upper one. */
const withUpper = (nodes, ...upper) => {
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  const numbered = (lines) => lines.map((line, k) => `${k + 1} ${line}`);
  return [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n",
    section("PhysicalNames", ['1 1 "bottom"', '1 2 "top"', '2 3 "lower"', '2 4 "upper"']),
    section("Nodes", numbered(["0 0", "1 0", "0 0.5", "1 0.5", "0 1", "1 1", ...nodes].map((xy) => `${xy} 0`))),
    section("Elements", numbered(["1 2 1 1 1 2", "1 2 2 2 5 6", "3 2 3 3 1 2 4 3", ...upper])),
  ].join("");
};

test.each([
  ["a concave quadrangle", withUpper(["0.5 0.6"], "3 2 4 4 3 7 6 5", "3 2 4 4 3 4 6 7")],
  ["one that is numbered from another corner", withUpper(["0.5 0.6"], "3 2 4 4 7 6 5 3", "3 2 4 4 4 6 7 3")],
  [
    "triangles of second order",
    withUpper(["0.5 0.5", "1 0.75", "0.5 0.75"], "9 2 4 4 3 4 6 7 8 9", "2 2 4 4 3 6 5"),
    /higher-order elements are reduced/,
  ],
  [
    "a surface in no group",
    withUpper(["2 0.7"], "3 2 4 4 3 4 6 5", "2 2 0 5 4 7 6"),
    /surfaces that are in no physical group are left out/,
  ],
  ["periodic curves", `${layers()}$Periodic\n0\n$EndPeriodic\n`, /periodic curves are not joined/],
])("the layers with %s have their power", async (_, text, ...warned) => {
  const { quantities, warnings } = await solvedOn(text);
  expect([quantities.power, warnings]).toEqual([near(96), warned.map((words) => expect.stringMatching(words))]);
});

test.each([
  ["partitions", `${layers()}$PartitionedEntities\n0\n$EndPartitionedEntities\n`, /Save it without partitions/],
  ["format 3", layers().replace("2.2 0 8", "3 0 8"), /format 3 is not supported/],
  ["no elements", layers().split("$Elements")[0], /cut off/],
])("a mesh with %s is refused", async (_, text, message) => {
  await expect(solvedOn(text)).rejects.toThrow(message);
});

test.each([
  ["y", (u, v) => [u - 0.5, v], /negative radius \(x < 0\).*set geometry.axis: x/],
  ["x", (u, v) => [u, v - 0.5], /negative radius \(y < 0\).*set geometry.axis: y/],
])("a mesh on both sides of its %s axis is refused", async (axis, place, message) => {
  const geometry = { mesh: files.mesh(layers({ place })), unit: "m", symmetry: "axisymmetric", axis };
  await expect(solvedOn("", { geometry })).rejects.toThrow(message);
});
