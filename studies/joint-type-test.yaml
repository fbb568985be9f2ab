# One joint, designed in material and shape for a whole type test, with its heating solved.
# The test levels and all constants are examples. They are not those of a standard or of a product.
version: 1
title: 320 kV joint under a type test, with heating
geometry:
  template: cable-joint
  thickness: 3 mm
  length: 300 mm
  cone: 120 mm
  copies: 2
  refinement: 0.7
materials:
  xlpe:
    conductivity: 1e-15 S/m
    relativePermittivity: 2.3
    thermal: { law: arrhenius, activationEnergy: 0.8 eV }
    thermalConductivity: 0.3 W/(m·K)
    heatCapacity: 2 MJ/(m³·K)
  sir:
    conductivity: 5e-14 S/m
    relativePermittivity: 2.9
    thermal: { law: arrhenius, activationEnergy: 0.5 eV }
    thermalConductivity: 0.25 W/(m·K)
    heatCapacity: 1.6 MJ/(m³·K)
  fgm:
    conductivity: { law: fgm, a1: 1e-11 S/m, a2: 1.2 kV/mm, a3: 6 kV/mm, a4: 1864 }
    relativePermittivity: 10
    thermal: { law: arrhenius, activationEnergy: 0.32 eV }
    thermalConductivity: 0.5 W/(m·K)
    heatCapacity: 2.4 MJ/(m³·K)
electrodes:
  hv: { dc: 320 kV }
  ground: { dc: 0 V }
heat:
  boundaries:
    hv: { temperature: 70 °C } # the loaded conductor
    ground: { transfer: 10 W/(m²·K), ambient: 20 °C }
cases:
  hotDc: # 1.85 times 320 kV
    electrodes: { hv: { dc: 592 kV } }
  switchingSame:
    electrodes: { hv: { dc: 320 kV, switching: { crest: 350 kV } } }
    time: &switching { end: 8 ms }
  switchingOpposite:
    electrodes: { hv: { dc: 320 kV, switching: { crest: -700 kV } } }
    time: *switching
  lightningSame:
    electrodes: { hv: { dc: 320 kV, lightning: { crest: 350 kV } } }
    time: &lightning { end: 200 µs }
  lightningOpposite:
    electrodes: { hv: { dc: 320 kV, lightning: { crest: -990 kV } } }
    time: *lightning
  reversal: # 1.45 times 320 kV
    electrodes: { hv: { reversal: { from: 464 kV, duration: 2 min } } }
    time: { end: 10 min }
quantities:
  peakField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm, label: tangential field }
  hottest: { type: maxTemperature, region: fgm, label: hottest point }
  margin: { type: runawayMargin, cases: hotDc, label: runaway margin }
variables:
  a1: { path: materials.fgm.conductivity.a1, min: 1e-12 S/m, max: 1e-9 S/m, scale: log }
  a2: { path: materials.fgm.conductivity.a2, min: 0.8 kV/mm, max: 3 kV/mm, scale: log }
  a4: { path: materials.fgm.conductivity.a4, min: 100, max: 10000, scale: log }
  thickness: { path: geometry.thickness, min: 1.5 mm, max: 6 mm }
  length: { path: geometry.length, min: 200 mm, max: 350 mm }
minimize: { peakField: 1 }
constraints:
  margin: { min: 1.1 }
  hottest: { max: 90 °C }
