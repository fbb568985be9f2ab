import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { command } from "../../support/cli.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";

const files = scratch();
const TYPES = { Float64: Float64Array, Float32: Float32Array, Int32: Int32Array, UInt8: Uint8Array };

/** A file's arrays by their names. Each begins with its length in bytes. */
function arraysIn(text) {
  const arrays = [...text.matchAll(/<DataArray type="(\w+)" Name="(\w+)"[^>]*>([^<]*)</g)].map(
    ([, type, name, data]) => {
      const bytes = Buffer.from(data, "base64");
      expect(bytes.readUInt32LE(0)).toBe(bytes.length - 4);
      return [name, [...new TYPES[type](new Uint8Array(bytes.subarray(4)).buffer)]];
    },
  );
  return Object.fromEntries(arrays);
}

describe("--vtu", async () => {
  const material = (conductivity) => ({
    conductivity,
    relativePermittivity: 2,
    thermalConductivity: 1e9,
    heatCapacity: 1,
  });
  const study = layersStudy(files.mesh(layers({ across: 1, up: 2 })), {
    materials: { upper: material(1), lower: material(3) },
    heat: { boundaries: { top: { temperature: 320 }, bottom: { temperature: 300 } } },
    cases: { dc: {}, "a/b": { time: { end: 4, steps: 2 } } },
    solver: { estimate: false },
  });
  const out = files.fresh();
  await command("solve", files.study(study), "--vtu", "--json", "--out", out);
  const read = (name) => readFileSync(join(out, "vtu", name), "utf8");

  test("writes each step of each case under a safe name, and lists them with their times", () => {
    const steps = [0, 1, 2].map((step) => `2-a_b-0000${step}.vtu`);
    expect(readdirSync(join(out, "vtu")).sort()).toEqual(["1-dc-00000.vtu", "1-dc.pvd", ...steps, "2-a_b.pvd"]);
    expect(read("2-a_b.pvd").match(/timestep.*vtu/g)).toEqual(
      steps.map((name, n) => `timestep="${2 * n}" file="${name}`),
    );
  });

  test("has the mesh, and the fields of the closed form on it", () => {
    const text = read("1-dc-00000.vtu");
    const { points, connectivity, offsets, types, potential, temperature, ...cells } = arraysIn(text);
    expect(text).toContain('NumberOfPoints="6" NumberOfCells="4"');
    expect([offsets, types]).toEqual([[3, 6, 9, 12], Array(4).fill(5)]);
    const heights = potential.map((_, node) => points[3 * node + 1]);
    expect(heights.map((_, node) => points.slice(3 * node, 3 * node + 3).join(" ")).sort()).toEqual(
      [0, 1].flatMap((x) => [0, 0.5, 1].map((y) => `${x} ${y} 0`)).sort(),
    );
    expect(potential).toEqual(near(heights.map((y) => [0, 2, 8][2 * y])));
    expect(temperature).toEqual(
      near(
        heights.map((y) => 300 + 20 * y),
        1e-5,
      ),
    );
    const isUpper = offsets.map((end) => connectivity.slice(end - 3, end).some((node) => heights[node] === 1));
    const byLayer = (upper, lower) => near(isUpper.flatMap((own) => (own ? upper : lower)));
    expect(cells).toEqual({
      field: byLayer([0, -12, 0], [0, -4, 0]),
      conductivity: byLayer(1, 3),
      lossDensity: byLayer(144, 48),
      region: byLayer(0, 1),
    });
  });
});
