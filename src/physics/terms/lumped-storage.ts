import type { ColumnRates } from "../../device/materials/distribution.js";
import { NONE } from "../../numerics/kernels/routines.js";
import { TriangleTerm } from "./triangle-term.js";

/** ∫ c T N over a region, with a third of each element at each of its corners: the heat that its nodes store. */
export class LumpedStorage extends TriangleTerm {
  private state: Float64Array = NONE;

  takeState(state: Float64Array): void {
    this.state = state;
  }

  addResidual(nodal: Float64Array): void {
    for (let e = 0; e < this.elements.count; e++) this.addShare(e, 1, nodal);
  }

  addParameterRate({ column, elements, rates }: ColumnRates, sign: number, nodal: Float64Array): void {
    const partial = this.logPartials()[column];
    for (let k = 0; k < elements.length; k++) this.addShare(elements[k], sign * rates[k] * partial[elements[k]], nodal);
  }

  addShapeRate(velocity: Float64Array, sign: number, nodal: Float64Array): void {
    const [{ elements }, strain] = [this, new Float64Array(4)];
    for (let e = 0; e < elements.count; e++) this.addShare(e, sign * elements.strainOf(e, velocity, strain), nodal);
  }

  /** It depends on the shape by its volume alone, so there is no stress. */
  protected pair(multiplier: Float64Array, _: Float64Array, total: Float64Array): void {
    const [{ secant, state, scratch }, { dofs }] = [this, this.elements];
    for (let e = 0; e < secant.length; e++) {
      let sum = 0;
      for (let c = 3 * e; c < 3 * e + 3; c++) sum += multiplier[dofs[c]] * state[dofs[c]];
      scratch[e] = (secant[e] * sum) / 3;
      total[e] += scratch[e];
    }
  }

  private addShare(e: number, factor: number, nodal: Float64Array): void {
    const { dofs } = this.elements;
    for (let c = 3 * e; c < 3 * e + 3; c++) nodal[dofs[c]] += (factor * this.secant[e] * this.state[dofs[c]]) / 3;
  }
}
