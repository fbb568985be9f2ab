# A polarity reversal in two minutes, and the twelve hours in which the charges settle. The steps are chosen to 0.1%.
version: 1
title: Joint under polarity reversal
geometry: { template: cable-joint, thickness: 3 mm, length: 250 mm, nose: 8 mm, cone: 120 mm, copies: 2, refinement: 0.8 }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 0.7 kV/mm, a3: 2.4 kV/mm, a4: 1864 }
    relativePermittivity: 10
electrodes:
  hv: { reversal: { from: 320 kV, duration: 2 min } }
  ground: { dc: 0 V }
time: { end: 12 h, tolerance: 0.1% }
quantities:
  peakField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm, label: tangential field }
  losses: { type: jouleEnergy }
  cableField: { type: maxField, region: xlpe, radius: 3 mm, label: field in the cable }
