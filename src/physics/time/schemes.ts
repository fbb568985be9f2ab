/**
 * One implicit solve: I(u) + rate · Q(u) = Σ history[b − 1] · Q(the stage b before), where I and Q are the nodal
 * currents and charges. The DC start is stage 0, with rate 0. Every scheme, adjoint and direct form works on this list.
 */
export interface Stage {
  index: number;
  time: number;
  rate: number;
  history: number[];
  /** The stage's weight in an integral over time. */
  weight: number;
  /** False for a stage inside a step, whose state is not a result. */
  isStep: boolean;
}

export const SCHEMES = ["sdirk2", "euler"] as const;
export type Scheme = (typeof SCHEMES)[number];

/** The most stages that a stage looks back. */
export const HISTORY_DEPTH = 2;

/** The diagonal of the two-stage, second-order, L-stable and stiffly accurate Runge–Kutta method. */
const GAMMA = 1 - Math.SQRT1_2;

export const STARTS = ["dc", "electrostatic", "periodic"] as const;
export type Start = (typeof STARTS)[number];

/** An electrostatic start is a step from rest that is too short for any current to flow. */
const AT_ONCE = 1e60;

/** The stage's share of a mean over the run, such that the mean current is exactly the change of charge. */
export function shareOfRun({ isStep, history, rate, weight }: Stage, stages: Stage[]): number {
  const own = history.length === 0 ? 0 : isStep && history.length === 1 ? 1 / rate : weight;
  return own / (stages[stages.length - 1].time - stages[0].time);
}

export function stagesOf(scheme: Scheme, times: number[], start: Start = "dc"): Stage[] {
  const stages: Stage[] = [];
  const add = (stage: Omit<Stage, "index">): number => stages.push({ index: stages.length, ...stage });
  add({ time: times[0], rate: start === "electrostatic" ? AT_ONCE : 0, history: [], weight: 0, isStep: true });
  for (let n = 1; n < times.length; n++) {
    const step = times[n] - times[n - 1];
    if (scheme === "euler") {
      stages[n - 1].weight += step / 2;
      add({ time: times[n], rate: 1 / step, history: [1 / step], weight: step / 2, isStep: true });
    } else {
      const rate = 1 / (GAMMA * step);
      const reach = (1 - GAMMA) / GAMMA;
      add({ time: times[n - 1] + GAMMA * step, rate, history: [rate], weight: (1 - GAMMA) * step, isStep: false });
      add({ time: times[n], rate, history: [rate * reach, rate * (1 - reach)], weight: GAMMA * step, isStep: true });
    }
  }
  return stages;
}
