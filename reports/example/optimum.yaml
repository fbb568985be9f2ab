# The 320 kV joint: the lowest tangential field that losses and the field in the silicone allow.
version: 1
title: 320 kV cable joint
geometry: { template: cable-joint, thickness: 1.5 mm, length: 350 mm, nose: 5.30174947551 mm, cone: 160 mm, copies: 2, refinement: 0.8 }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity: { law: fgm, a1: 2.93403083573e-12 S/m, a2: 0.587176123111 kV/mm, a3: 2.65071655212 kV/mm, a4: 9247.68224346 }
    relativePermittivity: 10
electrodes:
  hv: { dc: 320 kV, lightning: { crest: 100 kV } }
  ground: { dc: 0 V }
time: { end: 200 µs, steps: 20, firstStep: 0.08 µs }
quantities:
  peakField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm, label: tangential field }
  losses: { type: jouleEnergy }
  dcPower: { type: joulePower, at: 0 s, label: DC losses }
  siliconeField: { type: maxField, region: sir, radius: 3 mm, label: field in the silicone }
variables:
  a1: { path: materials.fgm.conductivity.a1, min: 1e-12 S/m, max: 1e-8 S/m, scale: log }
  a2: { path: materials.fgm.conductivity.a2, min: 0.4 kV/mm, max: 2 kV/mm, scale: log }
  a3: { path: materials.fgm.conductivity.a3, min: 2.1 kV/mm, max: 4 kV/mm, scale: log }
  a4: { path: materials.fgm.conductivity.a4, min: 100, max: 10000, scale: log }
  thickness: { path: geometry.thickness, min: 1.5 mm, max: 6 mm }
  length: { path: geometry.length, min: 150 mm, max: 350 mm }
  nose: { path: geometry.nose, min: 4 mm, max: 20 mm }
  cone: { path: geometry.cone, min: 60 mm, max: 160 mm }
minimize: { peakField: 1 }
constraints:
  losses: { max: 80 mJ }
  dcPower: { max: 1 W }
  siliconeField: { max: 15.5 kV/mm }
