import { writeFileSync } from "node:fs";
import { importSource } from "../scripts/import-source.mjs";
import { judge, median, need, OUT, show, timed } from "./support.mjs";

export async function drawings() {
  const { tryDrawing } = await importSource("test/support/random-drawings.mjs");
  const tried = Array.from({ length: 2000 }, (_, seed) => {
    const started = performance.now();
    return { ...tryDrawing(seed), seconds: (performance.now() - started) / 1000 };
  });
  const refused = tried.filter(({ refusal }) => refusal);
  show("drawings that are meshed", tried.length - refused.length);
  show("refused, other than scribbles", refused.filter(({ family }) => family !== "scribble").length);
  judge("refusals that name no place", refused.filter(({ refusal }) => !/\) mm/.test(refusal)).length, "", { most: 0 });
  judge("unsound meshes", tried.filter(({ fault }) => fault).length, "", { most: 0 });
  judge("worst error of an area", 100 * Math.max(...tried.map(({ error = 0 }) => error)), "%", { most: 1 });
  show("slowest", Math.max(...tried.map(({ seconds }) => seconds)), "s");
}

/** Both mesh a plate with a hole, graded by its curvature. Gmsh's time is that of its meshing alone, as it reports it. */
export async function meshing() {
  need("gmsh", "gmsh", "--version");
  const { studyFromText, plates } = await importSource("src/design/study/load.ts", "test/support/drawings.mjs");
  const ours = (refinement) => {
    const text = JSON.stringify(
      plates({
        refinement,
        curves: {
          ground: [
            [
              [0, 0],
              [100, 0],
            ],
            { centre: [50, 50], radius: 10 },
          ],
        },
      }),
    );
    const started = performance.now();
    const nodes = studyFromText("plate", text).cases[""].device.shape.mesh.coordinates.length / 2;
    return { nodes, seconds: (performance.now() - started) / 1000 };
  };
  const refinementFor = (nodes) => 3 * Math.sqrt(nodes / ours(3).nodes);
  const [small, large] = [1e4, 1e5]
    .map(refinementFor)
    .map((refinement) => [0, 1, 2].map(() => ours(refinement)).sort((a, b) => a.seconds - b.seconds)[1]);
  const byGmsh = (scale) => {
    writeFileSync(
      `${OUT}/plate.geo`,
      `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 100, 100}; Disk(2) = {50, 50, 0, 10};
      BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
      Mesh.MeshSizeMax = 5; Mesh.MeshSizeFromCurvature = 78; Mesh.MeshSizeFactor = ${scale};\n`,
    );
    const { stdout } = timed("gmsh", [`${OUT}/plate.geo`, "-2", "-o", `${OUT}/plate.msh`]);
    const seconds = [...stdout.matchAll(/Done meshing .D \(Wall (\S+)s/g)].reduce(
      (sum, [, wall]) => sum + Number(wall),
      0,
    );
    return { seconds, nodes: Number(/(\d+) nodes/.exec(stdout)[1]) };
  };
  const scale = 0.3 * Math.sqrt(byGmsh(0.3).nodes / small.nodes);
  const theirs = [0, 1, 2].map(() => byGmsh(scale));
  show(`ours, ${small.nodes} nodes, with reading and checking the study`, small.seconds, "s");
  show(`Gmsh, ${theirs[0].nodes} nodes`, median(theirs.map(({ seconds }) => seconds)), "s");
  judge("ours over Gmsh's", small.seconds / median(theirs.map(({ seconds }) => seconds)), "", { most: 1 });
  judge(`${large.nodes} nodes over ${small.nodes}`, large.seconds / small.seconds, "", { most: 15 });
}
