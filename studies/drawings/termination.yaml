# A dry 150 kV termination in air: the lowest field along its housing, by the material and shape of its grading tube.
# The dimensions and materials are examples, not those of a product.
version: 1
title: 150 kV cable termination
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions: { tubeEnd: 560 mm, wall: 3 mm, housing: 40 mm, rim: 45 mm }
  curves:
    hv:
      - [10, 0]
      - [10, 800]
      - [60, 800]
    cap:
      - [60, 800]
      - { to: [60 + rim, 800 + rim], centre: [60, 800 + rim] }
      - { to: [60, 800 + 2 * rim], centre: [60, 800 + rim] }
      - [0, 800 + 2 * rim]
    ground:
      - [[22, 160], [22, 0], [900, 0], [900, 1500], [0, 1500]] # the cable's screen, and the room
      - [[22, 100], [housing, 100]] # the flange
    interface: [[22, 160], [22, 800]]
    tube: [[22 + wall, 100], [22 + wall, tubeEnd], [22, tubeEnd]]
    surface: [[housing, 100], [housing, 800]]
    cut: [[10, 0], [22, 0]]
    axis: [[0, 800 + 2 * rim], [0, 1500]]
  regions: { xlpe: [16, 400], fgm: [22 + wall / 2, 300], housing: [housing - 1, 720], air: [400, 400] }
materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  housing: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  air: { conductivity: 1e-14 S/m, relativePermittivity: 1 }
  fgm:
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 0.7 kV/mm, a3: 2.4 kV/mm, a4: 1864 }
    relativePermittivity: 10
electrodes:
  hv: &live { dc: 150 kV, lightning: { crest: 150 kV } }
  cap: *live
  ground: { dc: 0 V }
time: { end: 100 µs }
quantities:
  surfaceField: { type: maxTangentialField, curve: surface, window: 20 mm, label: surface field }
  interfaceField: { type: maxTangentialField, curve: interface, window: 10 mm, label: interface field }
  capField: { type: maxSurfaceField, curve: cap, label: field on the cap }
  losses: { type: jouleEnergy }
variables:
  a2: { path: materials.fgm.conductivity.a2, min: 0.15 kV/mm, max: 1.5 kV/mm, scale: log }
  tubeEnd: { path: geometry.dimensions.tubeEnd, min: 350 mm, max: 700 mm }
  wall: { path: geometry.dimensions.wall, min: 2 mm, max: 5 mm }
  rim: { path: geometry.dimensions.rim, min: 25 mm, max: 90 mm }
minimize: { surfaceField: 1 }
constraints:
  interfaceField: { max: 2.5 kV/mm }
  capField: { max: 3 kV/mm }
  losses: { max: 100 mJ }
