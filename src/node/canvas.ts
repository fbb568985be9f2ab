import { createRequire } from "node:module";
import { type Canvas, GlobalFonts, PngFilter } from "@napi-rs/canvas";
import { FONT } from "../report/render/canvas.js";

// A bare machine has no fonts, and would draw no labels.
GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), FONT);

/**
 * Flat colours compress better without filters, and in a third of the time. A picture goes into the page, which is sent
 * around. A chart's file does not, so it may be half as large again for a third of that time.
 */
export const encoded = (canvas: Canvas, kind: "chart" | "picture"): Promise<Buffer> =>
  canvas.encode("png", { filters: PngFilter.None, compressionLevel: kind === "chart" ? 3 : 6 });
