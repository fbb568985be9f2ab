/**
 * A Gmsh 2.2 file of a grid of `across` by `up` cells. `place` maps shares (u, v) to a point, `regionOf` names the
 * region of a cell's centre, and `curves` tells by a side's middle whether the side is on each named curve.
 */
export function gridMesh({ across, up, place = (u, v) => [u, v], regionOf = () => "body", curves = {} }) {
  const id = (i, j) => 1 + i + j * (across + 1);
  const nodes = [];
  const elements = [];
  const names = [];
  const add = (dimension, name, corners) => {
    const key = `${dimension} % "${name}"`;
    if (!names.includes(key)) names.push(key);
    const tag = names.indexOf(key) + 1;
    elements.push(`${elements.length + 1} ${dimension} 2 ${tag} ${tag} ${corners.join(" ")}`);
  };
  for (let j = 0; j <= up; j++) {
    for (let i = 0; i <= across; i++) {
      nodes.push(`${id(i, j)} ${place(i / across, j / up).join(" ")} 0`);
      for (const [name, holds] of Object.entries(curves)) {
        if (i < across && holds((i + 0.5) / across, j / up)) add(1, name, [id(i, j), id(i + 1, j)]);
        if (j < up && holds(i / across, (j + 0.5) / up)) add(1, name, [id(i, j), id(i, j + 1)]);
      }
      const region = i < across && j < up && regionOf((i + 0.5) / across, (j + 0.5) / up);
      if (!region) continue;
      add(2, region, [id(i, j), id(i + 1, j), id(i + 1, j + 1)]);
      add(2, region, [id(i, j), id(i + 1, j + 1), id(i, j + 1)]);
    }
  }
  const section = (name, lines) => [`$${name}`, lines.length, ...lines, `$End${name}`].join("\n");
  const physical = names.map((key, k) => key.replace("%", k + 1));
  return [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
    section("PhysicalNames", physical),
    section("Nodes", nodes),
    section("Elements", elements),
    "",
  ].join("\n");
}

export const SIDES = { left: (u) => u === 0, right: (u) => u === 1, bottom: (_, v) => v === 0, top: (_, v) => v === 1 };

/** Two layers, one above the other, in the unit square. */
export const layers = (options = {}) =>
  gridMesh({ across: 2, up: 4, regionOf: (_, v) => (v < 0.5 ? "lower" : "upper"), curves: SIDES, ...options });

export const layersStudy = (mesh, changes = {}) => ({
  geometry: { mesh, unit: "m", symmetry: "planar" },
  materials: {
    upper: { conductivity: 1, relativePermittivity: 2 },
    lower: { conductivity: 3, relativePermittivity: 2 },
  },
  electrodes: { top: { dc: 8 }, bottom: { dc: 0 } },
  quantities: { power: { type: "joulePower" }, middle: { type: "potential", point: [0.5, 0.5] } },
  ...changes,
});

/**
 * The layers with their upper conductivity σ as a variable. With λ for the lower one, power = 128σλ/(σ + λ),
 * middle = 8σ/(σ + λ), and the upper layer has the field 16λ/(σ + λ) and the losses σ/2 times its square.
 */
export const tunableLayers = (mesh, changes = {}) =>
  layersStudy(mesh, {
    variables: { sigma: { path: "materials.upper.conductivity", min: 0.1, max: 30, scale: "log" } },
    solver: { estimate: false },
    ...changes,
  });
