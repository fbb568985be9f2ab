# A slice of a cable with two layers, whose field is known exactly.
version: 1
title: Two-layer cable
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { core: 10 mm, joint: 20 mm } # radii
  curves:
    hv: [[core, 0], [core, 30]]
    seam: [[joint, 0], [joint, 30]] # between the layers
    ground: [[40, 0], [40, 30]]
    ends: [[[core, 0], [40, 0]], [[core, 30], [40, 30]]]
  regions:
    paper: [core + 1, 15]
    oil: [39, 15]
materials:
  paper: { relativePermittivity: 4 }
  oil: { relativePermittivity: 2 }
start: electrostatic
electrodes:
  hv: { dc: 100 kV }
  ground: { dc: 0 V }
quantities:
  stress: { type: maxSurfaceField, curve: hv, label: field on the core }
  capacitance: { type: capacitance, electrode: hv }
variables:
  core: { path: geometry.dimensions.core, min: 4 mm, max: 24 mm }
  paper: { path: materials.paper.relativePermittivity, min: 2, max: 6 }
minimize: { stress: 1 }
