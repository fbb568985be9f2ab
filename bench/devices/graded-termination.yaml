# A DC cable end under a 1 mm grading tube whose switching field has a profile: a thin, steeply nonlinear layer at the screen's edge.
version: 1
title: Graded DC termination
geometry:
  unit: mm
  symmetry: axisymmetric
  curves:
    hv: [[8, 0], [8, 220], [30, 220]]
    screen: [[16, 0], [16, 50], [30, 50]]
    interface: [[16, 50], [16, 220]]
    tube: [[17, 50], [17, 220]]
    outside: [[[30, 50], [30, 220]], [[8, 0], [16, 0]]]
  regions: { xlpe: [12, 100], fgm: [16.5, 100], housing: [24, 100] }
materials:
  xlpe: { conductivity: { law: exponential, base: 1e-14 S/m, field: 8 kV/mm }, relativePermittivity: 2.3 }
  housing: { conductivity: 1e-14 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity:
      law: power
      base: 1e-13 S/m
      field: { along: z, values: [0.6 kV/mm, 0.9 kV/mm, 0.5 kV/mm, 0.7 kV/mm] }
      exponent: 7
    relativePermittivity: 12
electrodes:
  hv: { dc: 80 kV }
  screen: { dc: 0 V }
quantities:
  interfaceField: { type: maxTangentialField, curve: interface, window: 4 mm }
  midVoltage: { type: potential, point: [16 mm, 100 mm] }
  tubeLosses: { type: joulePower, region: fgm }
