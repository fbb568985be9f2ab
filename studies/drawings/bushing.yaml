# The air side of a 245 kV condenser bushing, mirrored at its flange: the lengths of twenty foils that grade its surface best.
# The dimensions and materials are examples, not those of a product.
version: 1
title: 245 kV condenser bushing
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  refinement: 0.5 # Remove this for a mesh that adapts, which takes longer.
  dimensions:
    # How far each foil reaches, from the innermost on.
    reach: [1820 mm, 1740 mm, 1660 mm, 1580 mm, 1500 mm, 1420 mm, 1340 mm, 1260 mm, 1180 mm, 1100 mm,
      1020 mm, 940 mm, 860 mm, 780 mm, 700 mm, 620 mm, 540 mm, 470 mm, 400 mm, 330 mm]
  curves:
    hv: [[30, 0], [30, 2100], { to: [200, 2100], fillet: 60 }, { to: [200, 2300], fillet: 60 }, [0, 2300]]
    wall: [[108, 0], [108, 50], [3500, 50], [3500, 5000], [0, 5000]]
    surface: [[108, 50], [108, 2100]]
    # In each copy, i is its number from 0, and reach is its own entry.
    foil: { repeat: 20, path: [[30 + 72 * (i + 1) / 21, 0], [30 + 72 * (i + 1) / 21, reach]] }
    earthed: [[102, 0], [102, 250]]
    mirror: [[30, 0], [108, 0]]
    axis: [[0, 2300], [0, 5000]]
  regions: { rip: [105, 2050], air: [1000, 1000] }
materials:
  rip: { relativePermittivity: 4.2 }
  air: { relativePermittivity: 1 }
start: electrostatic # as under AC
electrodes:
  hv: { dc: 200 kV } # the crest
  wall: { dc: 0 V }
  earthed: { dc: 0 V }
  foil: { floating: true } # each copy by itself
quantities:
  axial: { type: maxTangentialField, curve: surface, window: 30 mm, label: axial field }
  radial: { type: maxField, region: rip, radius: 3 mm, label: radial field }
  tap: { type: potential, electrode: "foil[19]", label: voltage of the outermost foil }
variables:
  reach: { path: geometry.dimensions.reach, min: 255 mm, max: 2000 mm, falling: 5 mm }
minimize: { axial: 1 }
constraints:
  radial: { max: 4.2 kV/mm }
