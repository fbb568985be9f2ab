# Format 1, with every kind of key that a given mesh allows. The run samples cover the template.
$schema: study.schema.json
version: 1
title: Format sample
geometry:
  mesh: layers.msh
  unit: m
  symmetry: axisymmetric
  axis: y
  refinement: 2
  copies: 2
  shapes:
    lift: { move: top, direction: [0, 1], by: 1 mm }
    swell: { stretch: [upper], direction: [0, 1], by: 0.5 mm }
materials:
  upper:
    conductivity: { law: table, file: law.csv, scale: 2, fieldScale: 1.1 }
    relativePermittivity: { law: power, base: { along: z, values: [3, 4] }, field: 8 kV/mm, exponent: 2 }
    thermal: { law: arrhenius, activationEnergy: 0.4 eV, reference: 25 °C }
  lower:
    conductivity: { law: exponential, base: { along: r, points: 3, value: 1 nS/m }, field: 2 kV/mm }
    permittivity: 30 pF/m
    thermal: { law: exponential, coefficient: 0.02 1/K }
temperature: { uniform: 30 °C, regions: { lower: 50 °C }, radial: { innerRadius: 2 mm, inner: 60 °C, outerRadius: 9 mm, outer: 35 °C } }
electrodes:
  top: { dc: 10 kV, sine: { amplitude: 5 kV, frequency: 50 Hz, phase: 30 deg }, recorded: { file: trace.csv, scale: 2 } }
  bottom: { dc: 0 V, floating: false }
time: { end: 5 ms, steps: 10, scheme: euler }
cases:
  mixed: {}
  impulses:
    electrodes:
      top:
        lightning: { crest: 20 kV }
        switching: { crest: -9 kV, start: 0.1 ms }
        doubleExponential: { amplitude: 4 kV, tau1: 20 µs, tau2: 1 ms, start: 1 ms }
    time: { end: 5 ms, steps: 60, firstStep: 0.2 µs, scheme: sdirk2 }
    temperature: 20 °C
  reversal:
    electrodes: { top: { reversal: { from: 20 kV, duration: 2 ms, start: 1 ms } } }
    time: { end: 5 ms, tolerance: 1e-7 }
quantities:
  energy: { type: jouleEnergy }
  power: { type: joulePower, at: 2 ms, cases: [mixed, impulses] }
  middle: { type: potential, point: [5 mm, 1 mm], at: 5 ms }
  mean: { type: meanField, from: [3 mm, 4 mm], to: [3 mm, -4 mm], at: 0 s, cases: mixed }
  largest: { type: maxField, region: upper, radius: 2 mm, cases: [mixed, impulses] }
variables:
  base: { path: materials.lower.conductivity.base, min: 0.1 nS/m, max: 10 nS/m, scale: log, smoothness: 0.1 }
  lift: { path: geometry.shapes.lift.by, min: -1 mm, max: 2 mm, scale: linear }
minimize: { largest@mixed: 1, energy: 0.1 }
constraints: { middle: { min: -20 kV, max: 20 kV } }
tolerances: { lift: 0.1 mm, materials.lower.permittivity: 5% }
optimizer: { tolerance: 0.002, maxEvaluations: 50 }
solver: { tolerance: 1e-10, memoryMB: 100 }
