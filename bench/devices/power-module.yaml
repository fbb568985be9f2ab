# The edge of a power module's copper pad on ceramic under gel: a strongly singular triple point, far smaller than the device.
version: 1
title: Edge of a power module's substrate
geometry:
  unit: mm
  symmetry: planar
  depth: 40 mm
  curves:
    pad: [[0, 0.93], [4, 0.93], { to: [3.9, 1.23], fillet: 0.05 }, [0, 1.23]]
    base: [[0, 0.3], [5, 0.3], [5, 0], [12, 0]]
    face: [[4, 0.93], [6, 0.93]]
    rim: [[6, 0.93], [6, 0.3], [5, 0.3]]
    housing: [[[12, 0], [12, 7], [0, 7], [0, 1.23]], [[0, 0.3], [0, 0.93]]]
  regions: { ceramic: [2, 0.6], gel: [8, 4] }
materials:
  ceramic: { relativePermittivity: 8.9 }
  gel: { relativePermittivity: 2.7 }
electrodes:
  pad: { dc: 6.5 kV }
  base: { dc: 0 V }
start: electrostatic
quantities:
  gelField: { type: maxField, region: gel, radius: 50 µm }
  edgeField: { type: meanField, from: [4.02 mm, 0.93 mm], to: [4.2 mm, 0.93 mm] }
  charge: { type: charge, electrode: pad }
