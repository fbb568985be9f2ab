import type { ToleranceCorner } from "../formulation/formulation.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import { type Finer, onFiner } from "../session/finer-check.js";
import type { Session } from "../session/session.js";

/** The error in the potentials that the check of an optimum can bear. It leaves five digits of a quantity. */
const ROUGH = 1e-7;

/** Solves optima again on a mesh twice as fine, with steps half as long. The last one is usually asked for twice. */
export class FinerCheck {
  private last: { question: string; finer: Finer } | undefined;

  constructor(private readonly session: Session) {}

  async at(discrete: DiscreteStudy, x: ArrayLike<number>, corners: ToleranceCorner[]): Promise<Finer> {
    const { session } = this;
    const question = JSON.stringify([Array.from(x), corners, discrete.stamp]);
    if (this.last?.question === question) return this.last.finer;
    const finer = await onFiner(session.study, session.space.designAt(x), session.note, async () => {
      const split = discrete.finer(session.space.valuesAt(x));
      return [split, await session.scenariosAt(split, x, { corners, rough: ROUGH })];
    });
    this.last = { question, finer };
    return finer;
  }
}
