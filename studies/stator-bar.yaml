# The end of a 13.8 kV stator bar, as a round bar: the grading tape that keeps its surface free of discharges at 50 Hz.
# The dimensions and materials are examples, not those of a product.
version: 1
title: Stator bar with grading tape
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions: { length: 100 mm }
  curves:
    hv: [[15, 0], [15, 250]]
    ground:
      - [[18, 0], [18, 40]] # the conducting paint in the slot
      - [[18, 0], [150, 0], [150, 250]]
    tape: [[18, 40], [18, 40 + length]] # a coating, since its material has a thickness
    bare: [[18, 40 + length], [18, 250]]
    cuts: [[[15, 0], [18, 0]], [[15, 250], [150, 250]]]
  regions: { mica: [16, 100], air: [100, 100] }
materials:
  mica: { conductivity: 1e-14 S/m, relativePermittivity: 4 }
  air: { conductivity: 1e-18 S/m, relativePermittivity: 1 }
  tape:
    thickness: 0.5 mm
    conductivity: { law: exponential, base: 1e-9 S/m, field: 0.04 kV/mm }
    relativePermittivity: 15
electrodes:
  hv: { sine: { amplitude: 11.3 kV, frequency: 50 Hz } }
  ground: { dc: 0 V }
start: periodic
time: { end: 20 ms, steps: 60 }
quantities:
  surfaceField: { type: maxTangentialField, curve: [tape, bare], window: 2 mm, label: surface field }
  losses: { type: jouleEnergy, region: tape }
  current: { type: current, electrode: hv, at: 20 ms }
variables:
  field: { path: materials.tape.conductivity.field, min: 0.01 kV/mm, max: 0.1 kV/mm, scale: log }
minimize: { surfaceField: 1 }
constraints:
  losses: { max: 5 mJ }
