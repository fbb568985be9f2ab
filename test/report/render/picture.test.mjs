import { createCanvas } from "@napi-rs/canvas";
import { expect, test } from "vitest";
import { axisFor } from "../../../src/report/content/wording.ts";
import { drawPicture } from "../../../src/report/render/picture.ts";

test("a single line of no length is drawn as a dot, as a sweep marks a point that breaks a limit", () => {
  const panel = {
    xy: Float64Array.of(0, 0, 1, 0, 0, 1, 0.7, 0.7),
    triangles: Int32Array.of(0, 1, 2),
    values: [0],
    view: [
      [0, 1],
      [0, 1],
    ],
    lines: [{ ends: [3, 3], colour: "#ff00ff", width: 12 }],
  };
  const canvas = createCanvas(1, 1);
  const scale = { legend: [{ label: "a", colour: "#cccccc" }] };
  drawPicture({ title: "", x: { label: "" }, y: { label: "" }, panels: [panel], columns: 1, scale }, canvas);
  const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  expect(pixels.filter((pixel) => pixel === 0xffff00ff).length).toBeGreaterThan(60);
});

test("an axis is logarithmic over many decades, but not down to a zero that rounding has missed", () => {
  expect([1, 1e-9, 1e-23, 0].map((least) => axisFor("P", "power", [least, 10], true).log)).toEqual([
    false,
    true,
    false,
    false,
  ]);
});
