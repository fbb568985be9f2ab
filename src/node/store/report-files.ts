import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { createCanvas } from "@napi-rs/canvas";
import { InputError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import type { AnyRun, StoredRun } from "../../formats/run/stored-run.js";
import type { Warn } from "../../formats/text.js";
import { sectionsOf, subtitleOf } from "../../report/content/index.js";
import { comparisonSections } from "../../report/content/several.js";
import type { Section } from "../../report/document.js";
import { drawChart } from "../../report/render/chart.js";
import { type Drawn, pageHtml } from "../../report/render/page.js";
import { drawPicture } from "../../report/render/picture.js";
import { encoded } from "../canvas.js";
import { writeViewed } from "../files.js";
import { packageFile } from "../package-files.js";
import { readRun } from "./read-run.js";
import { writeTables } from "./table-files.js";

/** Writes each chart and picture as PNG, and the page. Returns the page's path. */
async function writeDocument(
  folder: string,
  title: string,
  subtitle: string,
  sections: Section[],
  warn: Warn,
): Promise<string> {
  const drawn: Drawn = new Map();
  const figures = sections
    .flatMap(({ blocks }) => blocks)
    .filter((block) => block.kind === "chart" || block.kind === "picture");
  // One canvas is encoded on another thread while the other is drawn on. Each takes 9 MB, so they are used again.
  const painters = times(2, async () => {
    const canvas = createCanvas(1, 1);
    for (let figure = figures.shift(); figure; figure = figures.shift()) {
      const hover = figure.kind === "chart" ? drawChart(figure, canvas) : drawPicture(figure, canvas);
      const png = await encoded(canvas, figure.kind);
      if (hover && figure.kind === "picture") drawn.set(figure, { png, hover });
      writeViewed(join(folder, "charts", `${figure.name}.png`), png, warn);
    }
  });
  await Promise.all(painters);
  const viewer = readFileSync(packageFile("dist/viewer.js"), "utf8");
  return writeViewed(join(folder, "report.html"), pageHtml(title, subtitle, sections, drawn, viewer), warn);
}

/** Draws a stored run into its own folder. */
export function writeReport(run: AnyRun, warn: Warn = console.error): Promise<string> {
  writeTables(run, warn);
  return writeDocument(run.folder, run.info.title, subtitleOf(run), sectionsOf(run), warn);
}

export function writeComparison(folders: string[], out: string): Promise<string> {
  const runs = folders.map((folder, i): [string, StoredRun] => {
    const run = readRun(folder);
    if (!run.result)
      throw new InputError(
        `${folder}: this run ${run.runaway ? "ended in thermal runaway, so it cannot be compared. Leave it out" : "has not ended, so it cannot be compared. Resume it first"}.`,
      );
    return [`${i + 1}: ${basename(resolve(folder))}`, run as StoredRun];
  });
  return writeDocument(out, "Comparison of runs", "fieldgrade report", comparisonSections(runs), console.error);
}
