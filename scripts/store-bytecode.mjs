// Runs the built command with this script's arguments, and stores the bytecode of all that it used.
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { importSource } from "./import-source.mjs";

const { bytecodeOf, runBundle } = await importSource("src/node/cli/compiled.ts");
const bundle = pathToFileURL("dist/command.cjs");
const script = runBundle(bundle);
process.on("exit", () => writeFileSync(bytecodeOf(bundle), script.createCachedData()));
