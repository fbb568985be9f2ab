import { SILENT } from "../../src/design/commands/context.ts";
import { defaultOptimizer, runOptimize } from "../../src/design/commands/optimize.ts";
import { loadStudy } from "../../src/node/host.ts";
import { RunFolder } from "../../src/node/store/run-folder.ts";

/** Optimizes in a run folder as the command does, but draws no report. The result is without its time. */
export async function searchIn(destination, path, overrides = []) {
  const study = loadStudy(path, overrides);
  const options = { optimizer: defaultOptimizer(study) };
  const folder = new RunFolder(destination, { command: "optimize", name: "study", study, arguments: [], options });
  const context = { folder, listener: SILENT };
  const { seconds: _, ...result } = await runOptimize(study, options, context).finally(folder.release);
  return result;
}
