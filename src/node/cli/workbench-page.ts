/** `fieldgrade open`: the built page with a study and its files in it, shown in the user's browser. */

import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { latin1Text } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import { nameOf } from "../../design/study/load.js";
import { filesNamedIn } from "../../design/study/named-files.js";
import { Source } from "../../design/study/source.js";
import { checkStudySize } from "../../formats/yaml.js";
import { isWorkbenchPage, packProject, pageWith } from "../../web/page-file.js";
import type { Project } from "../../web/project.js";
import { writeWhole } from "../files.js";
import { NODE_HOST, readBytes, readText } from "../host.js";
import { packageFile } from "../package-files.js";
import { printable, printWarning } from "./terminal.js";

/** Mail servers commonly refuse more. */
const LARGE_PAGE = 20e6;
/** A browser holds no text much longer than that of these files. */
const MOST_PACKED_BYTES = 300e6;

/** A study with faults is opened too, since the page is the place to mend them. */
function projectAt(path: string): Project {
  const text = readText(path);
  checkStudySize(path, text);
  const files: Project["files"] = new Map();
  const warning = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      printWarning(error.message);
    }
  };
  warning(() => {
    for (const { key, written } of filesNamedIn(new Source(path, text, [])))
      if (key.at(-1) === "geo")
        printWarning(`${written}: the page cannot run a Gmsh script, so it can edit this study but not solve it.`);
      else warning(() => files.set(written, readBytes(NODE_HOST.beside(path, written))));
  });
  if ([...files.values()].reduce((sum, { length }) => sum + length, 0) > MOST_PACKED_BYTES)
    throw new InputError(`${path}: its files are over 300 MB, which a page cannot hold. Use \`fieldgrade solve\`.`);
  return { name: basename(path), text, files };
}

/** Resolves to false if no browser could be started. */
function showInBrowser(page: string): Promise<boolean> {
  const ownOpener = { win32: "explorer.exe", darwin: "open" }[process.platform as string] ?? "xdg-open";
  const program = process.env.BROWSER || ownOpener;
  // Explorer splits a path at its commas unless it is in quotes, which Node adds only around spaces.
  const isExplorer = program === "explorer.exe";
  const options = { detached: true, stdio: "ignore", windowsVerbatimArguments: isExplorer } as const;
  const opener = spawn(program, [isExplorer ? `"${page}"` : page], options);
  opener.unref();
  return new Promise((done) => opener.once("spawn", () => done(true)).once("error", () => done(false)));
}

export async function openWorkbench(path: string | undefined, out: string | undefined): Promise<void> {
  const project = path === undefined ? undefined : projectAt(path);
  const target = out ?? join("reports", path === undefined ? "workbench.html" : `${nameOf(path)}-workbench.html`);
  const old = existsSync(target) ? readBytes(target) : undefined;
  if (old?.length && !isWorkbenchPage(latin1Text(old.subarray(0, 1e5))))
    throw new InputError(`${target}: this file exists already, and is no workbench page. Name another with --out.`);
  const page = pageWith(
    readFileSync(packageFile("dist/workbench.html"), "utf8"),
    project ? packProject(project) : null,
  );
  writeWhole(target, page);
  if (project?.files.size)
    console.log(printable(`The page holds ${[project.name, ...project.files.keys()].join(", ")}.`));
  if (page.length > LARGE_PAGE)
    printWarning(`the page has ${Math.round(page.length / 1e6)} MB, which may be too much for mail.`);
  console.log(`Workbench: ${printable(target)}`);
  if (out === undefined && !(await showInBrowser(resolve(target))))
    console.log("No browser could be started. Open that file in one.");
}
