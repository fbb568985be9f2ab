/** How studies are kept inside the workbench's HTML file. */

import { deflateSync, inflateSync } from "fflate";
import { fromBase64, toBase64 } from "../base/bytes.js";
import type { Project } from "./project.js";

/** A project as JSON, with its files deflated. Pages that users have saved hold this, so it must stay readable. */
export interface PackedProject {
  name: string;
  text: string;
  files: [name: string, base64: string][];
}

export const packProject = ({ name, text, files }: Project): PackedProject => ({
  name,
  text,
  files: [...files].map(([own, bytes]) => [own, toBase64(deflateSync(bytes))]),
});

export const unpackProject = ({ name, text, files }: PackedProject): Project => ({
  name,
  text,
  files: new Map(files.map(([own, base64]) => [own, inflateSync(fromBase64(base64))])),
});

const opening = (id: string): string => `<script type="application/json" id="${id}">`;

/** Data that a browser does not run, and that cannot end its element whatever it holds. */
export const dataElement = (id: string, data: unknown): string =>
  `${opening(id)}${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;

/** Where a page has its project's JSON. It comes before any script, whose text could look the same. */
function projectSpanIn(page: string): [from: number, to: number] | undefined {
  const start = page.indexOf(opening("project"));
  return start < 0 ? undefined : [start, page.indexOf("</script>", start) + "</script>".length];
}

export const isWorkbenchPage = (page: string): boolean => projectSpanIn(page) !== undefined;

/** A workbench page with this project in place of the one that it has. */
export function pageWith(page: string, project: PackedProject | null): string {
  const [from, to] = projectSpanIn(page) as [number, number];
  return page.slice(0, from) + dataElement("project", project) + page.slice(to);
}
