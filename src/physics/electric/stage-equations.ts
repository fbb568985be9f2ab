import { times } from "../../base/vectors.js";
import { axpy, maxNorm, setSum, setSumOnto } from "../../numerics/kernels/routines.js";
import { partOf } from "../../numerics/kernels/workspace.js";
import type { Jacobian } from "./jacobian.js";
import type { System } from "./system.js";

/** I(u) + rate · Q(u) = history on the unknowns. */
export interface Balance {
  rate: number;
  history: Float64Array;
}

/**
 * The residual of one stage, as Newton's method moves its potential.
 *
 * Most unknowns may lie in linear materials, before the factor's split. While the factor is exact for these, they are
 * left out: the others' residual follows from the factor, and `complete` fills them in at the end.
 */
export class StageEquations {
  readonly residual: Float64Array;
  readonly direction: Float64Array;
  /** The first unknown that is not left out. Only the entries from here on are up to date. */
  first = 0;
  /** A bound, in volts, on the error that leaving unknowns out has added without a trace in the residual. */
  drift = 0;
  private potential: Float64Array;
  private balance: Balance;
  private mayLeaveOut = true;
  /** The residual without the nonlinear materials, here and at the origin, and how fast it falls along the direction. */
  private readonly linear: Float64Array;
  private readonly linearAtOrigin: Float64Array;
  private readonly linearFall: Float64Array;
  private readonly origin: Float64Array;
  /** The potential when unknowns were left out. */
  private readonly departure: Float64Array;

  constructor(
    private readonly system: System,
    private readonly jacobian: Jacobian,
  ) {
    [this.residual, this.direction, this.linear, this.linearAtOrigin, this.linearFall, this.origin, this.departure] =
      times(7, () => system.vector());
    [this.potential, this.balance] = [this.origin, { rate: 0, history: this.origin }];
  }

  /** `potential` is moved in place from now on. */
  start(potential: Float64Array, balance: Balance): void {
    [this.potential, this.balance] = [potential, balance];
    [this.first, this.drift, this.mayLeaveOut] = [0, 0, true];
    this.takeLinear();
  }

  /** Evaluates the laws at the potential, and with them the residual. */
  takeLaws(): void {
    const { system, first } = this;
    system.updateTerms(this.potential);
    if (first > 0) for (const nodal of [system.current, system.charge]) nodal.fill(0, first);
    system.addFluxes();
    this.subtractFlows(first > 0 ? this.linear : this.balance.history, this.residual);
  }

  /** Makes the residual that of the linear materials, plus what `add` gives it in place of the laws. */
  takeInstead(add: (residual: Float64Array) => void): void {
    const { residual, first } = this;
    residual.set(this.linear.subarray(first), first);
    add(residual);
    residual.fill(0, this.system.discretization.free);
  }

  /** Leaves the linear unknowns out, if the factor allows it. */
  narrow(): void {
    const { system, linear, residual } = this;
    const { cholesky } = system.discretization.matrices;
    if (this.first > 0 || !this.mayLeaveOut || cholesky.split === 0 || system.isLinear) return;
    if (!this.jacobian.isExactButForLaws(this.balance.rate)) return;
    this.first = cholesky.split;
    this.departure.set(this.potential);
    const before = this.linearAtOrigin;
    before.set(linear.subarray(this.first), this.first);
    cholesky.reduce(linear);
    setSumOnto(this.rest(residual), this.rest(residual), 1, this.rest(linear), -1, this.rest(before));
  }

  /** Solves for Newton's step from here, and gives its size. */
  findDirection(): number {
    const { jacobian, residual, direction, linearFall, first } = this;
    direction.set(residual.subarray(first), first);
    this.origin.set(this.potential.subarray(first), first);
    if (first === 0) jacobian.solve([direction]);
    else {
      jacobian.solveRest(direction);
      jacobian.multiplyByLaws(direction, linearFall);
      setSum(this.rest(linearFall), 1, this.rest(residual), -1, this.rest(linearFall));
      this.linearAtOrigin.set(this.linear.subarray(first), first);
    }
    const size = maxNorm(direction.subarray(first));
    if (first > 0) this.drift += jacobian.inaccuracy * size;
    return size;
  }

  /** Moves so far along the direction from where it was found. The residual must then be taken. */
  moveTo(step: number): void {
    const { potential, origin, direction, linear, linearAtOrigin, linearFall, first } = this;
    setSum(this.rest(potential), 1, this.rest(origin), step, this.rest(direction));
    if (first === 0) this.takeLinear();
    else setSum(this.rest(linear), 1, this.rest(linearAtOrigin), -step, this.rest(linearFall));
  }

  /** After `takeLaws`: fills in the unknowns that were left out, for good, and evaluates the system in full. */
  complete(): void {
    const { system, potential, departure, linear: change, first } = this;
    if (first === 0) return;
    setSum(this.rest(change), 1, this.rest(potential), -1, this.rest(departure));
    system.discretization.matrices.cholesky.extend(change);
    axpy(potential.subarray(0, first), 1, change);
    this.drift += this.jacobian.inaccuracy * maxNorm(change);
    [this.first, this.mayLeaveOut] = [0, false];
    this.takeLinear();
    system.addFluxes();
    this.subtractFlows(this.balance.history, this.residual);
  }

  private takeLinear(): void {
    this.system.evaluateLinear(this.potential);
    this.subtractFlows(this.balance.history, this.linear);
  }

  private subtractFlows(from: Float64Array, left: Float64Array): void {
    const { current, charge, discretization } = this.system;
    const unknowns = left.subarray(this.first, discretization.free);
    setSumOnto(unknowns, this.rest(from), -1, this.rest(current), -this.balance.rate, this.rest(charge));
  }

  private rest(vector: Float64Array): Float64Array {
    return partOf(vector, this.first);
  }
}
