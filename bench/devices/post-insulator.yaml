# A ribbed epoxy post with embedded inserts, under DC and AC: triple points, and two load cases with unlike fields on one mesh.
version: 1
title: Post insulator
geometry:
  unit: mm
  symmetry: axisymmetric
  curves:
    insert: [[0, 95], { to: [12, 107], centre: [0, 107] }, [12, 130]]
    cap: [[12, 130], { to: [55, 130], fillet: 5 }, { to: [55, 142], fillet: 5 }, [0, 142]]
    ground: [[0, 25], { to: [12, 13], centre: [0, 13] }, [12, 0], [300, 0], [300, 350], [0, 350]]
    surface:
      - [32, 0]
      - { to: [30, 40], fillet: 3 }
      - { to: [46, 42], fillet: 2 }
      - { to: [46, 48], fillet: 2 }
      - { to: [30, 54], fillet: 3 }
      - { to: [30, 80], fillet: 3 }
      - { to: [46, 82], fillet: 2 }
      - { to: [46, 88], fillet: 2 }
      - { to: [30, 94], fillet: 3 }
      - [27, 130]
    axis: [[[0, 25], [0, 95]], [[0, 142], [0, 350]]]
  regions: { epoxy: [15, 60], air: [150, 150] }
materials:
  epoxy: { conductivity: 1e-15 S/m, relativePermittivity: 4 }
  air: { conductivity: 2e-14 S/m, relativePermittivity: 1 }
electrodes:
  insert: &live { dc: 50 kV }
  cap: *live
  ground: { dc: 0 V }
cases:
  dc: { start: dc }
  ac: { start: electrostatic }
quantities:
  creepField: { type: maxTangentialField, curve: surface, window: 5 mm }
  coreField: { type: meanField, from: [5 mm, 90 mm], to: [5 mm, 70 mm] }
  leakage: { type: current, electrode: insert, cases: dc }
