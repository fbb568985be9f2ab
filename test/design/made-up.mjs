import { SILENT } from "../../src/design/commands/context.ts";
import { hostWith } from "../../src/design/study/host.ts";
import { studyFromText } from "../../src/design/study/load.ts";
import { layers, SIDES, tunableLayers } from "../support/meshes.mjs";

const MESH = layers({ curves: { ...SIDES, seam: (_, v) => v === 0.5 } });

/** The two tunable layers with a seam between them, read without a file. `files` are further texts by their names. */
export function layersWith(changes, files) {
  const texts = Object.entries({ "layers.msh": MESH, ...files });
  const host = hostWith(new Map(texts.map(([name, text]) => [name, new TextEncoder().encode(text)])));
  return studyFromText("layers.json", JSON.stringify(tunableLayers("layers.msh", changes)), [], host);
}

/** A context whose jobs end as `outcomeOf` says. It keeps the batches, their foreseen totals and what was stored. */
export function madeUpContext(outcomeOf, signal) {
  const [batches, totals, stored] = [[], [], []];
  const run = async (jobs) => {
    batches.push(jobs);
    return jobs.map(outcomeOf);
  };
  const withJobs = (total, use) => {
    totals.push(total);
    return use(run);
  };
  const saveDesign = (...given) => {
    stored.push(given);
    return given[0];
  };
  const folder = { saveDesign, copy: (...names) => stored.push(names) };
  return { batches, totals, stored, folder, signal, listener: SILENT, executor: { threads: 1, withJobs } };
}
