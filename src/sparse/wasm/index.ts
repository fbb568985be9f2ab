export { factor } from "./factor";
export { multiplyBoth, multiplyPair } from "./network";
export { backward1, forward1, solvePairs } from "./solve";
