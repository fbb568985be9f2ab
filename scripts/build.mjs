// Builds dist/: the kernels, the bundled command, the library, the report's script, the workbench, the types and the JSON Schema.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { bundleForBrowser } from "./bundle-for-browser.mjs";
import { importSource, REQUIRE_SHIM } from "./import-source.mjs";
import { workbenchPage } from "./workbench-page.mjs";
import "./build-kernels.mjs";

rmSync("dist", { recursive: true, force: true });

// The types take as long as all the rest, so they are written meanwhile.
const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const typeFlags = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--rootDir", "src", "--outDir", "dist/types"];
const typesWritten = once(spawn(process.execPath, [compiler, ...typeFlags], { stdio: "inherit" }), "exit");

// One bundle starts several times faster than hundreds of files, and fmin cannot be imported any other way.
const bundling = {
  bundle: true,
  platform: "node",
  target: "node20",
  // Less text is parsed sooner. Names are kept, so a stack trace can still be read.
  minifyWhitespace: true,
  lineLimit: 200,
  external: ["@napi-rs/canvas", "piscina"],
  metafile: true,
};
const library = await build({
  ...bundling,
  entryPoints: {
    index: "src/index.ts",
    command: "src/node/cli/main.ts",
    "thread-entry": "src/node/executors/thread-entry.ts",
    "process-entry": "src/node/executors/process-entry.ts",
  },
  outdir: "dist",
  splitting: true,
  format: "esm",
  banner: { js: REQUIRE_SHIM },
});
await build({ entryPoints: ["src/node/cli/launch.ts"], outfile: "dist/cli.js", format: "esm" });
chmodSync("dist/cli.js", 0o755);

const inBrowser = await Promise.all(
  ["report/browser/viewer.ts", "web/page/main.tsx", "web/worker/entry.ts"].map((entry) =>
    bundleForBrowser(`src/${entry}`),
  ),
);

function licencesOf(bundles) {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const bundled = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...bundled].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
    return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
  });
  return notices.join(`\n${"-".repeat(80)}\n`);
}
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licencesOf([library, ...inBrowser]));

const [{ script: viewer }, page, { script: engine }] = inBrowser;
const licences = [readFileSync("LICENSE", "utf8"), licencesOf(inBrowser)];
writeFileSync("dist/viewer.js", viewer);
writeFileSync("dist/workbench.html", await workbenchPage({ page, engine, viewer, licences }));

const { studyJsonSchema } = await importSource("src/design/study/schema/definition.ts");
writeFileSync("dist/study.schema.json", `${JSON.stringify(studyJsonSchema(), null, 1)}\n`);

const [status] = await typesWritten;
if (status !== 0) process.exit(1);
