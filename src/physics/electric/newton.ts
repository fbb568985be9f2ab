import { SolveError } from "../../base/errors.js";
import { innerProduct } from "../../numerics/kernels/routines.js";
import { Conservation } from "./conservation.js";
import { metalIn } from "./device.js";
import type { Jacobian } from "./jacobian.js";
import { OperatingPoints } from "./operating-points.js";
import { type Balance, StageEquations } from "./stage-equations.js";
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
/** A guess at which an element conducts this many times better than at the last stage is not to be trusted. */
const TRUSTED_RISE = 3;
/** Plain steps take over once no flux exceeds its prediction by more than this, as ln of the factor. */
const SETTLED_EXCESS = 0.5;
const MOST_FLUX_STEPS = 40;
const MOST_SOFTENED_STAGES = 400;

/**
 * Solves one stage. The residual is the gradient of a convex energy, so a line search on the directional
 * derivative makes every step a descent. An old factor is used for as long as it converges quickly.
 */
export class Newton {
  private readonly equations: StageEquations;
  private readonly conservation: Conservation;
  /** The error in volts that a solved potential may have. */
  private readonly tolerance: number;
  private readonly points: OperatingPoints[];
  /** Whether the system stands at the solution of an earlier stage. */
  private isMarching = false;

  /** `accuracy` is that error as a share of `voltage`, the largest of the run. */
  constructor(
    private readonly system: System,
    private readonly jacobian: Jacobian,
    accuracy: number,
    private readonly voltage: number,
  ) {
    this.tolerance = accuracy * voltage;
    this.conservation = new Conservation(system);
    this.points = system.nonlinearRegions.map((region) => new OperatingPoints(region));
    this.equations = new StageEquations(system, jacobian);
  }

  /** Improves the potential at which the residual has been taken. On success the system is left evaluated at it. */
  private iterate(rate: number, tolerance: number): boolean {
    const { jacobian, equations, system } = this;
    const { residual } = equations;
    let spent = 0;
    let hasFailedOnce = false;
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const fresh = !jacobian.suits(rate);
      if (fresh && !jacobian.factor(rate)) return false;
      equations.narrow();
      const cost = ITERATION_COST * (equations.first > 0 ? system.discretization.matrices.cholesky.restShare : 1);
      spent = fresh ? cost : spent + cost;
      const before = jacobian.sizeOf(residual, equations.first);
      const size = equations.findDirection();
      if (!Number.isFinite(size)) {
        if (fresh) return false;
        jacobian.discard();
        continue;
      }
      const step = this.search(size <= tolerance);
      if (step === 0 && fresh) return false;

      // An old factor that is too stiff also makes small updates, but then the residual does not fall.
      // The error of an inaccurate factor, in turn, leaves no trace in the residual.
      const contraction = Math.max(
        jacobian.inaccuracy,
        before > 0 ? jacobian.sizeOf(residual, equations.first) / before : 0,
      );
      const error = contraction < 0.9 && step === 1 ? (size * contraction) / (1 - contraction) : Infinity;
      if (error <= tolerance || (size <= tolerance && (fresh || jacobian.isExactFor(rate)))) {
        equations.complete();
        const hasDrifted = !(equations.drift <= tolerance);
        equations.drift = 0;
        if (hasDrifted) continue;
        // Both estimates are the factor's word, and the factor may be of a state far from this one.
        const softened = system.drive < 1;
        if (softened || this.conservation.holdsForStage(residual, rate, tolerance, this.voltage)) {
          jacobian.finishStage(spent);
          return true;
        }
        if (hasFailedOnce || contraction > 0.1) jacobian.discard();
        hasFailedOnce = true;
        continue;
      }
      const toGo = Math.log(tolerance / error) / Math.log(contraction);
      if (error === Infinity || (toGo - 2) * cost > jacobian.cost) jacobian.discard();
    }
    return false;
  }

  /** Improves a guess or, failing that, begins anew. `when` is for the message. */
  solve(potential: Float64Array, balance: Balance, guessed: boolean, when: string, looser: number = 1): void {
    this.isMarching =
      (guessed && this.fromGuess(potential, balance, looser * this.tolerance)) ||
      this.fromRest(potential, balance) ||
      this.fromLinear(potential, balance);
    if (this.isMarching) return;
    throw new SolveError(
      `Newton's method did not converge ${when}. ${metalIn(this.system.device) ?? "The conductivities may span too many decades: make a law less steep, or declare a well-conducting region as an electrode."}`,
    );
  }

  private fromGuess(potential: Float64Array, balance: Balance, tolerance: number): boolean {
    const points = this.isMarching ? this.points : [];
    for (const own of points) own.remember(balance.rate);
    this.equations.start(potential, balance);
    this.equations.takeLaws();
    const isOvershot = points.some((own) => own.hasRisenBy(TRUSTED_RISE));
    return (!isOvershot || this.iterateOnFluxes(potential, balance.rate)) && this.iterate(balance.rate, tolerance);
  }

  private fromRest(potential: Float64Array, balance: Balance): boolean {
    const { system, points } = this;
    if (system.isLinear) return false;
    potential.fill(0, 0, system.discretization.free);
    system.updateTerms(system.vector());
    for (const own of points) own.remember(balance.rate);
    this.equations.start(potential, balance);
    return this.iterateOnFluxes(potential, balance.rate) && this.iterate(balance.rate, this.tolerance);
  }

  /** Brings the potential near the solution by way of the operating points, and takes the residual there. */
  private iterateOnFluxes(potential: Float64Array, rate: number): boolean {
    const { jacobian, equations, points } = this;
    for (const own of points) own.begin(potential);
    for (let count = 0; count < MOST_FLUX_STEPS; count++) {
      equations.takeInstead((residual) => {
        for (const own of points) own.subtractFlux(residual);
      });
      if (!jacobian.factor(rate)) return false;
      equations.narrow();
      if (!Number.isFinite(equations.findDirection())) return false;
      equations.moveTo(1);
      if (Math.max(...points.map((own) => own.follow(potential))) > SETTLED_EXCESS) continue;
      equations.takeLaws();
      return true;
    }
    return false;
  }

  /** The slow and sure way: it begins with linear materials and lets the laws in by stages. */
  private fromLinear(potential: Float64Array, balance: Balance): boolean {
    return APPROACHES.some(({ growth, rough }) => this.approach(potential, balance, growth, rough));
  }

  private approach(potential: Float64Array, balance: Balance, firstGrowth: number, rough: number): boolean {
    const { system } = this;
    potential.fill(0, 0, system.discretization.free);
    const solveAt = (drive: number): boolean => {
      system.drive = drive;
      this.jacobian.discard();
      this.equations.start(potential, balance);
      this.equations.takeLaws();
      return this.iterate(balance.rate, drive === 1 ? this.tolerance : rough * this.voltage);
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
      system.updateTerms(potential);
      return system.nonlinearTerms.map((term) => term.secant);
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

  /** Moves the potential along the direction and returns the step; 0 if no step lowers the energy. */
  private search(negligible: boolean): number {
    const { equations } = this;
    const [residual, direction] = [equations.residual, equations.direction].map((own) => own.subarray(equations.first));
    const descent = innerProduct(residual, direction);
    const descentAt = (step: number): number => {
      equations.moveTo(step);
      equations.takeLaws();
      return innerProduct(residual, direction) / descent;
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
