import { writeFileSync } from "node:fs";
import { importSource } from "./import-source.mjs";
import { referencePage } from "./reference.mjs";

const { studyJsonSchema } = await importSource("src/design/study/schema/definition.ts");
writeFileSync("docs/study-keys.md", referencePage(studyJsonSchema()));
