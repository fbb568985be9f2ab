import type { Path } from "../../formats/yaml.js";
import { studyDefinition } from "./schema/definition.js";
import { Place } from "./schema/place.js";
import { type Source, valueAt } from "./source.js";

/** The files that a study names, as it writes them, whatever its faults. */
export function filesNamedIn({ tree }: Source): { key: Path; written: string }[] {
  const root = new Place();
  const data = studyDefinition.read(tree, root);
  return root.findings.files.flatMap((key) => {
    const written = valueAt(data, key);
    return typeof written === "string" ? [{ key, written }] : [];
  });
}
