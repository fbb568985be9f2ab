import { addScaled, difference, dot } from "../../base/vectors.js";
import { counterpartOf, highestOf, type Sample, type SampleRow, sampleRows } from "./sample.js";

/** A row is a surprise if it stands this far above all that was foreseen. */
const SURPRISE = 1e-3;
/** A cut begins below the top by this share of its surprise, so that it leaves room for a shorter step. */
const ROOM = 0.3;

/**
 * The rows that spoiled a rejected trial, as planes about the sample. With them the next step can avoid the peak that
 * rose, and need not be much shorter. Each comes with the number of the sample's row that it is most like.
 */
export function cutsFrom(trial: Sample, sample: Sample, rows: SampleRow[]): [cut: SampleRow, like: number][] {
  const [move, back] = [difference(trial.x, sample.x), difference(sample.x, trial.x)];
  return sampleRows(trial).flatMap((row): [SampleRow, number][] => {
    const rivals = rows.filter(({ limit }) => limit === row.limit);
    const least = row.limit === undefined ? -Infinity : 0;
    const [foreseen, top] = [highestOf(rivals, move), Math.max(highestOf(rivals), least)];
    const like = row.value < Math.max(foreseen, least) + SURPRISE ? -1 : rows.indexOf(counterpartOf(row, rows, back));
    if (like < 0) return [];
    const tangent = row.value + dot(row.gradient, back);
    const value = Math.min(tangent, top - ROOM * (row.value - foreseen));
    // Lowered at the sample, it is tilted so that it still passes through the trial.
    const gradient = row.gradient.slice();
    addScaled(gradient, (tangent - value) / dot(move, move), move);
    return [[{ ...row, value, gradient }, like]];
  });
}
