# A 72 kV condenser bushing with three floating foils and an earthed one: the field is singular at the end of each.
version: 1
title: Condenser bushing
geometry:
  unit: mm
  symmetry: axisymmetric
  copies: 2
  curves:
    hv: [[15, 0], [15, 550]]
    wall: [[300, 0], [300, 550]]
    surface: [[42, 0], { to: [42, 380], fillet: 10 }, [15, 380]]
    foil1: [[20, 0], [20, 310]]
    foil2: [[25, 0], [25, 240]]
    foil3: [[30, 0], [30, 170]]
    earthed: [[35, 0], [35, 100]]
    cuts: [[[15, 0], [300, 0]], [[15, 550], [300, 550]]]
  regions: { rip: [28, 350], air: [150, 300] }
materials:
  rip: { relativePermittivity: 4.2 }
  air: { relativePermittivity: 1 }
electrodes:
  hv: { dc: 60 kV }
  wall: { dc: 0 V }
  earthed: { dc: 0 V }
  foil1: { floating: true }
  foil2: { floating: true }
  foil3: { floating: true }
start: electrostatic
quantities:
  axialField: { type: maxTangentialField, curve: surface, window: 10 mm }
  foilEndField: { type: maxField, region: rip, radius: 2 mm }
  tapVoltage: { type: potential, point: [30 mm, 50 mm] }
  capacitance: { type: capacitance, electrode: hv }
