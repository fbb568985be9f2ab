import { relative } from "node:path";
import { fieldgrade, gap, jointMesh, judge, PAPER, paperMesh, sets, show, timed, typical } from "./support.mjs";

const FOIL = "bench/foil-edge.yaml";
const describe = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${Math.round(megabytes)} MB`;

/** What maxField adds to a solve with its errors, which solves the split mesh too, and to one at the limit of nodes. */
function discs() {
  const run = (refinement, changes) =>
    fieldgrade("solve", FOIL, ...sets({ "geometry.refinement": refinement, ...changes }));
  const without = { "quantities.meanField": { type: "storedEnergy" } };
  const [small, large, plain] = [run(11.8), run(23.6), run(23.6, without)];
  const { nodes } = large.result;
  const growth = nodes / small.result.nodes;
  judge(`with maxField, times as long for ${nodes} nodes (${describe(large)})`, large.seconds / plain.seconds, "", {
    most: 2,
  });
  judge("and times the memory", large.megabytes / plain.megabytes, "", { most: 1.5 });
  judge("its time for each node, over that at a quarter of the nodes", large.seconds / small.seconds / growth, "", {
    most: 1.3,
  });
  judge("and its memory for each node", large.megabytes / small.megabytes / growth, "", { most: 1.1 });
  const largest = run(51.3, { "solver.estimate": false });
  const alone = run(51.3, { "solver.estimate": false, ...without });
  const label = `with maxField, times as long for ${largest.result.nodes} nodes (${describe(largest)})`;
  judge(label, largest.seconds / alone.seconds, "", { most: 1.5 });
  judge("and times the memory", largest.megabytes / alone.megabytes, "", { most: 1.5 });
  const refusal = timed(process.execPath, ["dist/cli.js", "solve", FOIL, ...sets({ "geometry.refinement": 216 })], {
    status: 2,
  });
  judge("refusing 25 million nodes, over solving a 330th of them", refusal.seconds / small.seconds, "", { most: 0.5 });
}

export function scale() {
  paperMesh();
  const mesh = relative("bench", jointMesh("joint-large", 0.2705));
  const run = (changes) => fieldgrade("sensitivity", PAPER, ...sets(changes));
  const base = typical(3, () => run({}));
  const large = run({ "geometry.mesh": mesh });
  const long = run({ "time.steps": 2000 });
  const checkpointed = run({ "time.steps": 2000, "solver.memoryMB": 10 });
  show("at the paper's size", base.seconds, "s");
  judge(`times as long for ${large.result.nodes} nodes (${describe(large)})`, large.seconds / base.seconds, "", {
    most: 20,
  });
  judge(`times as long for 2000 steps (${describe(long)})`, long.seconds / base.seconds, "", { most: 10 });
  show(`with checkpoints, times as long again (${describe(checkpointed)})`, checkpointed.seconds / long.seconds);
  const gaps = Object.entries(long.result.gradients).flatMap(([name, gradient]) =>
    Object.keys(gradient).map((key) => gap(checkpointed.result.gradients[name][key], gradient[key])),
  );
  judge("largest change of a gradient by checkpoints", Math.max(...gaps), "", { most: 1e-6 });
  discs();
}
