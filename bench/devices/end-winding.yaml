# A stator bar's grading tape under a lightning impulse: a steep front travels along a nonlinear layer 0.4 mm thick.
version: 1
title: End-winding stress grading
geometry:
  unit: mm
  symmetry: planar
  depth: 150 mm
  curves:
    copper: [[0, 0], [110, 0]]
    slot: [[0, 3], [20, 3], [20, 3.4], [0, 3.4]]
    wall: [[20, 3], [110, 3]]
    tape: [[20, 3.4], [80, 3.4], [80, 3]]
    outside: [[[0, 0], [0, 3]], [[0, 3.4], [0, 40], [110, 40], [110, 0]]]
  regions: { mica: [50, 1.5], tape: [50, 3.2], air: [50, 20] }
materials:
  mica: { conductivity: 1e-14 S/m, relativePermittivity: 4 }
  air: { conductivity: 1e-15 S/m, relativePermittivity: 1 }
  tape: { conductivity: { law: power, base: 1e-6 S/m, field: 0.4 kV/mm, exponent: 7 }, relativePermittivity: 15 }
electrodes:
  copper: { lightning: { crest: 30 kV } }
  slot: { dc: 0 V }
time: { end: 10 µs, steps: 24, firstStep: 0.08 µs }
quantities:
  tapeField: { type: maxTangentialField, curve: tape, window: 2 mm }
  tapeEnergy: { type: jouleEnergy, region: tape }
  frontVoltage: { type: potential, point: [30 mm, 3.4 mm], at: 10 µs }
