export { bundlesOf } from "./bundles";
export { addToCorners, takeMeans } from "./corners";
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
export {
  connectedParts,
  edgesOfSides,
  graphOf,
  outerEnds,
  positionsIn,
  renumberedEnds,
  union,
  weightsAtVertices,
} from "./graph";
export { addRunsAt, compacted, counting, gathered, inverse, lookUp, putAt, shifted, spanOfIndices } from "./indices";
export { numberNodes, placeNodes } from "./nodes";
export { approachAims, findOvershoots, predictFluxes, shrinkField, takeTangentFactors } from "./operating-points";
export { orderForElimination } from "./ordering";
export { analyse, networkIn } from "./panels";
export { rasterize, shade } from "./raster";
export { regionNetwork } from "./region-network";
export { boundaryOf, claim, firstTouch, onwardNodes } from "./soundness";
export { quartered, quartersOf, squeezedQuarters, withMeansOfEdges } from "./splitting";
export { readRows } from "./text";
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
  turnCounterClockwise,
} from "./triangles";
export {
  addProducts,
  axpy,
  exceedsAnywhere,
  excessOver,
  innerProduct,
  interleave,
  maxNorm,
  normOfQuotients,
  rescale,
  separate,
  setProducts,
  setSum,
  setSumOnto,
} from "./vectors";
