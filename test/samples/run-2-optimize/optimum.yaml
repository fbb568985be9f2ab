version: 1
title: Format sample
geometry:
  unit: mm
  symmetry: planar
  depth: 0.1 m
  refinement: 0.4
  dimensions:
    gap: 11.8029325598 mm
  curves:
    hv:
      - - 0
        - gap
      - - 10
        - gap
    ground:
      - - 0
        - 0
      - - 10
        - 0
    side:
      - - - 0
          - 0
        - - 0
          - gap
      - - - 10
          - 0
        - - 10
          - gap
  regions:
    slab:
      - 5
      - 1
  meshedAt:
    gap: 0.01
materials:
  slab:
    conductivity: 1e-10 S/m
    relativePermittivity: 4
    thermal:
      law: exponential
      coefficient: 0.05 1/K
    thermalConductivity: 0.3 W/(m·K)
    heatCapacity: 2 MJ/(m³·K)
electrodes:
  hv:
    dc: 100 kV
  ground:
    dc: 0 V
heat:
  boundaries:
    side:
      temperature: 20 °C
quantities:
  field:
    type: maxField
    region: slab
    radius: 2 mm
    label: Field in the slab
  hottest:
    type: maxTemperature
    region: slab
  margin:
    type: runawayMargin
  capacitance:
    type: capacitance
    electrode: hv
variables:
  gap:
    path: geometry.dimensions.gap
    min: 8 mm
    max: 14 mm
    label: Gap
minimize:
  field: 1
constraints:
  capacitance:
    min: 3 pF
  margin:
    min: 1.1
