# A DC joint with a spline stress cone through a load cycle: heat spreads from the conductor and shifts the field between two insulators.
version: 1
title: Joint in a load cycle
geometry:
  unit: mm
  symmetry: axisymmetric
  copies: 2
  curves:
    conductor: [[15, 0], [15, 300]]
    deflector: [[15, 40], [30, 40], [30, 60], { to: [35, 65], centre: [35, 60] }, { to: [40, 60], centre: [35, 60] }, [40, 0]]
    cone: [[30, 230], { spline: [[34, 205], [42, 182], [54, 162], [70, 148]] }]
    screen: [[[70, 148], [70, 0]], [[30, 230], [30, 300]]]
    interface: [[30, 60], [30, 230]]
    cuts: [[[15, 0], [70, 0]], [[15, 300], [30, 300]]]
  regions: { connector: [25, 20], xlpe: [22, 150], rubber: [55, 80] }
materials:
  connector: { thermalConductivity: 200 W/(m·K), heatCapacity: 2.4 MJ/(m³·K) }
  xlpe:
    conductivity: 1e-14 S/m
    thermal: { law: exponential, coefficient: 0.08 1/K }
    relativePermittivity: 2.3
    thermalConductivity: 0.3 W/(m·K)
    heatCapacity: 2.1 MJ/(m³·K)
  rubber:
    conductivity: 3e-14 S/m
    thermal: { law: exponential, coefficient: 0.04 1/K }
    relativePermittivity: 2.9
    thermalConductivity: 0.25 W/(m·K)
    heatCapacity: 1.6 MJ/(m³·K)
electrodes:
  conductor: &live { dc: 150 kV }
  connector: *live
  cone: { dc: 0 V }
  screen: { dc: 0 V }
heat:
  boundaries:
    conductor: { power: { points: [[0 h, 0 W], [1 h, 18 W], [4 h, 18 W], [5 h, 0 W]], period: 8 h } }
    screen: &cooled { transfer: 12 W/(m²·K), ambient: 20 °C }
    cone: *cooled
time: { end: 8 h, steps: 16 }
quantities:
  interfaceField: { type: maxTangentialField, curve: interface, window: 10 mm }
  hotSpot: { type: maxTemperature, region: xlpe }
  interfaceTemperature: { type: temperature, point: [30 mm, 130 mm], at: 4 h }
  losses: { type: jouleEnergy }
