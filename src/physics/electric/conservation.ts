import { clamp } from "../../base/vectors.js";
import { axpy, excessOver } from "../../numerics/kernels/routines.js";
import type { System } from "./system.js";

/** A node's own error and its neighbours' add up, and the solvers only estimate theirs. */
const NODAL_SLACK = 4;
/** What all nodes together may leave over, as a share of the electrodes' currents: at the usual tolerance, and at any. */
const [USUAL_SHARE, MOST_SHARE] = [1e-5, 1e-3];
/** The rounding of a potential, as a share of the largest voltage. */
const ROUNDING = 1e-14;

/**
 * Judges the currents that a solution leaves over at the nodes. It uses the system's present state alone:
 * a factor made where a law was saturated would take any current there for a small one.
 */
export class Conservation {
  private conductance: Float64Array;
  private edition: number;
  private readonly capacitance: Float64Array;
  private readonly stiffness: Float64Array;

  constructor(private readonly system: System) {
    const { matrices } = system.discretization;
    this.conductance = matrices.weightsAtNodes(system.linear.conductivity);
    this.capacitance = matrices.weightsAtNodes(system.linear.permittivity);
    this.stiffness = system.vector();
    this.edition = system.edition;
  }

  /** Whether an error of `error` in the solution explains each node's residual. */
  holdsAtNodes(residual: Float64Array, rate: number, error: number): boolean {
    return this.passes(rate, () => this.excess(residual, NODAL_SLACK * error) === 0);
  }

  /**
   * For a stage at which the system has been evaluated. The sum of the residuals bounds the error of every current
   * in the device, so it guards the losses even where a steep law makes much of a small error in volts.
   */
  holdsForStage(residual: Float64Array, rate: number, error: number, voltage: number): boolean {
    const { current, charge, discretization } = this.system;
    const share = clamp((100 * error) / voltage || 0, USUAL_SHARE, MOST_SHARE);
    let through = 0;
    for (let i = discretization.free; i < current.length; i++)
      through += Math.abs(current[i]) + rate * Math.abs(charge[i]);
    return this.passes(
      rate,
      () =>
        this.excess(residual, NODAL_SLACK * error) === 0 &&
        this.excess(residual, ROUNDING * voltage) <= share * through,
    );
  }

  /** The linear materials alone make a stricter test, which is cheaper and mostly passed. So do their capacitances. */
  private passes(rate: number, test: () => boolean): boolean {
    const { system, stiffness } = this;
    const isKnown = this.edition === system.edition;
    axpy(stiffness.fill(0), rate, this.capacitance);
    if (!isKnown && rate > 0 && test()) return true;
    if (!isKnown) this.conductance = system.discretization.matrices.weightsAtNodes(system.linear.conductivity);
    this.edition = system.edition;
    axpy(stiffness, 1, this.conductance);
    if (test()) return true;
    for (const term of system.nonlinear.conductivity) term.addStiffnessAtNodes(1, stiffness);
    for (const term of system.nonlinear.permittivity) term.addStiffnessAtNodes(rate, stiffness);
    return test();
  }

  /** The current, over all unknowns, that an error of `volts` cannot explain. NaN if any is. */
  private excess(residual: Float64Array, volts: number): number {
    return excessOver(residual.subarray(0, this.system.discretization.free), volts, this.stiffness);
  }
}
