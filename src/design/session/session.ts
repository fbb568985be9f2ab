/**
 * The door to the engine. A session opens a study once, and then solves, differentiates and gives fields for any design.
 * It finds a mesh and time steps that suit each design, and keeps those of the study's own. All that it returns is
 * plain data, which stays valid whatever is solved next.
 */

import { spanAt } from "../../base/ranges.js";
import { mapValues } from "../../base/vectors.js";
import type { Numbers } from "../../formats/run/results.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { Contender } from "../../physics/sensitivity/leading-peaks.js";
import type { ToleranceCorner } from "../formulation/formulation.js";
import { type Input, type Study, startOf } from "../study/study.js";
import { CaseScheduler, type CaseWorker } from "./case-scheduler.js";
import { DesignSpace } from "./design-space.js";
import { DiscreteStudy, type Layout, type SolveRequest } from "./discrete-study.js";
import { onFiner } from "./finer-check.js";
import type { Note } from "./notes.js";
import type { Readings } from "./readings.js";
import { type DesignOptions, type SolvedDesign, solveDesign } from "./solve-design.js";

export interface SessionOptions {
  /** What may change, and be differentiated by. "inputs" adds all that has a tolerance; "nothing" solves fastest. */
  by?: "variables" | "inputs" | "nothing";
  /** Threads that solve some of a search's load cases. */
  workers?: CaseWorker[];
  note?: Note;
}

/** What to solve of each scenario: the design as drawn, and then in each of the `corners` of its tolerances. */
export interface ScenarioOptions extends Pick<SolveRequest, "sharpness" | "marginsOnly" | "rough" | "peaksAbove"> {
  corners: ToleranceCorner[];
  /** The keys to differentiate. */
  keysOf?(scenario: number): string[];
  /** Starts from the designs before. */
  warm?: boolean;
}

export class Session {
  readonly space: DesignSpace;
  readonly scheduler: CaseScheduler;
  readonly note: Note | undefined;
  private readonly inputs: Input[];
  private first: DiscreteStudy | undefined;
  private previewed: DiscreteStudy | undefined;

  constructor(
    readonly study: Study,
    { by = "variables", workers, note }: SessionOptions = {},
  ) {
    this.space = new DesignSpace(study);
    this.scheduler = new CaseScheduler(workers);
    this.note = note;
    this.inputs = { variables: study.variables, inputs: this.space.inputs, nothing: [] }[by];
  }

  /** The mesh and steps that suit the study's own design. If that has no steady state, the steps are a first guess. */
  get initial(): DiscreteStudy {
    if (this.first) return this.first;
    const values = startOf(this.inputs);
    const meshed = this.asWritten().suitedTo(values, this.note);
    try {
      this.first = meshed.steppedFor(values, this.note);
    } catch (error) {
      if (!(error instanceof Runaway && error.curve)) throw error;
      this.first = meshed;
    }
    return this.first;
  }

  /** The mesh and steps that suit a design. They depend on it alone, not on what was solved before. */
  discreteFor(values: number[]): DiscreteStudy {
    if (this.inputs.every(({ start }, j) => values[j] === start)) return this.initial;
    const from = this.study.adaptivity ? this.asWritten() : this.initial;
    return from.suitedTo(values, this.note).steppedFor(values, this.note);
  }

  /** One design with its errors and all its warnings. `design` holds the variables that differ from the study's, in SI. */
  async solve(design: Numbers = {}, options: DesignOptions & { check?: boolean } = {}): Promise<SolvedDesign> {
    const { study, note } = this;
    const values = this.space.valuesOf(design);
    if (this.inputs.length === 0 && Object.keys(design).length > 0) throw new Error("This session varies nothing.");
    const discrete = this.discreteFor(values);
    const own = solveDesign(study, discrete, values, options);
    const { errors, warnings } = discrete.assess(values, own.readings, note);
    const solveFiner = async (): Promise<[DiscreteStudy, Readings[]]> => {
      const finer = discrete.finer(values);
      return [finer, [finer.evaluate({ values })]];
    };
    const checked = options.check ? await onFiner(study, values, note, solveFiner) : undefined;
    return {
      ...own,
      solved: { ...own.solved, errors, finer: checked?.solved },
      warnings: [...study.warnings, ...own.warnings, ...warnings, ...(checked?.warnings(own.solved.quantities) ?? [])],
    };
  }

  /**
   * One design at once, without errors, on the mesh of the last preview as far as that can follow. The first is on
   * `layout`, or else on a mesh and steps that have not adapted.
   */
  preview(design: Numbers, options: DesignOptions = {}, layout?: Layout): SolvedDesign {
    const values = this.space.valuesOf(design);
    this.previewed = (this.previewed ?? this.asWritten(layout)).quicklyMeshedFor(values);
    return solveDesign(this.study, this.previewed, values, options);
  }

  /** For a search: the readings of each scenario at a point of the unit cube, with gradients by its coordinates. */
  async scenariosAt(discrete: DiscreteStudy, x: ArrayLike<number>, options: ScenarioOptions): Promise<Readings[]> {
    const { corners, keysOf, warm, ...shared } = options;
    const design = this.space.designAt(x);
    const scenarios = [[], ...corners.map(({ shares }) => shares)];
    const made = scenarios.map((shares) => this.space.asMade(design, shares));
    const requests = made.map(({ values }, scenario) => ({
      ...shared,
      values,
      gradientsOf: keysOf?.(scenario),
      warm: warm ? JSON.stringify(scenarios[scenario]) : undefined,
    }));
    const answers = await this.scheduler.evaluate(discrete, requests);
    return answers.map((readings, scenario) => this.byShares(readings, design, made[scenario].stretch));
  }

  /** The same of the formulas that need no solve, for the design as drawn. */
  unsolvedAt(x: ArrayLike<number>): Readings {
    const design = this.space.designAt(x);
    const { values, stretch } = this.space.asMade(design, []);
    return this.byShares(this.initial.withFormulas({}, values), design, stretch);
  }

  private byShares(readings: Readings, design: number[], stretch: number[]): Readings {
    const factors = this.study.variables.map((variable, j) => stretch[j] * spanAt(variable, design[j]));
    const scaled = <T extends Contender>({ gradient, ...rest }: T) => ({
      ...rest,
      gradient: gradient && factors.map((factor, j) => factor * gradient[j]),
    });
    return mapValues(readings, (reading) => ({
      ...scaled(reading),
      highs: reading.highs?.map(scaled),
      lows: reading.lows?.map(scaled),
    }));
  }

  private asWritten(layout?: Layout): DiscreteStudy {
    const parameters = this.inputs.map(({ parameter }) => parameter);
    return DiscreteStudy.of(this.study, parameters, layout);
  }
}
