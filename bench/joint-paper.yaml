# The joint of test/cases/joint.geo at the paper's size: 51,763 nodes, 200 steps. The speed benchmark.
version: 1
geometry: { mesh: out/joint-paper.msh, unit: m, symmetry: axisymmetric }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 0.7 kV/mm, a3: 2.4 kV/mm, a4: 1864 }
    relativePermittivity: 10
electrodes:
  hv:
    dc: 320 kV
    doubleExponential: { amplitude: 100 kV, tau1: 0.405405405405 us, tau2: 68.4931506849 us }
  ground: { dc: 0 V }
time: { end: 2 us, steps: 200, scheme: euler }
solver: { estimate: false }
quantities:
  losses: { type: jouleEnergy }
  criticalField: { type: meanField, from: [50 mm, 121 mm], to: [50 mm, 123 mm], at: 2 us }
variables:
  a1: { path: materials.fgm.conductivity.a1, min: 1e-12 S/m, max: 1e-8 S/m, scale: log }
  a2: { path: materials.fgm.conductivity.a2, min: 0.4 kV/mm, max: 2 kV/mm, scale: log }
  a3: { path: materials.fgm.conductivity.a3, min: 2.1 kV/mm, max: 4 kV/mm, scale: log }
  a4: { path: materials.fgm.conductivity.a4, min: 100, max: 10000, scale: log }
