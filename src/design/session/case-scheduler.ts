import { nextTurn } from "../../base/event-loop.js";
import { addWork, noWork, type Work } from "../../physics/electric/jacobian.js";
import type { Parameter } from "../../physics/model/parameters.js";
import { type DiscreteStudy, type Layout, readingsOf, type SolveAnswer, type SolveRequest } from "./discrete-study.js";
import type { Readings } from "./readings.js";

/** Some load cases for another thread to solve. */
export interface CaseBatch {
  parameters: Parameter[];
  layout: Layout;
  tasks: [loadCase: string, request: SolveRequest][];
}

export type CaseWorker = (batch: CaseBatch) => Promise<SolveAnswer[]>;

/**
 * Solves the load cases and tolerance corners of one design side by side. Each always goes to the same thread,
 * which keeps its warm start, so the results do not depend on how many there are.
 */
export class CaseScheduler {
  readonly work: Work = noWork();
  /** Warm starts last for one streak. */
  private streak = 0;
  private mesh = JSON.stringify([undefined, undefined]);

  constructor(private readonly workers: CaseWorker[] = []) {}

  forget(): void {
    this.streak++;
  }

  async evaluate(discrete: DiscreteStudy, requests: SolveRequest[]): Promise<Readings[]> {
    const { layout, parameters } = discrete;
    // A thread keeps its warm starts on one mesh only.
    const mesh = JSON.stringify([layout.meshedAt, layout.adapted?.values]);
    if (mesh !== this.mesh) this.forget();
    this.mesh = mesh;
    const cases = Object.keys(layout.grids);
    const longestFirst = cases.toSorted((a, b) => layout.grids[b].length - layout.grids[a].length);
    const tasks = requests.flatMap((request) =>
      longestFirst.map((loadCase): CaseBatch["tasks"][number] => [loadCase, { ...request, streak: this.streak }]),
    );
    const lanes = this.workers.length + 1;
    const shareOf = (lane: number): CaseBatch["tasks"] => tasks.filter((_, k) => k % lanes === lane);
    const away = this.workers.map((worker, k) =>
      k + 1 < tasks.length ? worker({ parameters, layout, tasks: shareOf(k + 1) }) : [],
    );
    const here = async (): Promise<SolveAnswer[]> => {
      // Lets the batches leave before this thread is busy.
      await nextTurn();
      return shareOf(0).map((task) => discrete.answer(...task));
    };
    const byLane = await Promise.all([here(), ...away]);
    const answers = tasks.map((_, k) => byLane[k % lanes][Math.floor(k / lanes)]);
    for (const { work } of answers) addWork(this.work, work);
    return requests.map(({ values, sharpness }, r) => {
      const measured = readingsOf(cases.map((name) => answers[r * cases.length + longestFirst.indexOf(name)]));
      return discrete.withFormulas(measured, values, sharpness);
    });
  }
}
