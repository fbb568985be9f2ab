# A sphere of 125 mm, half a millimetre above a plane: the peak field and much of the charge lie in a very narrow gap.
version: 1
title: Narrow sphere gap
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { gap: 0.5 mm, radius: 62.5 mm }
  curves:
    sphere: [[0, gap], { to: [0, gap + 2 * radius], centre: [0, gap + radius] }]
    plane: [[0, 0], [500, 0]]
    cage: [[500, 0], [500, 600], [0, 600]]
    axis: [[[0, 0], [0, gap]], [[0, gap + 2 * radius], [0, 600]]]
  regions: { air: [250, 300] }
materials:
  air: { relativePermittivity: 1 }
electrodes:
  sphere: { dc: 2 kV }
  plane: { dc: 0 V }
  cage: { dc: 0 V }
start: electrostatic
quantities:
  sphereField: { type: maxSurfaceField, curve: sphere }
  capacitance: { type: capacitance, electrode: sphere }
  planeCharge: { type: charge, electrode: plane }
