/** Node registers DejaVu Sans under this name. */
export const FONT = "fieldgrade-sans";

/** All that drawing needs of a canvas, be it a browser's or Node's. */
export interface AnyCanvas {
  width: number;
  height: number;
  getContext(kind: "2d"): unknown;
}

/** Sizes and clears a canvas. Keeping its size keeps its memory. */
export function blank(canvas: AnyCanvas, width: number, height: number): CanvasRenderingContext2D {
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  else pen.reset();
  pen.fillStyle = "#ffffff";
  pen.fillRect(0, 0, width, height);
  return pen;
}
