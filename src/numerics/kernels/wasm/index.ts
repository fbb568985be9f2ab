export * from "./elementary";
export { addFlux, alignWithField, takeField, takeMeasure, takeTangent, weighSides } from "./elements";
export { assemble, factor, inaccuracy } from "./factor";
export { multiplyBoth, multiplyCliques, multiplyPair } from "./network";
export { beginRoutine } from "./routines/arrays";
export * from "./routines/index";
export { backward1, forward1, solvePairs } from "./solve";
