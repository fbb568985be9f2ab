// Compiles the AssemblyScript kernels and the laws into a TypeScript module, so that no file has to be found at run time.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { importSource } from "./import-source.mjs";
import { kernelsOf } from "./law-kernels.mjs";

const { laws } = await importSource("src/materials/laws.ts");
const formulas = Object.entries(laws)
  .filter(([, law]) => law.at)
  .map(([name, { settings, at }]) => ({ name, ...kernelsOf(name, Object.keys(settings), at) }));
const LAWS = "src/kernels/wasm/laws.ts";
const lawsSource = ['import { exp, log } from "./lanes";', ...formulas.map(({ source }) => source)].join("\n");

let binary;
// --debug keeps the names, for profiles.
const flags = "-O3 --enable simd --runtime stub --importMemory --noAssert --debug --outFile kernels.wasm".split(" ");
const { error, stderr } = await asc.main(["src/kernels/wasm/index.ts", LAWS, ...flags], {
  readFile: (name) => {
    if (name === LAWS) return lawsSource;
    // The decorator is not valid TypeScript, so the sources carry it in a comment and stay readable to the linter.
    return existsSync(name) ? readFileSync(name, "utf8").replaceAll("// @inline", "@inline") : null;
  },
  writeFile: (_name, contents) => {
    binary = contents;
  },
});
if (error) throw new Error(stderr.toString());
const lawColumns = Object.fromEntries(formulas.map(({ name, columns }) => [name, columns]));
writeFileSync(
  "src/kernels/kernels.generated.ts",
  `export const kernelsBase64: string = "${Buffer.from(binary).toString("base64")}";
export const lawColumns: Record<string, number> = ${JSON.stringify(lawColumns)};
`,
);
