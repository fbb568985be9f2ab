import { solve } from "../../src/index.ts";

/** An estimate solves on a mesh with four times the nodes. A test that reads no error or warning need not wait for it. */
export const NO_ESTIMATE = { "solver.estimate": false };

/** The quantities of a study on a fixed mesh, with some keys changed. */
export const quantitiesOf = async (study, set = {}) =>
  (await solve(study, { set: { ...set, ...NO_ESTIMATE } })).quantities;
