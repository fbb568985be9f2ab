import type { Dimension } from "../../base/settings.js";
import { CAUSES, EFFECTS, FIELD, measuredBy, RESPONSE, type Specimen, type ToldColumns } from "./measured-kinds.js";
import type { Sheet } from "./sheet.js";
import { meaningsOf } from "./spellings.js";

type Guess = { index: number; unit: string };

/** What may be a column's unit. An instrument may write it into the next cell, or end a name in V or I. */
function hintsAt(sheet: Sheet, index: number): string[] {
  const isNamed = (word: RegExp, letter: RegExp): boolean =>
    sheet.headings[index].some((heading) => word.test(heading) || letter.test(heading));
  return [
    ...sheet.symbolsOf(index),
    ...(/^\p{L}+/u.exec(sheet.data[0].cells[index + 1] ?? "") ?? []),
    ...(isNamed(/volt/i, /^[UV]\w?\d?$|[a-z]V$/) ? ["V"] : []),
    ...(isNamed(/curr/i, /^I\w?\d?$|[a-z]I$/) ? ["A"] : []),
  ];
}

/** The flags of `fit` or, without a specimen, the key of a law, that are likeliest to describe a file. */
export function measuredAdvice(sheet: Sheet, told: ToldColumns, specimen: Specimen | undefined): string {
  const free = new Set([
    ...sheet.filled.filter((index) => !sheet.counts(index, sheet.filled.length < 3)),
    ...sheet.filled,
    ...sheet.numeric,
  ]);
  if (free.size < 2) return "It has fewer than two columns of numbers, so save one row for each point, with two";
  const hints: Guess[] = [
    ...told.flatMap(([name, unit]) => sheet.called(name).map((index) => ({ index, unit }))),
    ...[...free].flatMap((index) => hintsAt(sheet, index).map((unit) => ({ index, unit }))),
  ];
  const hinted = (dimensions: Dimension[]): Guess | undefined => {
    const [found] = hints
      .filter(({ index }) => free.has(index))
      .flatMap(({ index, unit }) =>
        dimensions.flatMap((own) => meaningsOf(unit, own)).map((own) => ({ index, unit: own })),
      );
    if (found) free.delete(found.index);
    return found;
  };
  const found = [hinted(CAUSES), hinted(EFFECTS)];
  const named = [FIELD, RESPONSE].map((wanted, k) => {
    const own = found[k] ?? sheet.candidates(wanted).find(({ index }) => free.has(index));
    if (own) free.delete(own.index);
    return own?.index;
  });
  const spare = [...free];
  const examples = [specimen?.thickness ? "V" : "kV/mm", specimen?.area ? "A" : "S/m"];
  const guesses = found.map(
    (own, k): Guess => own ?? { index: named[k] ?? (spare.shift() as number), unit: examples[k] },
  );
  const lacking = [
    ...(measuredBy(guesses[0].unit) === "voltage" && !specimen?.thickness ? ["--thickness"] : []),
    ...(measuredBy(guesses[1].unit) === "current" && !specimen?.area ? ["--area"] : []),
  ];
  const flags = guesses.map(({ index, unit }) => `--column ${index + 1}=${unit}`).join(" ");
  const key = `columns: { ${guesses.map(({ index, unit }) => `${index + 1}: ${unit}`).join(", ")} }`;
  const pasted = specimen
    ? `Say what it holds with these flags:\n  ${flags}`
    : lacking.length > 0
      ? `A table law takes no voltages or currents, so fit a law with \`fieldgrade fit\` and these flags:\n  ${flags}`
      : `Say what it holds with this key beside file:\n  ${key}`;
  return [
    `${pasted}\nCheck the columns against the rows above`,
    ...(found.includes(undefined) ? ["The file does not say the units, so put in your own"] : []),
    ...(lacking.length > 0 ? [`Add the specimen's ${lacking.join(" and ")} too`] : []),
  ].join(". ");
}
