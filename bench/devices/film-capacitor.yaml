# The margin of a two-section film capacitor under DC: live, floating and earthed foils end in oil, a few film thicknesses apart.
version: 1
title: Margin of a film capacitor
geometry:
  unit: µm
  symmetry: planar
  depth: 10 m
  curves:
    hv: [[0, 120], [500, 120]]
    middle: [[0, 80], [800, 80]]
    earthed: [[0, 40], [650, 40]]
    films: [[0, 20], [1200, 20], [1200, 140], [0, 140]]
    can: [[0, -400], [2000, -400], [2000, 600], [0, 600], [0, -400]]
  regions: { film: [1000, 80], oil: [1600, 300] }
materials:
  film: { conductivity: 1e-16 S/m, relativePermittivity: 2.2 }
  oil: { conductivity: 1e-14 S/m, relativePermittivity: 2.6 }
electrodes:
  hv: { dc: 4 kV }
  middle: { floating: true }
  earthed: { dc: 0 V }
quantities:
  middleVoltage: { type: potential, point: [200 µm, 80 µm] }
  filmField: { type: maxField, region: film, radius: 10 µm }
  energy: { type: storedEnergy }
  leakage: { type: current, electrode: hv }
