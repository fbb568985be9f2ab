// Compiles the AssemblyScript kernels into a TypeScript module, so that no file has to be found at run time.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

let binary;
const flags = "-O3 --enable simd --runtime stub --importMemory --noAssert --outFile kernels.wasm".split(" ");
const { error, stderr } = await asc.main(["src/sparse/wasm/index.ts", ...flags], {
  // The decorator is not valid TypeScript, so the sources carry it in a comment and stay readable to the linter.
  readFile: (name) => (existsSync(name) ? readFileSync(name, "utf8").replaceAll("// @inline", "@inline") : null),
  writeFile: (_name, contents) => {
    binary = contents;
  },
});
if (error) throw new Error(stderr.toString());
const source = `export const kernelsBase64: string = "${Buffer.from(binary).toString("base64")}";\n`;
writeFileSync("src/sparse/kernels.generated.ts", source);
