# The live end of a 245 kV composite insulator: a corona ring that shields the sheath and stays free of corona itself.
# The dimensions and materials are examples, not those of a product.
version: 1
title: Corona ring
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions: { radius: 150 mm, height: 150 mm, tube: 20 mm }
  curves:
    fitting:
      - [0, -25]
      - { to: [25, 0], centre: [0, 0] }
      - { to: [25, 150], fillet: 10 }
      - [0, 150]
    ring: { centre: [radius, height], radius: tube }
    sheath: [[15, 150], [15, 2000]]
    ground: [[0, 2000], [2500, 2000], [2500, -2000], [0, -2000]]
    axis:
      - [[0, -2000], [0, -25]]
      - [[0, 150], [0, 2000]]
  regions: { rod: [7, 500], air: [1000, 0] }
materials:
  rod: { conductivity: 1e-14 S/m, relativePermittivity: 4 }
  air: { conductivity: 1e-14 S/m, relativePermittivity: 1 }
electrodes:
  fitting: &live { sine: { amplitude: 200 kV, frequency: 50 Hz } }
  ring: *live
  ground: { dc: 0 V }
time: { end: 5 ms, steps: 1 } # up to the crest
quantities:
  ringField: { type: maxSurfaceField, curve: ring, label: field on the ring }
  sheathField: { type: maxTangentialField, curve: sheath, window: 10 mm, label: field along the sheath }
variables:
  radius: { path: geometry.dimensions.radius, min: 80 mm, max: 250 mm }
  height: { path: geometry.dimensions.height, min: 70 mm, max: 300 mm }
  tube: { path: geometry.dimensions.tube, min: 10 mm, max: 40 mm }
minimize: { ringField: 1 }
constraints:
  sheathField: { max: 0.5 kV/mm }
