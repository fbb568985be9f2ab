import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linearSpace, times } from "../../../src/base/vectors.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { meshStarter } from "../../../src/design/study/starter.ts";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { command } from "../../support/cli.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { gridMesh, layers, layersStudy, SIDES } from "../../support/meshes.mjs";
import { readGmsh } from "../../support/readers.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
const mesh = files.mesh(layers());
const under = (top, changes) =>
  files.study(
    layersStudy(mesh, {
      electrodes: { top, bottom: { dc: 0 } },
      quantities: { losses: { type: "jouleEnergy" } },
      ...changes,
    }),
  );
/** The two layers in series. */
const CONDUCTANCE = 1.5;

test("a pulse train has its duty at half height, and steps land on every edge", async () => {
  const pulses = { amplitude: 10, frequency: "1 kHz", rise: "10 µs", duty: "30%" };
  const { quantities } = await solve(under({ pulses }, { start: "periodic", time: { end: "3 ms", tolerance: 1e-4 } }));
  expect(relativeError(quantities.losses, 3 * CONDUCTANCE * 100 * (3e-4 - 1e-5 / 3))).toBeLessThan(2e-4);
  expect(refusalOf(() => loadStudy(under({ pulses: { ...pulses, duty: 30 } }, { time: { end: 1e-3 } })))).toMatch(
    /duty: must be less than 1/,
  );
});

test("a chopped impulse is the whole one until its chop, and nothing after its collapse", () => {
  const [whole, chopped] = [
    { lightning: { crest: 100 } },
    { chopped: { crest: 100, after: "4 µs", collapse: "0.2 µs" } },
  ].map((top) => loadStudy(under(top, { time: { end: 1e-5 } })).cases[""].device.electrodes[0].parts[0].voltage);
  expect([3e-6, 4.1e-6, 4.3e-6].map(chopped)).toEqual([whole(3e-6), expect.closeTo(whole(4e-6) / 2, 9), 0]);
});

test("check draws a record", async () => {
  const file = files.write(
    "shot.csv",
    `t (s),U (V)\n${linearSpace(0, 1, 3000)
      .map((time, k) => [time, k === 1234 ? 50 : time])
      .join("\n")}`,
  );
  const out = files.fresh();
  await command("check", under({ recorded: { file, scale: 2 } }, { time: { end: 1 } }), "--out", out);
  expect(existsSync(join(out, "charts/record-1.png"))).toBe(true);
  expect(JSON.parse(readFileSync(join(out, "fields/drawing.json"))).records[0].voltages).toContain(100);
});

test("a study far larger than any real one is refused unread", () => {
  expect(refusalOf(() => studyFromText("big.yaml", times(60_000, (k) => `key${k}: 1`).join("\n")))).toMatch(
    /60000 keys, and the limit is 10000/,
  );
});

test.each([
  ['(1 "meshio 5.0")\n(2 2)\n', /ANSYS mesh.*gmsh22/],
  ["$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 0 0\n$EndEntities\n", /the mesh is empty.*Mesh > 2D/],
  ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n0\n$EndNodes\n$Elements\n0\n$EndElements\n", /the mesh is empty/],
])("a mesh that is none is named for what it is", (content, message) => {
  expect(refusalOf(() => readGmsh(files.mesh(content), 1, () => {}))).toMatch(message);
});

test("parametric nodes are read", () => {
  const parametric = layers().replace(/(?<=\$Nodes\n\d+\n)[^$]*/, (nodes) =>
    nodes.replace(/^(\d+) .*$/gm, (line, tag) => `${line} ${["0 1", "1 1 0.5", "2 1 0.5 0.5"][tag % 3]}`),
  );
  const [ours, plain] = [parametric.replace(/(?<=\$(End)?)Nodes/g, "ParametricNodes"), layers()].map(
    (text) => readGmsh(files.mesh(text), 1, () => {}).mesh,
  );
  expect(ours.coordinates).toEqual(plain.coordinates);
});

test("a metal island that cannot be solved is named", async () => {
  const island = files.mesh(
    gridMesh({
      across: 9,
      up: 9,
      curves: SIDES,
      regionOf: (u, v) => (Math.abs(u - 0.5) < 0.2 && Math.abs(v - 0.5) < 0.2 ? "upper" : "lower"),
    }),
  );
  const materials = {
    upper: { conductivity: 6e7, relativePermittivity: 1 },
    lower: { conductivity: 1e-16, relativePermittivity: 2 },
  };
  await expect(solve(files.study(layersStudy(island, { materials })))).rejects.toThrow(
    /"upper" is an island.*upper: \{ floating: true \}/,
  );
});

test("init chooses electrodes that do not touch", () => {
  const path = files.mesh(layers({ curves: { a: SIDES.bottom, b: (u) => u === 0 || u === 1, c: SIDES.top } }));
  const text = meshStarter("schema.json", path, "m", readGmsh(path, 1, () => {}).mesh);
  expect(Object.keys(loadStudy("new.yaml", [], text).data.electrodes)).toEqual(["a", "c"]);
});
