# A conical epoxy spacer in a gas-insulated busbar: its faces meet the conductor and the enclosure at four triple points.
version: 1
title: Cone spacer
geometry:
  unit: mm
  symmetry: axisymmetric
  curves:
    hv: [[40, 0], [40, 400]]
    ground: [[130, 0], [130, 400]]
    concave: [[40, 215], [130, 140]]
    convex: [[40, 260], [130, 170]]
    cuts: [[[40, 0], [130, 0]], [[40, 400], [130, 400]]]
  regions: { epoxy: [85, 195], gas: [[85, 50], [85, 350]] }
materials:
  epoxy: { relativePermittivity: 5 }
  gas: { relativePermittivity: 1 }
electrodes:
  hv: { dc: 340 kV }
  ground: { dc: 0 V }
start: electrostatic
quantities:
  creepField: { type: maxTangentialField, curve: concave, window: 5 mm }
  gasField: { type: maxField, region: gas, radius: 3 mm }
  capacitance: { type: capacitance, electrode: hv }
