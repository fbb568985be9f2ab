import { SolveError } from "../base/errors.js";
import { dot, maxAbs } from "../base/vectors.js";
import { Conservation } from "./conservation.js";
import { metalIn } from "./device.js";
import type { Jacobian } from "./jacobian.js";
import type { System } from "./system.js";

const MOST_ITERATIONS = 60;
/** One iteration, with its residual, costs about this many solves. */
const ITERATION_COST = 2.5;
/** A step is taken when the energy's slope along it has shrunk to this share. */
const FLAT_ENOUGH = 0.3;
/**
 * Ways to let the laws in, the quick one first. `growth` is how far, as ln of the factor, one softened stage may raise a
 * property at first, and `rough` is the error, as a share of the voltage, to which that stage is solved.
 */
const APPROACHES = [
  { growth: 12, rough: 1e-2 },
  { growth: 3, rough: 1e-6 },
];
const MOST_SOFTENED_STAGES = 400;

/** I(u) + rate · Q(u) = history on the unknowns. */
export interface Balance {
  rate: number;
  history: Float64Array;
}

/**
 * Solves one stage. The residual is the gradient of a convex energy, so a line search on the directional
 * derivative makes every step a descent. An old factor is used for as long as it converges quickly.
 */
export class Newton {
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly origin: Float64Array;
  private readonly conservation: Conservation;
  /** The error in volts that a solved potential may have. */
  private readonly tolerance: number;

  /** `accuracy` is that error as a share of `voltage`, the largest of the run. */
  constructor(
    private readonly system: System,
    private readonly jacobian: Jacobian,
    accuracy: number,
    private readonly voltage: number,
  ) {
    this.tolerance = accuracy * voltage;
    this.conservation = new Conservation(system);
    this.residual = system.vector();
    this.direction = system.vector();
    this.origin = system.vector();
  }

  /** Improves `potential` in place. On success the system is left evaluated at it. */
  private iterate(potential: Float64Array, balance: Balance, tolerance: number): boolean {
    const { jacobian, residual, direction } = this;
    this.evaluate(potential, balance);
    let iterations = 0;
    let doubted = false;
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const fresh = !jacobian.suits(balance.rate);
      if (fresh && !jacobian.factor(balance.rate)) return false;
      iterations = fresh ? 1 : iterations + 1;
      const before = jacobian.sizeOf(residual);
      direction.set(residual);
      jacobian.solve([direction]);
      const size = maxAbs(direction);
      if (!Number.isFinite(size)) {
        if (fresh) return false;
        jacobian.discard();
        continue;
      }
      const step = this.search(potential, balance, size <= tolerance);
      if (step === 0 && fresh) return false;

      // An old factor that is too stiff also makes small updates, but then the residual does not fall.
      // The error of an inaccurate factor, in turn, leaves no trace in the residual.
      const contraction = Math.max(jacobian.inaccuracy, before > 0 ? jacobian.sizeOf(residual) / before : 0);
      const error = contraction < 0.9 && step === 1 ? (size * contraction) / (1 - contraction) : Infinity;
      if (error <= tolerance || (size <= tolerance && (fresh || jacobian.isExactFor(balance.rate)))) {
        // Both estimates are the factor's word, and the factor may be of a state far from this one.
        const softened = this.system.drive < 1;
        if (softened || this.conservation.holdsForStage(residual, balance.rate, tolerance, this.voltage)) {
          jacobian.finishStage(iterations * ITERATION_COST);
          return true;
        }
        if (doubted || contraction > 0.1) jacobian.discard();
        doubted = true;
        continue;
      }
      const toGo = Math.log(tolerance / error) / Math.log(contraction);
      if (error === Infinity || (toGo - 2) * ITERATION_COST > jacobian.cost) jacobian.discard();
    }
    return false;
  }

  /** Improves a guess or, failing that, begins anew. `when` is for the message. */
  solve(potential: Float64Array, balance: Balance, guessed: boolean, when: string, looser: number = 1): void {
    if (guessed && this.iterate(potential, balance, looser * this.tolerance)) return;
    if (this.fromLinear(potential, balance)) return;
    throw new SolveError(
      `Newton's method did not converge ${when}. ${metalIn(this.system.device) ?? "The conductivities may span too many decades: make a law less steep, or declare a well-conducting region as an electrode."}`,
    );
  }

  /** Solves without a guess, by beginning with linear materials and letting the laws in by stages. */
  private fromLinear(potential: Float64Array, balance: Balance): boolean {
    return APPROACHES.some(({ growth, rough }) => this.approach(potential, balance, growth, rough));
  }

  private approach(potential: Float64Array, balance: Balance, firstGrowth: number, rough: number): boolean {
    const { system } = this;
    potential.fill(0, 0, system.discretization.free);
    const solveAt = (drive: number): boolean => {
      system.drive = drive;
      this.jacobian.discard();
      return this.iterate(potential, balance, drive === 1 ? this.tolerance : rough * this.voltage);
    };
    let reached = 0;
    let growth = firstGrowth;
    let solved = solveAt(system.isLinear ? 1 : 0);
    for (let stage = 0; solved && !system.isLinear && reached < 1; stage++) {
      const last = potential.slice();
      const drive = this.nextDrive(potential, reached, growth);
      if (solveAt(drive)) reached = drive;
      else {
        potential.set(last);
        growth /= 3;
      }
      solved = growth > 0.05 && stage < MOST_SOFTENED_STAGES;
    }
    system.drive = 1;
    return solved;
  }

  /** The largest drive that raises no element's property by more than exp(growth). */
  private nextDrive(potential: Float64Array, reached: number, growth: number): number {
    const { system } = this;
    const propertiesAt = (drive: number): Float64Array[] => {
      system.drive = drive;
      system.updateMedia(potential);
      return system.nonlinearMedia.map((medium) => medium.secant);
    };
    const ceilings = propertiesAt(reached).map((values) => values.map((value) => value * Math.exp(growth)));
    const allows = (drive: number): boolean =>
      propertiesAt(drive).every((values, m) => values.every((value, e) => value <= ceilings[m][e]));
    if (allows(1)) return 1;
    let [allowed, refused] = [1e-9, 1 - reached];
    while (refused > 1.5 * allowed) {
      const rise = Math.max(refused / 4, Math.sqrt(allowed * refused));
      if (allows(reached + rise)) allowed = rise;
      else refused = rise;
    }
    return reached + allowed;
  }

  private evaluate(potential: Float64Array, { rate, history }: Balance): void {
    const { system, residual } = this;
    const { current, charge } = system;
    system.evaluate(potential);
    for (let i = 0; i < system.discretization.free; i++) residual[i] = history[i] - current[i] - rate * charge[i];
  }

  /** Moves the potential along the direction and returns the step; 0 if no step lowers the energy. */
  private search(potential: Float64Array, balance: Balance, negligible: boolean): number {
    const { residual, direction, origin } = this;
    const descent = dot(residual, direction);
    origin.set(potential);
    const descentAt = (step: number): number => {
      for (let i = 0; i < potential.length; i++) potential[i] = origin[i] + step * direction[i];
      this.evaluate(potential, balance);
      return dot(residual, direction) / descent;
    };
    let step = 1;
    let left = descentAt(step);
    if (negligible) return step;
    if (left > FLAT_ENOUGH) {
      // Coming down an exponential law, Newton's step gains only one factor e. Longer steps gain more.
      while (step < 64 && descentAt(2 * step) > 0) step *= 2;
      descentAt(step);
      return step;
    }
    while (!(left >= -FLAT_ENOUGH)) {
      step = step > 1e-12 ? step / 2 : 0;
      left = descentAt(step);
      if (step === 0) break;
    }
    return step;
  }
}
