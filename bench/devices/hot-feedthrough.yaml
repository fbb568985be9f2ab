# A DC feedthrough of hot, lossy resin with a spline shield: the losses gather at the shield's throat, where runaway begins.
version: 1
title: Feedthrough near runaway
geometry:
  unit: mm
  symmetry: axisymmetric
  copies: 2
  curves:
    rod: [[10, 0], [10, 120]]
    shield: [[24, 0], { spline: [[25, 15], [29, 30], [38, 41], [50, 45]] }]
    surface: [[50, 45], [50, 70], [22, 120], [10, 120]]
    mirror: [[10, 0], [24, 0]]
  regions: { resin: [17, 40] }
materials:
  resin:
    conductivity: 2e-11 S/m
    thermal: { law: arrhenius, activationEnergy: 0.95 eV, reference: 60 °C }
    relativePermittivity: 4.5
    thermalConductivity: 0.25 W/(m·K)
electrodes:
  rod: { dc: 100 kV }
  shield: { dc: 0 V }
heat:
  boundaries:
    shield: { temperature: 90 °C }
    surface: { transfer: 10 W/(m²·K), ambient: 60 °C }
quantities:
  margin: { type: runawayMargin }
  losses: { type: joulePower }
  throatTemperature: { type: temperature, point: [14 mm, 5 mm] }
