version: 1
title: Format sample
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions:
    a: 50.5112085119 mm
  tolerance: 2%
  curves:
    hv:
      - - a
        - 0
      - to:
          - 0
          - a
        centre:
          - 0
          - 0
    ground:
      - - 100
        - 0
      - to:
          - 0
          - 100
        centre:
          - 0
          - 0
    cuts:
      - - - a
          - 0
        - - 100
          - 0
      - - - 0
          - a
        - - 0
          - 100
  regions:
    gas:
      - 95
      - 1
materials:
  gas:
    conductivity: 1e-15 S/m
    relativePermittivity: 1
electrodes:
  hv:
    dc: 100 kV
  ground:
    dc: 0 V
quantities:
  surface:
    type: maxSurfaceField
    curve: hv
  power:
    type: joulePower
variables:
  a:
    path: geometry.dimensions.a
    min: 5 mm
    max: 90 mm
minimize:
  surface: 1
tolerances:
  a: 0.1 mm
