import { fileURLToPath } from "node:url";

/** This module runs from a bundle in dist/ or, under the tests, from its source. */
const ROOT = new URL(import.meta.url.endsWith(".ts") ? "../../" : "../", import.meta.url);

/** The path of a file that comes with fieldgrade, such as "dist/viewer.js". */
export const packageFile = (name: string): string => fileURLToPath(new URL(name, ROOT));
