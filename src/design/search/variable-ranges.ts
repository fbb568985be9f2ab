import { SolveError } from "../../base/errors.js";
import { fromShare } from "../../base/ranges.js";
import type { Point } from "../../base/settings.js";
import { clamp } from "../../base/vectors.js";
import { piecesOf } from "../../numerics/optimize/sample.js";
import { type DesignSample, Formulation } from "../formulation/formulation.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import type { Session } from "../session/session.js";
import { type SearchState, SHARPNESSES } from "./plan.js";

/** An optimum hardly changes while its objective rises, and each limit is passed, by less than this share. */
const HARDLY = 0.005;
/** A move shorter than this share of the range is taken from the gradients alone. */
const LINEAR = 0.02;
const MOST_SOLVES = 5;
/** The error in the potentials that telling `HARDLY` from a little more can bear. */
const ROUGH = 1e-6;

/**
 * The longest move, up to `room`, whose `harm` is at most 1. `guess` is the linear estimate. A move that has been solved
 * is preferred to a closer one that has not, since a saturating law is flat for long and then turns sharply.
 */
async function longestMove(guess: number, room: number, harm: (move: number) => Promise<number>): Promise<number> {
  if (Math.min(guess, room) < LINEAR) return Math.min(guess, room);
  let [safe, unsafe, harmThere] = [0, Infinity, Infinity];
  for (let count = 0, move = Math.min(guess, room); count < MOST_SOLVES; count++) {
    const found = await harm(move);
    if (found <= 1) safe = move;
    else [unsafe, harmThere] = [move, found];
    if (safe === room || (found <= 1 && found > 0.6) || unsafe - safe < 0.15 * safe) break;
    // Aims a little short, as if the harm grew with the square of the move.
    const aimed = move * Math.sqrt(0.85 / Math.max(found, 1e-6));
    const width = unsafe - safe;
    move = unsafe === Infinity ? Math.min(room, aimed) : clamp(aimed, safe + 0.4 * width, safe + 0.9 * width);
  }
  // Where a second peak ties, every move that was tried may be too long. Its harm grows at least in proportion.
  return safe || (0.9 * unsafe) / harmThere || 0;
}

export type SearchEnd = Pick<SearchState, "corners" | "reference" | "corrections" | "point">;

/** How far each variable can stray from an optimum, with the others as they are. Profiles are left out. */
export async function rangesAround(
  session: Session,
  discrete: DiscreteStudy,
  { corners, reference, corrections, point }: SearchEnd,
  signal?: AbortSignal,
): Promise<Record<string, Point>> {
  const { study, space } = session;
  const formulation = new Formulation(study, study, corners, reference, corrections);
  const sharpness = SHARPNESSES[1];
  const optimum = formulation.sampleOf(Float64Array.from(point.x), point.readings, sharpness);
  const allowed = HARDLY * Math.abs(formulation.slopeAt(optimum.score) * optimum.score);
  const top = Math.max(...piecesOf(optimum).map(({ value }) => value));
  /** Each piece and limit as a share of what is allowed. */
  const rowsOf = (sample: DesignSample) => [
    ...piecesOf(sample).map(({ value, gradient }) => ({ level: (value - top) / allowed, gradient, unit: allowed })),
    ...sample.constraints.map(({ exact, gradient }) => ({ level: exact / HARDLY, gradient, unit: HARDLY })),
  ];
  const ranges: Record<string, Point> = {};
  for (const [j, variable] of study.variables.entries()) {
    if (variable.name !== variable.group || signal?.aborted) continue;
    const end = async (sign: number): Promise<number> => {
      const at = (move: number): Float64Array => optimum.x.with(j, optimum.x[j] + sign * move);
      const reaches = rowsOf(optimum).map(
        ({ level, gradient, unit }) => (0.95 - level) / Math.max(1e-12, (sign * gradient[j]) / unit),
      );
      const move = await longestMove(
        Math.min(...reaches),
        sign > 0 ? 1 - optimum.x[j] : optimum.x[j],
        async (length) => {
          try {
            const meshed = discrete.meshedFor(space.valuesAt(at(length)));
            const options = { corners, sharpness, warm: true, rough: ROUGH };
            const readings = await session.scenariosAt(meshed, at(length), options);
            return Math.max(...rowsOf(formulation.sampleOf(at(length), readings, sharpness)).map(({ level }) => level));
          } catch (error) {
            if (error instanceof SolveError) return Infinity;
            throw error;
          }
        },
      );
      return fromShare(variable, at(move)[j]);
    };
    ranges[variable.name] = [await end(-1), await end(1)];
  }
  return ranges;
}
