import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { axpy, innerProduct, maxNorm, rescale, setSum } from "../../numerics/kernels/routines.js";
import type { Jacobian } from "../electric/jacobian.js";
import type { Matrix } from "../electric/matrices.js";
import type { System } from "../electric/system.js";
import { type Stage, shareOfRun } from "../time/schemes.js";
import type { Coupling } from "./coupling.js";

/** So many states are kept whatever the memory budget. */
const FEWEST_SAMPLES = 64;
const MOST_ITERATIONS = 40;
/** The shift is solved for until an update is this share of it. The next period corrects it anyway. */
const ROUGHLY = 0.03;
/** Over a shift of this share of the voltage, every law is as good as straight. */
const STRAIGHT = 1e-4;
/** A step is taken when the energy's slope along it has shrunk to this share. */
const FLAT_ENOUGH = 0.25;
const [MOST_TRIALS, LONGEST_STEP] = [40, 32];

/**
 * One period's potentials, and the shift of them all with which no node would take a mean current. The ripple is held
 * but the laws are not linearized, so the shift minimizes a convex energy, and needs no marching however steep they are.
 */
export class MeanBalance {
  /** The mean of dI/du, at the last shift. */
  private readonly conductances: Matrix;
  private readonly shares: number[];
  /** Each stage's share among the samples, which is 0 for those that memory has no room for. */
  private readonly weights: number[];
  private samples: { weight: number; state: Float64Array }[] = [];
  private readonly current: Float64Array;
  private readonly meanPotential: Float64Array;
  /** What the samples miss of the period's means. */
  private readonly missed: Record<"current" | "losses", Float64Array>;
  private readonly shifted: Float64Array;
  private readonly flux: Float64Array;

  /** `room` is the number of states that may be kept. */
  constructor(
    private readonly system: System,
    private readonly coupling: Coupling | undefined,
    private readonly jacobian: Jacobian,
    stages: Stage[],
    room: number,
  ) {
    this.conductances = { ...system.linear.conductivity, weights: system.linear.conductivity.weights.slice() };
    this.shares = stages.map((stage) => shareOfRun(stage, stages));
    const stride = Math.ceil(stages.length / Math.max(room, FEWEST_SAMPLES));
    this.weights = stages.map(() => 0);
    for (const [k, share] of this.shares.entries())
      this.weights[Math.min(stride * Math.ceil(k / stride), stages.length - 1)] += share;
    [this.current, this.meanPotential, this.shifted, this.flux] = times(4, () => system.vector());
    this.missed = { current: system.vector(), losses: coupling?.heat.vector() ?? new Float64Array() };
  }

  /** Begins a period. */
  clear(): void {
    this.samples = [];
    for (const sum of [this.current, this.meanPotential, this.conductances.weights, ...Object.values(this.missed)])
      sum.fill(0);
  }

  /** Takes a stage, at whose state the system has been evaluated. */
  add({ index }: Stage, state: Float64Array): void {
    const { system, missed } = this;
    const [share, weight] = [this.shares[index], this.weights[index]];
    axpy(this.current, share, system.current);
    for (const term of system.nonlinear.conductivity) term.addTangent(share, this.conductances.weights);
    if (weight !== share) {
      axpy(missed.current, share - weight, system.current);
      this.coupling?.addLosses(state, share - weight, missed.losses);
    }
    if (weight === 0) return;
    this.samples.push({ weight, state });
    axpy(this.meanPotential, weight, state);
  }

  /** Ends a period, and gives its shift by Newton's method. `voltage` is the largest of the run. */
  findShift(voltage: number): Float64Array {
    const { system } = this;
    axpy(this.conductances.weights, 1, system.linear.conductivity.weights);
    const shift = system.vector();
    let step = this.newtonStep();
    for (let count = 0; count < MOST_ITERATIONS && system.nonlinear.conductivity.length > 0; count++) {
      if (maxNorm(step) <= Math.max(ROUGHLY * maxNorm(shift), STRAIGHT * voltage)) break;
      const length = this.search(shift, step, voltage);
      if (length === 0) break;
      axpy(shift, length, step);
      step = this.newtonStep();
    }
    // Even a step that the search refused is taken, or a small shift would pass for a small error.
    axpy(shift, Math.min(1, (2 * voltage) / maxNorm(step)) || 0, step);
    return shift;
  }

  /** The mean losses at each vertex, with the potentials shifted. */
  lossesWith(shift: Float64Array): Float64Array {
    const losses = this.missed.losses.slice();
    for (const { weight, state } of this.samples) {
      this.moveTo(state, shift);
      this.coupling?.addLosses(this.shifted, weight, losses);
    }
    return losses;
  }

  /** Replaces each mean current by the small shift that would cause it. */
  solve(currents: Float64Array[]): void {
    if (!this.jacobian.factor(Number.NaN, this.conductances))
      throw new SolveError("The conductivities span too many decades to find a periodic state.");
    this.jacobian.solve(currents);
  }

  private newtonStep(): Float64Array {
    const step = this.current.slice();
    this.solve([step]);
    rescale(step, -1);
    return step;
  }

  /** How far along `step` the energy is least. The means are left there. 0 if no length lowers it. */
  private search(from: Float64Array, step: Float64Array, voltage: number): number {
    const descent = innerProduct(this.current, step);
    const shift = this.system.vector();
    let [low, high, length] = [0, Infinity, Math.min(1, voltage / maxNorm(step))];
    for (let count = 0; count < MOST_TRIALS && descent < 0; count++) {
      setSum(shift, 1, from, length, step);
      this.takeMeans(shift);
      const left = innerProduct(this.current, step) / descent;
      // Coming down an exponential law the slope falls fast long before the bottom, so longer steps go on until it turns.
      const isStretched = high === Infinity && length > 1;
      if (left >= -FLAT_ENOUGH && (left <= (isStretched ? 0 : FLAT_ENOUGH) || length >= LONGEST_STEP)) return length;
      if (left > 0) low = length;
      else high = length;
      length = high === Infinity ? 2 * length : (low + high) / 2;
    }
    return 0;
  }

  private takeMeans(shift: Float64Array): void {
    const { system, current, flux, shifted } = this;
    const { weights } = this.conductances;
    setSum(shifted, 1, this.meanPotential, 1, shift);
    system.discretization.matrices.multiply(system.linear.conductivity, [shifted], [current]);
    axpy(current, 1, this.missed.current);
    weights.set(system.linear.conductivity.weights);
    for (const { weight, state } of this.samples) {
      this.moveTo(state, shift);
      flux.fill(0);
      for (const term of system.nonlinear.conductivity) {
        term.addResidual(flux);
        term.addTangent(weight, weights);
      }
      axpy(current, weight, flux);
    }
  }

  private moveTo(state: Float64Array, shift: Float64Array): void {
    setSum(this.shifted, 1, state, 1, shift);
    this.system.updateTerms(this.shifted);
  }
}
