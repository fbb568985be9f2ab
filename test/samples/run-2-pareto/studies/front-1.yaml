version: 1
title: Joint with tolerances
geometry:
  template: cable-joint
  thickness: 1.55813886579 mm
  length: 350 mm
  nose: 0.008
  cone: 0.12
  conductorRadius: 0.027
  cableRadius: 0.05
  jointRadius: 0.105
  connectorEnd: 0.06
  deflectorEnd: 0.12
  cableEnd: 0.6
  refinement: 0.25
  copies: 2
materials:
  xlpe:
    conductivity: 1e-15
    relativePermittivity: 2.3
  sir:
    conductivity: 5e-13
    relativePermittivity: 2.9
  fgm:
    conductivity:
      law: fgm
      a1: 1e-10
      a2: 1.92809414697 kV/mm
      a3: 2400000
      a4: 100
    relativePermittivity: 10
electrodes:
  hv:
    dc: 320000
    floating: false
    lightning:
      crest: 100000
      start: 0
  ground:
    dc: 0
    floating: false
time:
  end: 0.0002
  steps: 8
  firstStep: 2e-7
  scheme: sdirk2
quantities:
  peakField:
    type: maxTangentialField
    curve: xlpe_fgm
    window: 0.002
  losses:
    type: jouleEnergy
  dcPower:
    type: joulePower
    at: 0
variables:
  a2:
    path: materials.fgm.conductivity.a2
    min: 400000
    max: 2000000
    scale: log
  a4:
    path: materials.fgm.conductivity.a4
    min: 100
    max: 10000
    scale: log
  thickness:
    path: geometry.thickness
    min: 0.0015
    max: 0.006
    scale: linear
  length:
    path: geometry.length
    min: 0.15
    max: 0.35
    scale: linear
minimize:
  peakField: 1
constraints:
  losses:
    max: 0.15
  dcPower:
    max: 10
tolerances:
  a2: 5%
  thickness: 0.0002
  materials.fgm.conductivity.a1: 30%
  materials.fgm.relativePermittivity: 10%
optimizer:
  tolerance: 0.001
  maxEvaluations: 1000
solver:
  tolerance: 1e-9
  memoryMB: 400
