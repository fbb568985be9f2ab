# A conical spacer of a 320 kV DC busbar in SF6, with a nonlinear coating on both faces. Its law and its contour are chosen
# for the lowest field along it at DC, under a margin against inception in a lightning impulse and a limit on its losses.
# The dimensions and materials are examples, not those of a product.
version: 1
title: Coated DC spacer
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions: { rise: 50 mm, foot: 22 mm }
  curves:
    hv: [[50, -150], [50, 300]]
    ground: [[160, -150], [160, 300]]
    ends: [[[50, -150], [160, -150]], [[50, 300], [160, 300]]]
    coat: # both faces meet the conductors at right angles, since a wedge of gas there would discharge first
      - [[50, 0], { to: [50 + foot, 0], fillet: 20 }, { to: [145, rise], fillet: 20 }, [160, rise]]
      - [[50, 45], { to: [50 + foot, 45], fillet: 20 }, { to: [145, 45 + rise], fillet: 20 }, [160, 45 + rise]]
  regions: { epoxy: [55, 20], sf6: [[105, -120], [105, 280]] }
materials:
  epoxy:
    conductivity: 1e-15 S/m
    relativePermittivity: 5
    thermal: { law: exponential, coefficient: 0.08 1/K }
  sf6:
    conductivity: 1e-18 S/m
    relativePermittivity: 1
    gas: { kind: sf6, pressure: 5 bar, surfaceFactor: 0.6 }
  coat:
    thickness: 100 µm
    conductivity: { law: power, base: 1e-12 S/m, field: 4 kV/mm, exponent: 8 }
    relativePermittivity: 12
temperature: { radial: { innerRadius: 50 mm, inner: 70 °C, outerRadius: 160 mm, outer: 40 °C } }
electrodes: { hv: { dc: 320 kV }, ground: { dc: 0 V } }
cases:
  dc: {}
  lightning:
    electrodes: { hv: { dc: 320 kV, lightning: { crest: -1270 kV } } }
    time: { end: 3 µs }
quantities:
  along: { type: maxTangentialField, curve: coat, window: 10 mm, cases: dc, label: field along the spacer }
  margin: { type: inceptionMargin, region: sf6, label: margin against inception }
  losses: { type: joulePower, region: coat, cases: dc }
variables:
  knee: { path: materials.coat.conductivity.field, min: 1 kV/mm, max: 8 kV/mm, scale: log }
  rise: { path: geometry.dimensions.rise, min: 10 mm, max: 90 mm }
  foot: { path: geometry.dimensions.foot, min: 15 mm, max: 50 mm }
minimize: { along: 1 }
constraints:
  margin: { min: 1.3 }
  losses: { max: 5 mW }
