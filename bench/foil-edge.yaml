# The edge of a foil between two plates, where the field is singular and only its mean has a limit. The scale benchmark refines it.
version: 1
geometry:
  unit: mm
  symmetry: planar
  depth: 1 m
  refinement: 1
  curves:
    ground: [[[0, 0], [40, 0]], [[0, 20], [40, 20]]]
    sides: [[[0, 0], [0, 20]], [[40, 0], [40, 20]]]
    foil: [[0, 8], [20, 8]]
  regions: { resin: [30, 10] }
materials:
  resin: { relativePermittivity: 4 }
start: electrostatic
electrodes:
  foil: { dc: 20 kV }
  ground: { dc: 0 V }
quantities:
  meanField: { type: maxField, region: resin, radius: 3 mm }
  charge: { type: charge, electrode: foil }
