# Pressboard barriers around a lead in oil. A narrow duct bears a higher field than a wide one, so the barriers belong
# where all ducts use the same share of their strength.
# The dimensions, the materials and the law of that strength are examples. Take your own from your design curves.
version: 1
title: Oil barriers around a lead
geometry:
  unit: mm
  symmetry: axisymmetric # about the y axis, so a point is [r, z]
  dimensions:
    paper: 50 mm # the radius of the covered lead
    r: [90 mm, 140 mm, 190 mm] # the inner radius of each barrier
    w: 3 mm
    tank: 250 mm
  curves:
    lead: [[40, 0], [40, 40]]
    cover: [[paper, 0], [paper, 40]]
    inner: { repeat: 3, path: [[r, 0], [r, 40]] }
    outer: { repeat: 3, path: [[r + w, 0], [r + w, 40]] }
    wall: [[tank, 0], [tank, 40]]
    ends: [[[40, 0], [tank, 0]], [[40, 40], [tank, 40]]]
  regions:
    wrap: [45, 20]
    board: [["r[0] + w / 2", 20], ["r[1] + w / 2", 20], ["r[2] + w / 2", 20]]
    oil: [[paper + 1, 20], ["r[0] + w + 1", 20], ["r[1] + w + 1", 20], [tank - 1, 20]]
materials:
  wrap: { relativePermittivity: 3.5 }
  board: { relativePermittivity: 4.4 }
  oil: { relativePermittivity: 2.2 }
start: electrostatic # as under AC
electrodes:
  lead: { dc: 460 kV }
  wall: { dc: 0 V }
quantities:
  # The mean field across each duct. The points follow the barriers.
  field0: { type: meanField, from: [paper, 20 mm], to: ["r[0]", 20 mm] }
  field1: { type: meanField, from: ["r[0] + w", 20 mm], to: ["r[1]", 20 mm] }
  field2: { type: meanField, from: ["r[1] + w", 20 mm], to: ["r[2]", 20 mm] }
  field3: { type: meanField, from: ["r[2] + w", 20 mm], to: [tank, 20 mm] }
  # A duct of width d bears 21 kV/mm · (d / 1 mm)^-0.38.
  use0: { type: formula, formula: "field0 / (21 kV/mm * ((r[0] - paper) / 1 mm)^-0.38)" }
  use1: { type: formula, formula: "field1 / (21 kV/mm * ((r[1] - r[0] - w) / 1 mm)^-0.38)" }
  use2: { type: formula, formula: "field2 / (21 kV/mm * ((r[2] - r[1] - w) / 1 mm)^-0.38)" }
  use3: { type: formula, formula: "field3 / (21 kV/mm * ((tank - r[2] - w) / 1 mm)^-0.38)" }
  utilization: { type: formula, formula: "max(use0, use1, use2, use3)", label: worst utilization }
variables:
  # Each duct keeps at least 5 mm for the oil to flow.
  r: { path: geometry.dimensions.r, min: 55 mm, max: 240 mm, rising: 8 mm, label: radius of the barriers }
minimize: { utilization: 1 }
