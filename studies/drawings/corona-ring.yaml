# The live end of a 245 kV composite insulator in open air: the corona ring with the least metal that shields the sheath
# and keeps a margin against corona. The dimensions and materials are examples, not those of a product.
version: 1
title: Corona ring
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions: { radius: 150 mm, height: 150 mm, tube: 20 mm }
  curves:
    fitting:
      - [0, 75]
      - { to: [25, 100], centre: [0, 100] }
      - { to: [25, 150], fillet: 10 }
      - [0, 150]
    ring: { centre: [radius, height], radius: tube }
    sheath: [[15, 150], [15, 2000]]
    ground: [[0, 2000], [1000, 2000]] # a plane, which goes on for ever
    far: [[1000, 2000], [1000, -700], [0, -700]]
    axis:
      - [[0, -700], [0, 75]]
      - [[0, 150], [0, 2000]]
  regions: { rod: [7, 500], air: [500, 0] }
  open: far
materials:
  rod: { relativePermittivity: 4 }
  air: { relativePermittivity: 1, gas: { kind: air, pressure: 1 bar, surfaceFactor: 0.8 } }
start: electrostatic
electrodes:
  fitting: &live { dc: 200 kV } # the crest of the AC voltage
  ring: *live
  ground: { dc: 0 V }
quantities:
  margin: { type: inceptionMargin, region: air, label: margin against corona }
  sheathField: { type: maxTangentialField, curve: sheath, window: 10 mm, label: field along the sheath }
  surface: { type: formula, formula: 4 * pi^2 * radius * tube, label: the ring's surface }
variables:
  radius: { path: geometry.dimensions.radius, min: 80 mm, max: 250 mm }
  height: { path: geometry.dimensions.height, min: 70 mm, max: 300 mm }
  tube: { path: geometry.dimensions.tube, min: 10 mm, max: 50 mm }
minimize: { surface: 1 }
constraints:
  margin: { min: 1.2 }
  sheathField: { max: 0.5 kV/mm }
