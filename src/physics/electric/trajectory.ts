import type { Stage } from "../time/schemes.js";
import type { Integrator, WarmStart } from "./integrator.js";

/**
 * The potential at every stage of a run. If they do not fit in the memory budget, only checkpoints are
 * kept, and the stretch after a checkpoint is solved again when it is asked for.
 */
export class Trajectory {
  private readonly spacing: number;
  private readonly kept: Float64Array[] = [];
  private stretch: { first: number; potentials: Float64Array[] } = { first: -1, potentials: [] };

  /** `room` is the number of potentials that fit in the budget. */
  constructor(
    private readonly integrator: Integrator,
    private readonly stages: Stage[],
    room: number,
  ) {
    // The square root needs the least memory. It is even, so that checkpoints are steps under either scheme.
    this.spacing = stages.length <= room ? 1 : 2 * Math.ceil(Math.sqrt(stages.length) / 2);
  }

  /** All potentials, if all are kept. */
  get guide(): WarmStart | undefined {
    return this.spacing === 1 ? this.kept : undefined;
  }

  record(stage: Stage, potential: Float64Array): void {
    if (stage.index % this.spacing === 0) this.kept.push(potential);
  }

  /** May solve stages again, which leaves the system evaluated somewhere else. */
  at(index: number): Float64Array {
    const offset = index % this.spacing;
    const first = index - offset;
    const checkpoint = this.kept[first / this.spacing];
    if (offset === 0) return checkpoint;
    if (this.stretch.first !== first) {
      const potentials: Float64Array[] = [];
      this.stretch = { first, potentials };
      this.integrator.resume(this.stages.slice(first, first + this.spacing), checkpoint, (_, potential) => {
        potentials.push(potential);
      });
    }
    return this.stretch.potentials[offset - 1];
  }
}
