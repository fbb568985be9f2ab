import { formatPercent } from "../../base/units.js";
import { ONLY_CASE } from "../study/study.js";

/** Tells the user how far the work has come. */
export type Note = (message: string) => void;

const QUIET_MS = 3000;

export const inCase = (loadCase: string): string => (loadCase === ONLY_CASE ? "" : ` of the case "${loadCase}"`);

/** An estimate is good for two digits at best. */
export const roughPercent = (share: number): string => formatPercent(Number(share.toPrecision(2)));

/** How far a mesh or a grid has come. */
export const errorLeft = (share: number): string =>
  share > 1 ? "leave over 100%" : share < 1e-4 ? "leave under 0.01%" : `leave about ${roughPercent(share)}`;

/** Notes on one piece of work. Its steps are told only once it has been quiet for a while. */
export class WorkNotes {
  private lastWord = performance.now();

  constructor(
    private readonly note: Note | undefined,
    private readonly work: string,
  ) {}

  say(words: string): void {
    this.lastWord = performance.now();
    this.note?.(`${this.work}: ${words}`);
  }

  readonly onStep = (step: number, steps: number): void => {
    if (performance.now() - this.lastWord > QUIET_MS)
      this.say(steps > 0 ? `at step ${step} of ${steps}` : "solved once more");
  };
}
