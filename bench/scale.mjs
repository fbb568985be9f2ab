import { relative } from "node:path";
import { fieldgrade, gap, jointMesh, judge, PAPER, paperMesh, sets, show, typical } from "./support.mjs";

export function scale() {
  paperMesh();
  const mesh = relative("bench", jointMesh("joint-large", 0.2705));
  const run = (changes) => fieldgrade("sensitivity", PAPER, ...sets(changes));
  const base = typical(3, () => run({}));
  const large = run({ "geometry.mesh": mesh });
  const long = run({ "time.steps": 2000 });
  const checkpointed = run({ "time.steps": 2000, "solver.memoryMB": 10 });
  const describe = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${Math.round(megabytes)} MB`;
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
}
