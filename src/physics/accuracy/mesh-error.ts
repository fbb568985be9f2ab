/**
 * The error that a mesh leaves in each quantity. The design is solved again with every triangle split in four, which
 * shows all that the mesh does to it: to its field, its curves, its materials and the way it is read.
 */
import { dot, mapValues, maxAbs, sumOf } from "../../base/vectors.js";
import { type Mesh, MOST_NODES, type Shape } from "../../device/geometry/mesh.js";
import { splitInFour } from "../../device/geometry/refine.js";
import { graphOf, withMeansOfEdges } from "../../numerics/kernels/routines.js";
import { discretize, Model, type Problem, type Solution } from "../model/model.js";
import { withValues } from "../model/parameters.js";
import {
  type Estimate,
  nearlyCancels,
  roughTolerances,
  sizesOf,
  type Trace,
  type TraceOptions,
  trace,
} from "../model/trace.js";
import { type Reading, specAt } from "../quantities/quantity.js";
import { adjointSums } from "../sensitivity/adjoint.js";
import { type Indicator, IndicatorSums } from "./indicators.js";
import { type Demand, excessOf, FieldDetail, profileDemands, spotDemand } from "./resolution.js";

/** The error over the change. That is 4/3 where the field is smooth, and 2 at the edge of a foil. */
const ERROR_OVER_CHANGE = 1.7;
/** The parts of an error can cancel by chance. It is taken to be at least these shares of their norm and of their sum. */
const LEAST_OF_PARTS = { norm: 1, sum: 0.1 };
/** The parts explain an error of up to so many times the sum of their sizes. */
const EXPLAINED = 3;
/** A maximum's adjoint is that of a blunt p-norm, so that every place that could become the peak counts. */
const SMOOTH_MAXIMUM = 24;
/** A mesh is split again while it is this many times too coarse for the data, or while a quantity changes by this share. */
const [TOO_COARSE, LARGE_CHANGE] = [2, 0.05];
/** But not beyond so many nodes, or so many nodes times steps. */
const MORE_SPLITS = { nodes: 1e5, work: 4e5 };
/** Up to so many nodes times steps, the adjoint is too cheap to leave out. */
const CHEAP_WORK = 3e4;
/** A temperature that strays from a straight line within an element by this share of its rise is not resolved. */
const STRAYING = 0.1;
const MOST_SPOTS_NAMED = 3;
const UNSEEN = { ofDoubt: 0.4, ofTolerance: 0.8 };

export interface MeshEstimate extends Estimate {
  /** On the split mesh. */
  reading: Reading;
  indicator?: Indicator;
  /** The part of the error that refining by the indicator removes. */
  indicated: number;
  cancels: boolean;
}

export interface MeshErrors {
  estimates: Record<string, MeshEstimate>;
  /** With indicators: what else the mesh should resolve. */
  demands: Demand[];
  /** What not even the finest mesh that was tried resolves. */
  unresolved: string[];
}

/** One design of a model as a problem of its own, whose mesh stands still. */
export function frozen(
  { problem, parameters }: Pick<Model, "problem" | "parameters">,
  values: ArrayLike<number>,
): Problem {
  const device = withValues(problem.device, parameters, values);
  const coordinates = device.shape.place(device.dimensions);
  const { mesh } = device.shape;
  const quantities = Object.entries(problem.quantities).filter(([, { kind }]) => !kind.internal);
  return {
    ...onMesh({ ...problem, device }, coordinates === mesh.coordinates ? mesh : { ...mesh, coordinates }),
    quantities: mapValues(Object.fromEntries(quantities), (spec) => specAt(spec, device.dimensions)),
    morphs: false,
  };
}

function onMesh(problem: Problem, mesh: Mesh): Problem {
  const shape: Shape = {
    mesh,
    place: () => mesh.coordinates,
    velocity: () => new Float64Array(mesh.coordinates.length),
  };
  return { ...problem, device: { ...problem.device, shape } };
}

const nodesOf = ({ device }: Problem): number => device.shape.mesh.coordinates.length / 2;

export const canSplit = (problem: Problem): boolean => 4 * nodesOf(problem) <= MOST_NODES;

/** The load cases of one design on their split mesh. They share its matrices. */
export class SplitMesh {
  private readonly problems: Record<string, Problem>;
  private readonly discretizations = new Map<boolean, Model["discretization"]>();
  private finer: SplitMesh | undefined;

  /** `coarse` must be frozen. */
  constructor(readonly coarse: Record<string, Problem>) {
    const { mesh } = splitInFour(Object.values(coarse)[0].device.shape);
    this.problems = mapValues(coarse, (problem) => onMesh(problem, mesh));
  }

  get next(): SplitMesh {
    this.finer ??= new SplitMesh(this.problems);
    return this.finer;
  }

  release(): void {
    for (const { memory } of this.discretizations.values()) memory.release();
    this.finer?.release();
  }

  /** `whole` keeps all nodes, as indicators need. */
  modelOf(loadCase: string, times: number[], whole: boolean = false): Model {
    const known = this.discretizations.get(whole) ?? discretize(Object.values(this.problems), [], whole);
    this.discretizations.set(whole, known);
    return new Model(this.problems[loadCase], [], times, known);
  }
}

export interface MeshErrorOptions extends Pick<TraceOptions, "onStep"> {
  /** The size of the errors that are to be shown. */
  share: number;
  /** The mesh adapts, so the indicators are wanted whatever they cost. */
  adapts: boolean;
}

function solveSplit(
  model: Model,
  { share, onStep }: MeshErrorOptions,
  isReadAgain: boolean,
  start?: Float64Array,
): Solution {
  let step = 0;
  return model.solve([], {
    start,
    sharpness: SMOOTH_MAXIMUM,
    ...roughTolerances(model, share),
    memory: isReadAgain ? undefined : model.leastMemory,
    visit: ({ isStep }) => isStep && onStep?.(step++, model.times.length - 1),
  });
}

/** A potential at the nodes of a mesh, as one of a model on its split. */
function interpolated({ triangles }: Mesh, nodal: Float64Array, { discretization }: Model): Float64Array {
  const pairs = new Float64Array(2 * nodal.length).map((_, k) => nodal[k >> 1]);
  const means = withMeansOfEdges(pairs, graphOf(nodal.length, triangles, 3));
  const potential = new Float64Array(discretization.size);
  for (const [node, dof] of discretization.dofOf.entries()) if (dof >= 0) potential[dof] = means[2 * node];
  return potential;
}

function indicatorsOf(run: Solution, mesh: Mesh): Record<string, Indicator> {
  const names = Object.keys(run.readings);
  if (names.length === 0) return {};
  const sums = adjointSums(run, names, () => new IndicatorSums(run, names.length));
  return Object.fromEntries(
    names.map((name, k) => {
      const indicator = sums.indicatorOf(k, mesh);
      // A p-norm grows with the number of its samples, and its error with it.
      const { value, smooth } = run.readings[name];
      return [name, { ...indicator, parts: indicator.parts.map((part) => part * (value / smooth || 1)) }];
    }),
  );
}

/** `coarse` is the design on its own mesh, with the steps of `model`. */
export function meshErrors(
  split: SplitMesh,
  loadCase: string,
  model: Model,
  coarse: Omit<Trace, "start"> & Partial<Trace>,
  options: MeshErrorOptions,
): MeshErrors {
  const { times } = model;
  const problem = split.coarse[loadCase];
  const { device } = problem;
  const { mesh } = device.shape;
  const workOn = (nodes: number): number => nodes * times.length * (problem.time.start === "periodic" ? 5 : 1);
  const isGuided = options.adapts || workOn(4 * nodesOf(problem)) <= CHEAP_WORK;
  const isThermal =
    device.heat !== undefined || Object.values(device.materials).some((own) => own.conductivity.thermal);
  const fine = split.modelOf(loadCase, times, isGuided);
  // On a large mesh, a start from rest would take a third of the time.
  const start = isGuided || device.heat || problem.time.start === "periodic" ? undefined : coarse.start;
  const guess = start && interpolated(mesh, model.discretization.atNodes(start), fine);
  const run = solveSplit(fine, options, isGuided || isThermal, guess);
  const detail = options.adapts || isThermal ? new FieldDetail(mesh, run) : undefined;
  const indicators = isGuided ? indicatorsOf(run, mesh) : {};
  const spotsOf = mapValues(run.quantities, (quantity) => quantity.finerSpots?.() ?? []);
  const spots = Object.values(spotsOf).flat();
  run.release();
  const sizes = sizesOf(model, coarse);
  const data = [...profileDemands(device, Number(options.adapts)), ...(detail?.thermalDemands ?? [])];

  const levels = [coarse.readings, run.readings];
  const changeOf = (name: string): number =>
    Math.abs(levels[levels.length - 1][name].value - levels[levels.length - 2][name].value);
  const excesses = options.adapts ? [] : data.map((demand) => excessOf(mesh, demand));
  const isUnresolved = (excess: number): boolean => excess > TOO_COARSE * 2 ** (levels.length - 1);
  for (let finer = split; !options.adapts; finer = finer.next) {
    const nodes = nodesOf(problem) * 4 ** levels.length;
    const isRough =
      levels.length < 4 && Object.keys(run.readings).some((name) => changeOf(name) > LARGE_CHANGE * sizes[name]);
    if (!(isRough || excesses.some(isUnresolved)) || nodes > MORE_SPLITS.nodes || workOn(nodes) > MORE_SPLITS.work)
      break;
    levels.push(trace(finer.next.modelOf(loadCase, times), [], options.share, options).readings);
  }

  const estimates = mapValues(run.readings, (reading, name): MeshEstimate => {
    const { kind, values } = problem.quantities[name];
    const [own, indicator, size] = [coarse.readings[name], indicators[name], sizes[name]];
    const seen = Math.abs(levels[levels.length - 1][name].value - own.value) + (ERROR_OVER_CHANGE - 1) * changeOf(name);
    const parts = indicator?.parts ?? [];
    const byChance =
      LEAST_OF_PARTS.norm * Math.sqrt(dot(parts, parts)) + LEAST_OF_PARTS.sum * sumOf(parts.map(Math.abs));
    // Where heat has not had the time to cross an element, the hottest node is as wrong on every mesh.
    let straying = 0;
    if (detail && kind.heated && own.point) {
      straying = detail.strayingAt(own.point, values.region as string);
      if (options.adapts) data.push(detail.straightening(values.region as string, (STRAYING * size) / 4));
    }
    const strays = straying > STRAYING * size;
    const error = Math.max(seen, byChance, strays ? straying : 0);
    // What is left of a rate of change that nearly cancels may be the solver's noise, which no mesh removes.
    const cancels = nearlyCancels(model, coarse, name);
    const indicated = strays
      ? byChance
      : cancels && kind.isRate
        ? Math.min(error, EXPLAINED * sumOf(parts.map(Math.abs)))
        : error;
    // At a sharp point, the two meshes may agree by chance. No indicator shows that, so it must not hold up adapting.
    const unseen = Math.min(
      UNSEEN.ofTolerance * options.share,
      UNSEEN.ofDoubt * maxAbs(spotsOf[name].map(({ doubt }) => doubt)),
    );
    return { error: Math.max(error, unseen * size), indicated, cancels, size, reading, indicator };
  });
  return {
    estimates,
    demands: options.adapts
      ? [...data, ...(detail as FieldDetail).pictureDemands, ...spots.map((spot) => spotDemand(mesh, spot))]
      : [],
    unresolved: [
      ...new Set(data.filter((_, d) => isUnresolved(excesses[d])).map(({ cause }) => cause)),
      ...spots
        .filter((spot) => spot.isUnresolved)
        .slice(0, MOST_SPOTS_NAMED)
        .map((spot) => spotDemand(mesh, spot).cause),
    ],
  };
}
