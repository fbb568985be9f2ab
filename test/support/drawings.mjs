export const GAS = { conductivity: 1e-15, relativePermittivity: 1 };

/** Concentric spheres at 100 kV, whose surface field is V b / (a (b − a)). */
export const spheres = (changes = {}) => ({
  geometry: {
    unit: "mm",
    symmetry: "axisymmetric",
    dimensions: { a: "10 mm", b: "100 mm" },
    curves: {
      hv: [["a", 0], { to: [0, "a"], centre: [0, 0] }],
      ground: [["b", 0], { to: [0, "b"], centre: [0, 0] }],
      cuts: [
        [
          ["a", 0],
          ["b", 0],
        ],
        [
          [0, "a"],
          [0, "b"],
        ],
      ],
    },
    regions: { gas: ["(a + b) / 2", 1] },
  },
  materials: { gas: GAS },
  electrodes: { hv: { dc: "100 kV" }, ground: { dc: 0 } },
  quantities: { surface: { type: "maxSurfaceField", curve: "hv" } },
  variables: { a: { path: "geometry.dimensions.a", min: "5 mm", max: "90 mm" } },
  minimize: { surface: 1 },
  ...changes,
});

/** A 100 mm box between two plates, with more curves and regions. */
export const plates = ({ curves = {}, regions = { gas: [3, 3] }, ...geometry } = {}, changes = {}) => ({
  geometry: {
    unit: "mm",
    symmetry: "planar",
    curves: {
      hv: [
        [0, 100],
        [100, 100],
      ],
      ground: [
        [0, 0],
        [100, 0],
      ],
      sides: [
        [
          [0, 0],
          [0, 100],
        ],
        [
          [100, 0],
          [100, 100],
        ],
      ],
      ...curves,
    },
    regions,
    ...geometry,
  },
  materials: Object.fromEntries(Object.keys(regions).map((name) => [name, GAS])),
  electrodes: { hv: { dc: "100 kV" }, ground: { dc: 0 } },
  quantities: { power: { type: "joulePower" } },
  ...changes,
});
