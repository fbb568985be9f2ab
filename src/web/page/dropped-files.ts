/** What becomes of the files that are dropped onto the page. Their names tell what they are. */

import { nameAmong } from "../../design/study/host.js";
import { MOST_FILE_BYTES, plainText } from "../../formats/text.js";
import { DESIGN_ID } from "../../report/document.js";
import { type PackedProject, unpackProject } from "../page-file.js";
import type { Project } from "../project.js";
import { commandLine, stemOf } from "./outputs.js";
import type { Workbench } from "./workbench.js";

/** The study in a saved workbench page or in a report. Parsing runs none of its scripts. */
function projectInPage(name: string, html: string): Project {
  const textOf = (id: string): string | undefined => {
    const element = new RegExp(`<(script|pre) [^<>]*id="${id}">[^<]*</\\1>`).exec(html)?.[0];
    return (
      element && (new DOMParser().parseFromString(element, "text/html").getElementById(id)?.textContent ?? undefined)
    );
  };
  const [packed, text] = [JSON.parse(textOf("project") ?? "null") as PackedProject | null, textOf(DESIGN_ID)];
  if (packed) return unpackProject(packed);
  if (text) return { name: `${stemOf(name)}.yaml`, text, files: new Map() };
  throw new Error(
    `${name}: this page holds no study. Drop in a report of this version, or a page that was saved here.`,
  );
}

/** Files that were dropped in or picked. A study among them is opened with the others as its files. */
export async function receiveFiles(bench: Workbench, dropped: File[]): Promise<void> {
  const tooLarge = dropped.find(({ size }) => size > MOST_FILE_BYTES);
  if (tooLarge) throw new Error(`${tooLarge.name}: it is over 500 MB, which is more than can be solved.`);
  const read = async (file: File): Promise<[string, Uint8Array]> => [
    file.name,
    new Uint8Array(await file.arrayBuffer()),
  ];
  const files = new Map(await Promise.all(dropped.map(read)));
  const designs = [...files].filter(([name]) => /\.(ya?ml|json|html?|dxf|fe[ecmh])$/i.test(name));
  if (designs.length > 1)
    throw new Error(`${designs.map(([name]) => name).join(" and ")} are each a design. Drop one at a time.`);
  if (designs.length === 0) return receiveData(bench, files);
  const [[name, bytes]] = designs;
  files.delete(name);
  if (/\.(dxf|fe.)$/i.test(name) && files.size > 0)
    throw new Error(`Drop ${name} by itself, and the other files after it.`);
  if (/\.dxf$/i.test(name)) bench.asking.value = { kind: "import", foreign: { kind: "dxf", name, bytes } };
  else if (/\.fe.$/i.test(name)) await bench.importForeign({ kind: "femm", name, bytes });
  else {
    const text = plainText(name, bytes);
    const project = /\.html?$/i.test(name) ? projectInPage(name, text) : { name, text, files: new Map() };
    bench.open({ ...project, files: new Map([...project.files, ...files]) });
  }
}

function receiveData(bench: Workbench, files: Map<string, Uint8Array>): void {
  const { study } = bench;
  const named = (study.reading.value?.contents?.files ?? []).map(({ written }) => written);
  const keyOf = (name: string): string => named.find((written) => nameAmong([name], written)) ?? name;
  const [[name, bytes]] = files;
  const isNewMesh = /\.msh$/i.test(name) && files.size === 1 && !named.includes(keyOf(name));
  if (/\.geo$/i.test(name))
    throw new Error(
      `${name}: a Gmsh script needs Gmsh, which a page cannot run. On the command line:\n${commandLine(["init", "study.yaml", "--geo", name, "--unit", "mm"])}\nOr mesh it in Gmsh, and drop the .msh file here.`,
    );
  if (isNewMesh) bench.asking.value = { kind: "import", foreign: { kind: "mesh", name, bytes } };
  else if (study.name.value === "")
    throw new Error(`${name} is data for a study. Open the study first, or drop both together.`);
  else {
    for (const [own, content] of files) study.setFile(keyOf(own), content);
    const isNewTable = files.size === 1 && !named.includes(keyOf(name));
    bench.asking.value = isNewTable ? { kind: "table", name } : undefined;
    bench.notice.value = isNewTable ? undefined : { lines: [`The study now has ${[...files.keys()].join(" and ")}.`] };
  }
}
