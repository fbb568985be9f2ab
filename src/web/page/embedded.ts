/** What the build and `fieldgrade open` have put into the page. */

import type { PackedProject } from "../page-file.js";

export interface Example extends PackedProject {
  title: string;
  about: string;
}

export const embeddedText = (id: string): string => document.getElementById(id)?.textContent ?? "null";

export const embedded = <T>(id: "project" | "examples" | "engine" | "viewer"): T => JSON.parse(embeddedText(id));

/** The page as it was read, before anything was drawn into it. */
export const pristinePage: string = `<!doctype html>\n${document.documentElement.outerHTML}`;
