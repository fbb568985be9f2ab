import { expect, test } from "vitest";
import { dataArray, pvdFile, vtuGrid } from "../../src/formats/vtu.ts";

const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

test("a VTU grid has its points in three dimensions, and each array its length in bytes first", () => {
  const text = vtuGrid(reals(1, 2, 3, 4, 5, 7, 8, 6), integers(0, 1, 2, 2, 1, 3))(["<p/>"], ["<c/>"]);
  const arrayOf = (name, Type) => {
    const bytes = Buffer.from(new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(text)[1], "base64");
    expect(bytes.readUInt32LE()).toBe(bytes.length - 4);
    return [...new Type(Uint8Array.from(bytes.subarray(4)).buffer)];
  };
  expect(arrayOf("points", Float64Array)).toEqual([1, 2, 0, 3, 4, 0, 5, 7, 0, 8, 6, 0]);
  expect([arrayOf("offsets", Int32Array), arrayOf("types", Uint8Array)]).toEqual([
    [3, 6],
    [5, 5],
  ]);
  expect(text).toMatch(/Points="4" NumberOfCells="2".*"UInt8".*<PointData><p\/>.*<CellData><c\/>/s);
});

test("an array of a part of a buffer has that part alone, and a collection names each file with its time", () => {
  const array = dataArray("field", Float32Array.of(1, 2, 3).subarray(1), 2);
  const bytes = Buffer.from(/"Float32" Name="field" NumberOfComponents="2".*>(.*)</.exec(array)[1], "base64");
  expect([bytes.length, bytes.readFloatLE(4), bytes.readFloatLE(8)]).toEqual([12, 2, 3]);
  expect(pvdFile([{ time: 0.5, name: "a.vtu" }])).toContain(
    '<Collection>\n<DataSet timestep="0.5" file="a.vtu"/>\n</Collection>',
  );
});
