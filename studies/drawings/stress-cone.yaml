# Half a 320 kV joint with a free-form stress cone: a spline whose points are dimensions.
# The dimensions and the linear materials are examples, not those of a product.
version: 1
title: Free-form stress cone
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  copies: 2
  # The cone's height above the grading layer, at four places.
  dimensions: { h1: 6 mm, h2: 15 mm, h3: 26 mm, h4: 38 mm }
  curves:
    hv:
      - [27, 600]
      - [27, 60]
      - [50, 60]
      - [50, 120]
      - { to: [61, 120], fillet: 8 }
      - [61, 0]
    cone:
      - [53, 370]
      - { spline: [[53 + h1, 340], [53 + h2, 310], [53 + h3, 280], [53 + h4, 250], [105, 220]] }
    ground:
      - [[105, 220], [105, 0]]
      - [[53, 370], [50, 370], [50, 600]]
    xlpe_fgm: [[50, 120], [50, 370]]
    fgm_sir: [[53, 120], [53, 370]]
    mirror: [[61, 0], [105, 0]]
    cut: [[27, 600], [50, 600]]
  regions: { xlpe: [40, 450], fgm: [51.5, 200], sir: [85, 100] }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 1.2 kV/mm, a3: 3.6 kV/mm, a4: 1864 }
    relativePermittivity: 10
electrodes:
  hv: { dc: 320 kV, lightning: { crest: 100 kV } }
  cone: { dc: 0 V }
  ground: { dc: 0 V }
time: { end: 20 µs }
quantities:
  coneField: { type: maxSurfaceField, curve: cone, label: field on the cone }
  interfaceField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm, label: interface field }
variables:
  h1: { path: geometry.dimensions.h1, min: 4 mm, max: 16 mm }
  h2: { path: geometry.dimensions.h2, min: 10 mm, max: 22 mm }
  h3: { path: geometry.dimensions.h3, min: 20 mm, max: 40 mm }
  h4: { path: geometry.dimensions.h4, min: 30 mm, max: 48 mm }
minimize: { coneField: 1 }
