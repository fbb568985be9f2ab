/**
 * Adapts a mesh to one design. Each round solves all load cases on the mesh and on its split, which gives every
 * quantity's error and where it comes from, and then makes the mesh that would bring them all within the tolerance.
 * The result depends on the design alone, so it is the same on every thread and after resuming.
 */

import type { Point } from "../../base/settings.js";
import { mapValues } from "../../base/vectors.js";
import { locate } from "../../device/geometry/locate.js";
import { type Mesh, signedArea } from "../../device/geometry/mesh.js";
import { bendingDemands } from "../../physics/accuracy/bending.js";
import {
  frozen,
  type MeshErrors,
  type MeshEstimate,
  meshErrors,
  SplitMesh,
} from "../../physics/accuracy/mesh-error.js";
import type { Demand } from "../../physics/accuracy/resolution.js";
import { type SizingGoal, sizesFor } from "../../physics/accuracy/sizing.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import { discretize, Model, type Problem } from "../../physics/model/model.js";
import { type Parameter, withValues } from "../../physics/model/parameters.js";
import { chooseSteps } from "../../physics/model/step-choice.js";
import { thinned } from "../../physics/model/step-error.js";
import { relativeOf, trace } from "../../physics/model/trace.js";
import { maxTemperature } from "../../physics/quantities/temperatures.js";
import type { Adaptivity, Meshing } from "../study/geometry/geometry.js";
import { keyOf, type Study } from "../study/study.js";
import { errorLeft, type Note, WorkNotes } from "./notes.js";

/** A new mesh is aimed at this share of the tolerance, and lower by `LOWER_AIM` when it misses and has hardly grown. */
const [AIM, LOWER_AIM, HARDLY_GROWN] = [0.6, 0.75, 1.3];
/** The first mesh knows nothing of the materials, and the second has seen them only through the first. */
const [LEAST_ROUNDS, MOST_ROUNDS] = [3, 16];
/** From so many times the tolerance, one more round gives a mesh that is about right. */
const WITHIN_ONE_ROUND = 20;
/** In one round, a quantity asks for at most this many times the nodes that there are. */
const MOST_GROWTH = 3;
/** The limit leaves room to split the mesh. A quantity that would need more, or that nearly cancels, is not followed beyond `MODEST_NODES`. */
export const MOST_ADAPTED_NODES = 250_000;
const MODEST_NODES = 10_000;
/** A mesh comes out larger than foreseen, since its sizes must vary gently. */
const MOST_FORESEEN_NODES = 0.75 * MOST_ADAPTED_NODES;
/** The mesh's error hardly depends on the steps, so they are chosen to this tolerance meanwhile. */
const ROUGH_STEPS = 0.04;
/** A peak is singular if elements there have shrunk by this factor, it has grown, and its error has not even halved. */
const SINGULAR_SHRINKAGE = 40;
/** A design in runaway has no solution to adapt to, so its voltages are lowered until it has one. */
const VOLTAGE_SHARES = [1, 0.97, 0.9, 0.75, 0.5, 0.25, 0.1, 0.03, 0.01];

/** Why a quantity's error was left beyond the tolerance. */
export type Shortfall = { singularAt: Point } | { nodes: number } | "cancels";

export interface Adapted extends Meshing {
  /** By load case. Absent if the design is in runaway, or if the last mesh was not measured. */
  errors?: Record<string, MeshErrors>;
  /** By the key of a quantity in a load case. */
  shortfalls: Record<string, Shortfall>;
}

/** One quantity in one load case, over the rounds. */
class RefinementTarget {
  shortfall: Shortfall | undefined;
  private aim = AIM;
  /** The nodes that the last round foresaw for it, and those that it was allowed. */
  need = Infinity;
  budget = 0;
  private nodes = 0;
  private readonly peaks: { value: number; error: number; detail: number }[] = [];

  constructor(private readonly tolerance: number) {}

  /** Takes a round's estimate, and says whether another round is wanted. */
  isOpen(estimate: MeshEstimate, mesh: Mesh, isPointwise: boolean): boolean {
    const error = relativeOf(estimate);
    const { point, value } = estimate.reading;
    if (error <= this.tolerance && !this.isSingular) this.shortfall = undefined;
    if (error <= this.tolerance || this.shortfall) return false;
    if (this.need <= this.budget && mesh.coordinates.length / 2 < HARDLY_GROWN * this.nodes) this.aim *= LOWER_AIM;
    const triangle = isPointwise && point ? locate(mesh.coordinates, mesh.triangles, point)?.triangle : undefined;
    if (triangle !== undefined) {
      const detail = Math.sqrt(signedArea(mesh.coordinates, mesh.triangles, triangle));
      const coarser = this.peaks.filter((earlier) => earlier.detail > SINGULAR_SHRINKAGE * detail);
      if (coarser.some((earlier) => earlier.error < 2 * error && earlier.value < value - estimate.error))
        this.shortfall = { singularAt: point as Point };
      this.peaks.push({ value, error, detail });
    }
    const isNoise = estimate.indicated < AIM * this.tolerance * estimate.size;
    const isDear = Math.min(this.need, this.budget) > MODEST_NODES;
    if (estimate.cancels && (isNoise || isDear)) this.shortfall = "cancels";
    const isOutOfReach = this.need * AIM > MOST_FORESEEN_NODES && this.budget >= MODEST_NODES;
    if (isOutOfReach || Math.min(this.need, this.budget) >= MOST_FORESEEN_NODES)
      this.shortfall ??= { nodes: this.need * AIM };
    return !this.shortfall;
  }

  /** What it asks of the next mesh. One that has been given up keeps its nodes, but those at a singular point may go. */
  goalOf(estimate: MeshEstimate, nodes: number): SizingGoal {
    this.nodes = nodes;
    if (!this.shortfall) this.budget = Math.min(MOST_GROWTH * nodes, MOST_FORESEEN_NODES);
    const excess = this.isSingular ? 0.5 : estimate.indicated / (estimate.size * this.aim * this.tolerance) || 0;
    return { tensors: estimate.indicator?.tensors ?? [], excess, budget: this.budget };
  }

  private get isSingular(): boolean {
    return typeof this.shortfall === "object" && "singularAt" in this.shortfall;
  }
}

/** Near runaway it is the temperatures that decide, whatever the study measures. */
function atShareOfVoltage(problem: Problem, share: number): Problem {
  const { device, quantities } = problem;
  if (share === 1 || !device.heat) return problem;
  const electrodes = device.electrodes.map(({ dc, parts, ...rest }) => ({
    ...rest,
    dc: share * dc,
    parts: parts.map((part) => ({ ...part, voltage: (time: number) => share * part.voltage(time) })),
  }));
  const hottest = Object.keys(device.thermalMaterials).map((region) => [
    `@${region}`,
    { kind: maxTemperature, values: { region } },
  ]);
  return {
    ...problem,
    device: { ...device, electrodes },
    quantities: { ...quantities, ...Object.fromEntries(hottest) },
  };
}

class Adaptation {
  private readonly targets = new Map<string, RefinementTarget>();
  private readonly grids: Record<string, number[]> = {};
  /** Which of `VOLTAGE_SHARES` could be solved last. */
  private lowered = 0;
  private round = 0;

  constructor(
    private readonly study: Study,
    private readonly parameters: Parameter[],
    private readonly values: number[],
    private readonly notes: WorkNotes,
  ) {}

  run(isProvisional: boolean): Adapted {
    const { study, parameters, values, targets } = this;
    const { tolerance, remeshed } = study.adaptivity as Adaptivity;
    const meshing: Meshing = {
      meshedAt: withValues(Object.values(study.cases)[0].device, parameters, values).dimensions,
    };
    const moving = parameters.flatMap(({ kind, name }) => (kind === "dimension" ? [name] : []));
    const bending = bendingDemands(
      withValues(Object.values(study.casesOn(meshing))[0].device, parameters, values),
      moving,
    );
    for (;;) {
      const round = ++this.round;
      const problems = mapValues(study.casesOn(meshing), (problem) => frozen({ problem, parameters }, values));
      const { mesh } = Object.values(problems)[0].device.shape;
      const nodes = mesh.coordinates.length / 2;
      const errors = this.measureBelowRunaway(problems, tolerance);
      const all = Object.entries(errors).flatMap(([loadCase, { estimates }]) =>
        Object.entries(estimates).map(([name, estimate]) => {
          const key = keyOf(name, loadCase);
          const target = targets.get(key) ?? new RefinementTarget(tolerance);
          targets.set(key, target);
          const isOpen = target.isOpen(estimate, mesh, problems[loadCase].quantities[name]?.kind.pointwise === true);
          return { key, estimate, target, isOpen };
        }),
      );
      const worst = Math.max(...all.map(({ estimate }) => relativeOf(estimate)));
      this.notes.say(`${nodes} nodes ${errorLeft(worst)}`);
      const open = all.filter(({ isOpen }) => isOpen);
      if (round === MOST_ROUNDS) for (const { target } of open) target.shortfall = { nodes: target.need };
      const isResolved = Object.values(errors).every(({ unresolved }) => unresolved.length === 0);
      if (round === MOST_ROUNDS || (round >= LEAST_ROUNDS && open.length === 0 && isResolved))
        return { ...meshing, errors: this.lowered === 0 ? errors : undefined, shortfalls: this.shortfalls };
      const goals = all.map(({ estimate, target }) => target.goalOf(estimate, nodes));
      const demands: Demand[] = [...Object.values(errors).flatMap((own) => own.demands), ...bending(mesh)];
      const { metrics, needs } = sizesFor(mesh, goals, demands, MOST_FORESEEN_NODES);
      for (const [q, { target }] of all.entries()) target.need = needs[q];
      meshing.tiling = remeshed(meshing, metrics);
      if (
        isProvisional &&
        isResolved &&
        open.every(({ estimate }) => relativeOf(estimate) <= WITHIN_ONE_ROUND * tolerance)
      )
        return { ...meshing, shortfalls: this.shortfalls };
    }
  }

  private get shortfalls(): Adapted["shortfalls"] {
    return Object.fromEntries(
      [...this.targets].flatMap(([key, { shortfall }]) => (shortfall ? [[key, shortfall]] : [])),
    );
  }

  private measureBelowRunaway(problems: Record<string, Problem>, tolerance: number): Record<string, MeshErrors> {
    for (this.lowered = Math.max(0, this.lowered - 2); this.lowered < VOLTAGE_SHARES.length; this.lowered++) {
      try {
        const share = VOLTAGE_SHARES[this.lowered];
        return this.measure(
          mapValues(problems, (problem) => atShareOfVoltage(problem, share)),
          tolerance,
        );
      } catch (error) {
        if (!(error instanceof Runaway)) throw error;
      }
    }
    // The runaway that is told must be that of the study's own voltages.
    return this.measure(problems, tolerance);
  }

  private measure(problems: Record<string, Problem>, share: number): Record<string, MeshErrors> {
    const { grids } = this;
    const [shared, split] = [discretize(Object.values(problems), []), new SplitMesh(problems)];
    const errors = mapValues(problems, (problem, loadCase) => {
      const { onStep } = this.notes;
      const { tolerance } = problem.time;
      let model = new Model(problem, [], tolerance ? grids[loadCase] : undefined, shared);
      // Steps that suited two meshes suit the next, unless heating can run away within one of them.
      const isSettled = this.round > 2 && !problem.device.heat;
      if (tolerance && !isSettled) model = chooseSteps(model, [], Math.max(tolerance, ROUGH_STEPS), { onStep }).model;
      grids[loadCase] = model.times;
      const own = trace(model, [], share, { onStep });
      const rough = tolerance ? undefined : thinned(model, [], own.readings);
      return meshErrors(split, loadCase, rough?.model ?? model, rough?.trace ?? own, { share, adapts: true, onStep });
    });
    for (const owner of [shared.memory, split]) owner.release();
    return errors;
  }
}

export interface AdaptOptions {
  note?: Note;
  /** For a design that a search only passes through. The last and dearest mesh is then taken on trust. */
  isProvisional?: boolean;
}

/** `values` are those of some parameters. The study's mesh must be one that adapts. */
export function adaptedTo(study: Study, parameters: Parameter[], values: number[], options: AdaptOptions): Adapted {
  const notes = new WorkNotes(options.note, "Adapting the mesh");
  return new Adaptation(study, parameters, values, notes).run(options.isProvisional ?? false);
}
