import { createCanvas } from "@napi-rs/canvas";
import { expect, test } from "vitest";
import { drawChart } from "../../../src/report/render/chart.ts";

test("a chart's curve runs across its whole picture", () => {
  const canvas = createCanvas(1, 1);
  const series = [{ label: "a", x: [0, 1], y: [1, 0] }];
  drawChart({ title: "Fall", x: { label: "t" }, y: { label: "U" }, series }, canvas);
  const { data } = canvas.getContext("2d").getImageData(1500, 900, 300, 300);
  const isBlue = (_, k) => k % 4 === 0 && data[k] === 0x00 && data[k + 1] === 0x72 && data[k + 2] === 0xb2;
  expect([canvas.width, canvas.height, data.some(isBlue)]).toEqual([1800, 1200, true]);
});
