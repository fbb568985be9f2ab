# A loaded DC cable whose screen is cooled on one side only: the temperature turns the field inside out, and unevenly.
version: 1
title: Loaded DC cable
geometry:
  unit: mm
  symmetry: planar
  curves:
    core: { centre: [0, 0], radius: 22 }
    screen: { centre: [0, 0], radius: 42 }
    cooled: [[-50, -50], [50, -50]]
    trough: [[50, -50], [50, 70], [-50, 70], [-50, -50]]
  regions: { conductor: [0, 0], xlpe: [32, 0], backfill: [0, 60] }
materials:
  conductor: { thermalConductivity: 400 W/(m·K) }
  backfill: { thermalConductivity: 1 W/(m·K) }
  xlpe:
    conductivity: { law: hopping, base: 1e-15 S/m, field: 10 kV/mm }
    thermal: { law: arrhenius, activationEnergy: 0.9 eV }
    relativePermittivity: 2.3
    thermalConductivity: 0.3 W/(m·K)
electrodes:
  conductor: { dc: 320 kV }
  backfill: { dc: 0 V }
heat:
  boundaries:
    conductor: { power: 45 W }
    cooled: { temperature: 15 °C }
quantities:
  screenField: { type: maxSurfaceField, curve: screen }
  coreTemperature: { type: maxTemperature, region: xlpe }
  leakage: { type: current, electrode: conductor }
