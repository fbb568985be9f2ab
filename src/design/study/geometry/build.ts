import type { Context } from "../context.js";
import { fromDrawing } from "./drawing.js";
import type { Geometry } from "./geometry.js";
import { fromMeshFile } from "./mesh-file.js";
import { fromScript } from "./script.js";
import { fromTemplate } from "./template.js";

export function buildGeometry(context: Context): Geometry | undefined {
  const place = context.root.at("geometry");
  const data = context.data.geometry;
  if (data && "curves" in data) return fromDrawing(context, data, place);
  if (!place.isSound) return undefined;
  if ("template" in data) return fromTemplate(data, place);
  return "geo" in data ? fromScript(context, data, place) : fromMeshFile(context, data, place);
}
