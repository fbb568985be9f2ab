// Puts the workbench together: its script, the engine for its workers, the report's script and the examples, in one file.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "yaml";
import { importSource } from "./import-source.mjs";

const EXAMPLES = {
  "joint.yaml": "The grading layer's law and shape, under three limits",
  "drawings/termination.yaml": "A drawing with a grading tube, under an impulse",
  "drawings/stress-cone.yaml": "A free-form contour",
  "drawings/bushing.yaml": "Twenty floating foils, kept in order",
  "drawings/corona-ring.yaml": "Open air, and the margin against a discharge",
  "drawings/spacer.yaml": "A nonlinear coating in SF6",
  "drawings/barriers.yaml": "A formula for the strength of oil ducts",
  "stator-bar.yaml": "A grading tape at 50 Hz",
  "joint-cases.yaml": "DC and impulses, hot and cold",
  "joint-type-test.yaml": "Heating, and a margin against runaway",
  "joint-graded.yaml": "A layer whose law changes along it",
  "joint-reversal.yaml": "Time steps that choose themselves",
  "joint-weighted.yaml": "An objective of several terms",
  "joint-tolerances.yaml": "Manufacturing scatter, for the command line",
  "termination.yaml": "A mesh from Gmsh, with shapes that move",
};

/** Users send the page on, so it carries the licences of the packages in it. */
export async function workbenchPage({ page, engine, viewer, licences }) {
  const { dataElement, packProject } = await importSource("src/web/page-file.ts");
  const examples = Object.entries(EXAMPLES).map(([name, about]) => {
    const path = join("studies", name);
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    const { title, geometry } = parse(text);
    const files = new Map(geometry.mesh ? [[geometry.mesh, readFileSync(join(dirname(path), geometry.mesh))]] : []);
    return { ...packProject({ name: basename(name), text, files }), title, about };
  });
  if (/<!--|<\/script/i.test(page.script)) throw new Error("The page's script has a text that would end its element.");
  // Only this very script may run, and nothing may be fetched or sent.
  const hash = createHash("sha256").update(page.script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>fieldgrade workbench</title>
<style>${page.style}</style>
<body>
<div id="app"></div>
<noscript>The workbench needs JavaScript. Save this file, and open it in a browser.</noscript>
${Object.entries({ project: null, examples, engine, viewer, licences })
  .map(([id, data]) => dataElement(id, data))
  .join("\n")}
<script>${page.script}</script>
</body>
</html>
`;
}
