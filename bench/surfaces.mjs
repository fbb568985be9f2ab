import { readFileSync, writeFileSync } from "node:fs";
import { parse, stringify } from "yaml";
import { importSource } from "../scripts/import-source.mjs";
import { fieldgrade, gap, judge, OUT, ratioOf, show, typical } from "./support.mjs";

const SPACER = "bench/coated-spacer.yaml";

/** The spacer with its coating drawn as a region, between two lines that lie its thickness apart. */
function meshedSpacer() {
  const study = parse(readFileSync(SPACER, "utf8"));
  const { curves, regions } = study.geometry;
  const lift = 0.05 * Math.SQRT2;
  Object.assign(curves, { face: curves.coat, under: curves.coat.map(([r, z]) => [r, z + lift]), coat: undefined });
  regions.coat = [105, 55 + lift / 2];
  study.materials.coat.thickness = undefined;
  study.quantities.along.curve = "face";
  writeFileSync(`${OUT}/meshed-spacer.yaml`, stringify(study));
  return `${OUT}/meshed-spacer.yaml`;
}

export function coating() {
  for (const [mesh, flags] of [
    ["sized by rules", ["--set", "geometry.refinement=1"]],
    ["adapted", []],
  ]) {
    const [coated, meshed] = [SPACER, meshedSpacer()].map((path) =>
      typical(3, () => fieldgrade("solve", path, ...flags)),
    );
    const differences = Object.entries(coated.result.quantities).map(([name, value]) =>
      gap(value, meshed.result.quantities[name]),
    );
    show(`${mesh}: nodes with a coating`, coated.result.nodes);
    show(`${mesh}: nodes with a meshed layer`, meshed.result.nodes);
    judge(`${mesh}: largest difference in a quantity`, 100 * Math.max(...differences), "%", { most: 1.5 });
    // A mesh that adapts stretches its elements along a thin layer, and so leaves a coating little to save.
    (flags.length > 0 ? judge : show)(
      `${mesh}: time of the meshed one over the coated`,
      meshed.seconds / coated.seconds,
      "times",
      { least: 5 },
    );
  }
}

export async function margin() {
  const { loadStudy, Session, Model, adjoint } = await importSource(
    "src/node/host.ts",
    "src/design/session/session.ts",
    "src/physics/model/model.ts",
    "src/physics/sensitivity/adjoint.ts",
  );
  for (const path of ["studies/drawings/corona-ring.yaml", "bench/sphere-gap.yaml"]) {
    const [own] = Object.values(new Session(loadStudy(path)).initial.models);
    const { margin: _, ...rest } = own.problem.quantities;
    const energy = loadStudy(path, ["quantities.energy={type: storedEnergy}"]).cases[""].quantities.energy;
    const plain = new Model(
      { ...own.problem, quantities: Object.keys(rest).length > 0 ? rest : { energy } },
      own.parameters,
    );
    // Each design is a new one, as in a search, so that the nodes are moved each time.
    let count = 0;
    const gradientsOf = (model) => () => {
      const run = model.solve(
        model.start.map((value) => value * (1 + 1e-4 * count++)),
        { sharpness: 1000 },
      );
      adjoint(run);
      run.release();
    };
    judge(`${path}: with the margin over without`, ratioOf(gradientsOf(own), gradientsOf(plain), 21), "times", {
      most: 2,
    });
  }
}
