import { SolveError } from "../../base/errors.js";
import { formatNumber, formatValue } from "../../base/units.js";
import { clamp, largestAt } from "../../base/vectors.js";
import { exp, expm1, log } from "../../numerics/kernels/elementary.js";
import { axpy, rescale } from "../../numerics/kernels/routines.js";
import { describeHotSpot, HOTTEST_STEADY, Runaway, type SteadyCurve } from "./runaway.js";
import type { Steady, SteadyPoint } from "./steady.js";

/** In kelvin: the rise at the first point, the first and the longest step, and how well the points on the way are solved. */
const [FIRST_RISE, FIRST_STEP, LONGEST_STEP, ROUGHLY] = [3, 5, 30, 0.3];
/** The fold is placed to within this many kelvin. The factor's error is of second order in that. */
const FOLD_PLACED = 2e-4;
const MOST_STEPS = 200;

/** A steady state with the branch's direction there: per kelvin at `vertex`, the change of the state and of ln(factor). */
export interface BranchPoint extends SteadyPoint {
  vertex: number;
  direction: Float64Array;
  slope: number;
}

const lost = (): SolveError =>
  new SolveError(
    "The steady states could not be followed up to their loss. Make the laws less steep, or refine the mesh.",
  );

/**
 * The steady states that rising voltages lead through. They are followed by the temperature where it rises fastest,
 * since the voltage turns back at a fold.
 */
export class Branch {
  private readonly points: BranchPoint[] = [];
  private end: BranchPoint | undefined;

  constructor(readonly steady: Steady) {}

  /** Where the steady state is lost: at the first fold, or at 300 °C. */
  get limit(): BranchPoint {
    this.end ??= this.follow();
    return this.end;
  }

  get curve(): SteadyCurve {
    const { steady, limit } = this;
    const given = steady.voltages[largestAt(steady.voltages.map(Math.abs))];
    const [first] = this.points;
    const early = [0.4, 0.65, 0.85]
      .map((share) => ({ state: first.state.slice(), factor: share * first.factor }))
      .filter((point) => steady.settle(point, false, undefined, ROUGHLY));
    const points = [{ state: steady.unheated(), factor: 0 }, ...early, ...this.points, limit];
    return {
      given,
      voltages: points.map(({ factor }) => factor * given),
      hottest: points.map((point) => steady.hottestOf(point)),
    };
  }

  /** The steady state at the given voltages, with the system left at it. */
  given(guess: Float64Array | undefined): Float64Array {
    const { steady } = this;
    const direct = { state: guess?.slice() ?? steady.unheated(), factor: 1 };
    if (!this.end && steady.settle(direct, guess !== undefined) && steady.hottestOf(direct) <= HOTTEST_STEADY)
      return direct.state;
    if (this.limit.factor < 1) throw this.runaway();
    // From below, Newton's method rises steadily to the stable state.
    const below = this.points.findLast(({ factor }) => factor <= 1);
    const point = { state: below?.state.slice() ?? steady.unheated(), factor: 1 };
    if (below) rescale(steady.coupling.potentialIn(point.state), 1 / below.factor);
    if (steady.settle(point, below !== undefined)) return point.state;
    throw lost();
  }

  private runaway(): Runaway {
    const { steady, limit, curve } = this;
    const [given, last] = [1, limit.factor].map((factor) => formatValue(factor * curve.given, "voltage"));
    const where = describeHotSpot(steady.coupling, steady.coupling.temperatureIn(limit.state), limit.vertex);
    return new Runaway(
      `This design is in thermal runaway at ${given}: its steady state is lost at ${last}, which is a margin of ${formatNumber(limit.factor)}. ` +
        `The hot spot is at ${where}, and has then reached ${formatValue(limit.state[steady.coupling.offset + limit.vertex], "temperature")}. Lower the losses there, or cool it better.`,
      curve,
    );
  }

  private follow(): BranchPoint {
    const { steady, points } = this;
    // Under a very steep thermal law, the fold comes within the first few kelvin.
    let [point, rise] = [this.first(FIRST_RISE), FIRST_RISE];
    while (!point && rise > 0.01) {
      rise /= 5;
      point = this.first(rise);
    }
    let step = (FIRST_STEP * rise) / FIRST_RISE;
    for (let count = 0; point && count < MOST_STEPS && step > FOLD_PLACED; count++) {
      let next = this.moved(point, step, Math.min(ROUGHLY, step / 10));
      const isTooHot = next && steady.hottestOf(next) > HOTTEST_STEADY;
      if (next && isTooHot) next = this.atHottest(point, next);
      // Where several hot spots compete, a long step can land on another's branch, with no fold in between.
      const hasTurned = next && next.slope <= 0;
      if (next && hasTurned) next = this.foldBetween(point, next);
      if (!next) {
        step /= 3;
        continue;
      }
      points.push(point);
      if (hasTurned || isTooHot) return next;
      [point, step] = [this.parametrizedBy(next), Math.min(LONGEST_STEP, 1.3 * step)];
    }
    throw lost();
  }

  /** A state that is about so many kelvin above the unheated one. */
  private first(wanted: number): BranchPoint | undefined {
    const { steady } = this;
    const { coupling, solver } = steady;
    const point = { state: steady.unheated(), factor: 1 };
    const room = Math.min(wanted, (HOTTEST_STEADY - steady.hottestOf(point)) / 3);
    if (!(room > 0))
      throw new Runaway(
        `The heat boundaries alone take ${describeHotSpot(coupling, coupling.temperatureIn(point.state))} above 300 °C, which counts as thermal runaway. Check them.`,
      );
    for (let count = 0; count < MOST_STEPS; count++) {
      const rise = steady.imbalanceAt(point, count > 0, 1e4);
      coupling.heat.solve(0, [rise]);
      solver.prepare(steady.stage);
      const { potential, warming } = solver.responseToVoltage(point.state);
      const vertex = largestAt(warming);
      // Rounding may hide a tiny rise, which is then that of linear materials.
      const found = Math.max(rise[vertex], warming[vertex] / 100);
      const shortfall = log(room / found);
      if (!Number.isFinite(shortfall)) break;
      if (Math.abs(shortfall) < 0.5 || (shortfall > 0 && count > 40)) {
        axpy(coupling.temperatureIn(point.state), 1, rise);
        const settled = steady.settle(point, true, vertex, room / 10) && this.directed(point, vertex);
        if (settled && settled.slope > 0) return this.parametrizedBy(settled);
        break;
      }
      const growth = clamp((shortfall * found) / warming[vertex], -1, 0.5);
      axpy(point.state, expm1(growth), potential);
      point.factor *= exp(growth);
    }
    return undefined;
  }

  private moved(
    { state, factor, vertex, direction, slope }: BranchPoint,
    rise: number,
    accuracy?: number,
  ): BranchPoint | undefined {
    const point = { state: state.slice(), factor: factor * exp(slope * rise) };
    axpy(point.state, rise, direction);
    return this.steady.settle(point, true, vertex, accuracy)
      ? this.directed(point, vertex, accuracy && 1e-3)
      : undefined;
  }

  private directed(point: SteadyPoint, vertex: number, accuracy?: number): BranchPoint {
    const { coupling, solver, stage } = this.steady;
    const direction = coupling.vector();
    solver.prepare(stage);
    const [slope] = solver.solveHeld(point.state, vertex, 1, [coupling.vector()], [direction], accuracy);
    return { ...point, vertex, direction, slope };
  }

  /** The same point, by the temperature of another vertex: the one that rises fastest, unless given. */
  private parametrizedBy(
    point: BranchPoint,
    vertex: number = largestAt(this.steady.coupling.temperatureIn(point.direction)),
  ): BranchPoint {
    const rate = this.steady.coupling.temperatureIn(point.direction)[vertex];
    return { ...point, vertex, direction: point.direction.map((change) => change / rate), slope: point.slope / rate };
  }

  private atHottest(below: BranchPoint, above: BranchPoint): BranchPoint | undefined {
    const { coupling } = this.steady;
    let point: BranchPoint | undefined = above;
    for (let count = 0; point && count < 20; count++) {
      const temperature = coupling.temperatureIn(point.state);
      const vertex = largestAt(temperature);
      if (count > 0 && temperature[vertex] < HOTTEST_STEADY + 1e-7)
        return this.parametrizedBy(point, point.slope > 0 ? point.vertex : below.vertex);
      point = this.moved(this.parametrizedBy(point, vertex), HOTTEST_STEADY - temperature[vertex]);
    }
    return undefined;
  }

  /** The secant method on the slope, kept between two points of opposite slopes. */
  private foldBetween(rising: BranchPoint, falling: BranchPoint): BranchPoint | undefined {
    const levelOf = ({ state, vertex }: BranchPoint): number => this.steady.coupling.temperatureIn(state)[vertex];
    let [low, high, earlier, point] = [levelOf(rising), levelOf(falling), rising, falling];
    for (let count = 0; count < 40; count++) {
      const aimed =
        levelOf(point) - (point.slope * (levelOf(point) - levelOf(earlier))) / (point.slope - earlier.slope);
      if (count > 1 && Math.abs(aimed - levelOf(point)) < FOLD_PLACED) return point;
      const level = (aimed > low && aimed < high) || count > 20 ? aimed : (low + high) / 2;
      const next = this.moved(point, level - levelOf(point));
      if (!next) break;
      // The first two slopes were rough, so their bracket has some play.
      if (next.slope > 0) [low, high] = [level, Math.max(high, levelOf(falling) + 0.1)];
      else [low, high] = [Math.min(low, levelOf(rising) - 0.1), level];
      [earlier, point] = [point, next];
    }
    return undefined;
  }
}
