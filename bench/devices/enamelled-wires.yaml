# Two enamelled wires of a motor winding that almost touch: thin coats, and a wedge of air that narrows to 10 µm.
version: 1
title: Pair of enamelled wires
geometry:
  unit: mm
  symmetry: planar
  depth: 100 mm
  dimensions: { copper: 0.5 mm, coat: 0.04 mm, gap: 0.01 mm, pitch: 2 * (copper + coat) + gap }
  curves:
    live: { centre: [0, 0], radius: copper }
    return: { centre: [pitch, 0], radius: copper }
    liveCoat: { centre: [0, 0], radius: copper + coat }
    returnCoat: { centre: [pitch, 0], radius: copper + coat }
    slot: [[-2, -1], [3, -1], [3, 2], [-2, 2], [-2, -1]]
  regions: { enamel: [[0, copper + coat / 2], [pitch, copper + coat / 2]], air: [0.5, 1.5] }
materials:
  enamel: { relativePermittivity: 3.6 }
  air: { relativePermittivity: 1 }
electrodes:
  live: { dc: 800 V }
  return: { dc: 0 V }
  slot: { dc: 0 V }
start: electrostatic
quantities:
  wedgeField: { type: maxSurfaceField, curve: liveCoat, region: air }
  creepField: { type: maxTangentialField, curve: liveCoat, window: 0.05 mm }
  energy: { type: storedEnergy }
