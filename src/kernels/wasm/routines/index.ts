export { bundlesOf } from "./bundles";
export { addToCorners, numberNodes, takeMeans } from "./corners";
export {
  addDiagonalBound,
  addSides,
  addStress,
  applyTangent,
  pairWithFlux,
  takeByTemperature,
  takeLosses,
  takeLossSlopes,
} from "./fluxes";
export { connectedParts, edgesOfSides, graphOf, positionsIn, renumberedEnds, union, weightsAtVertices } from "./graph";
export { addRunsAt, compacted, counting, gathered, inverse, lookUp, putAt, shifted, spanOfIndices } from "./indices";
export { approachAims, findOvershoots, predictFluxes, shrinkField, takeTangentFactors } from "./operating-points";
export { orderForElimination } from "./ordering";
export { analyse, networkIn } from "./panels";
export { boundaryOf, claim, firstTouch, onwardNodes } from "./soundness";
export {
  boxAround,
  cornersOf,
  firstFlat,
  meansAtCorners,
  meansAtNodes,
  measureTriangles,
  slendernessRatios,
  steepnessOf,
  triangleAt,
  trianglesNear,
  turnedCounterClockwise,
  unitWeights,
} from "./triangles";
export {
  addInterleaved,
  addProducts,
  addScaled,
  dot,
  exceedsAnywhere,
  excessOver,
  interleave,
  maxAbs,
  normOfQuotients,
  scale,
  separate,
  setProducts,
  setSum,
  setSumOnto,
} from "./vectors";
