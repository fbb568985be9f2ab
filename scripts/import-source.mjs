import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

export const REQUIRE_SHIM =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/** Imports the exports of some TypeScript modules, which Node 20 cannot do by itself. */
export async function importSource(...paths) {
  // Inside node_modules, so that packages with native code or fonts are found from it.
  const folder = mkdtempSync("node_modules/.source-");
  const outfile = join(folder, "module.mjs");
  const contents = paths.map((path) => `export * from "./${path}";`).join("\n");
  try {
    await build({
      stdin: { contents, resolveDir: "." },
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      external: ["@napi-rs/canvas", "piscina"],
      banner: { js: REQUIRE_SHIM },
    });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
