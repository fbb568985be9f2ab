# Field and losses in one weighted objective, with bounds only. Each is divided by its starting value.
version: 1
title: Joint, field and losses weighted
geometry: { template: cable-joint, thickness: 3 mm, length: 250 mm, nose: 8 mm, cone: 120 mm, copies: 2, refinement: 0.8 }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 0.7 kV/mm, a3: 2.4 kV/mm, a4: 1864 }
    relativePermittivity: 10
electrodes:
  hv: { dc: 320 kV, lightning: { crest: 100 kV } }
  ground: { dc: 0 V }
time: { end: 200 µs, steps: 24, firstStep: 0.08 µs }
quantities:
  peakField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm, label: tangential field }
  losses: { type: jouleEnergy }
variables:
  a1: { path: materials.fgm.conductivity.a1, min: 1e-12 S/m, max: 1e-8 S/m, scale: log }
  a2: { path: materials.fgm.conductivity.a2, min: 0.4 kV/mm, max: 2 kV/mm, scale: log }
  a3: { path: materials.fgm.conductivity.a3, min: 2.1 kV/mm, max: 4 kV/mm, scale: log }
  a4: { path: materials.fgm.conductivity.a4, min: 100, max: 10000, scale: log }
  thickness: { path: geometry.thickness, min: 1.5 mm, max: 6 mm }
  length: { path: geometry.length, min: 150 mm, max: 350 mm }
minimize: { peakField: 1, losses: 0.2 }
