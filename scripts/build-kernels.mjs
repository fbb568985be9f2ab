// Compiles the AssemblyScript kernels, routines and laws into a TypeScript module, so that no file has to be found at run time.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { importSource } from "./import-source.mjs";
import { kernelsOf } from "./law-kernels.mjs";
import { routineBindings } from "./routine-bindings.mjs";

const FOLDER = "src/numerics/kernels";

writeFileSync(`${FOLDER}/routines.generated.ts`, routineBindings());

// The laws import the kernels that are made from them, though reading them calls none.
if (!existsSync(`${FOLDER}/kernels.generated.ts`))
  writeFileSync(`${FOLDER}/kernels.generated.ts`, 'export const kernelsBase64 = "";\n');
const { laws } = await importSource("src/device/materials/laws.ts");
const formulas = Object.entries(laws)
  .filter(([, law]) => law.at)
  .map(([name, { settings, at }]) => ({ name, ...kernelsOf(name, Object.keys(settings), at) }));
const LAWS = `${FOLDER}/wasm/laws.ts`;
const lawsSource = ['import { laneExp, laneLog } from "./lanes";', ...formulas.map(({ source }) => source)].join("\n");

/** The sources are valid TypeScript, for the linter. So they have the decorator in a comment, and imports of types. */
const asAssemblyScript = (source) =>
  source
    .replaceAll("// @inline", "@inline")
    .replace(/^import [^;]*/gm, (statement) => statement.replaceAll("type ", ""));

const lawColumns = Object.fromEntries(formulas.map(({ name, columns }) => [name, columns]));

/** Compiling takes most of the build's time, so it is left out while the text of all that goes into it is the same. */
const inputs = [
  ...readdirSync(`${FOLDER}/wasm`, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => `${FOLDER}/wasm/${name}`),
  "scripts/build-kernels.mjs",
  "package-lock.json",
];
const texts = JSON.stringify([lawsSource, lawColumns, inputs.map((path) => [path, readFileSync(path, "utf8")])]);
const stamp = `// From ${createHash("sha256").update(texts).digest("hex")}\n`;

async function compile(file, ownFlags) {
  if (existsSync(`${FOLDER}/${file}`) && readFileSync(`${FOLDER}/${file}`, "utf8").startsWith(stamp)) return;
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  // --debug keeps the names, for profiles.
  const flags = `${ownFlags} --enable simd --runtime stub --importMemory --debug -o kernels.wasm`;
  const { error, stderr } = await asc.main([`${FOLDER}/wasm/index.ts`, LAWS, ...flags.split(" ")], {
    readFile: (name) => {
      if (name === LAWS) return lawsSource;
      return existsSync(name) ? asAssemblyScript(readFileSync(name, "utf8")) : null;
    },
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  writeFileSync(
    `${FOLDER}/${file}`,
    `${stamp}export const kernelsBase64: string = "${Buffer.from(binary).toString("base64")}";
export const lawColumns: Record<string, number> = ${JSON.stringify(lawColumns)};
`,
  );
}

await compile("kernels.generated.ts", "-O3 --noAssert --uncheckedBehavior always --use abort=");
// The tests run on this one, in which every index of a routine is checked.
await compile("checked-kernels.generated.ts", "-O3 --uncheckedBehavior never");
