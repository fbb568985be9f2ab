import { findUnit, toSi } from "../../base/units.js";
import type { Row } from "./cells.js";
import { isValue } from "./cells.js";
import { meaningsOf } from "./spellings.js";

/** The settings that hold a text for each channel. */
const LISTS = {
  timeUnit: /^(horizontal|h|x)[ _]?units?([ _]label)?\W*$/i,
  unit: /^(vertical|v|y)[ _]?units?([ _]label)?\W*$/i,
  source: /^(source|channel)\W*$/i,
};
/** Only an oscilloscope writes these, so its samples are volts over seconds unless it says otherwise. */
const OSCILLOSCOPE =
  /^(record length|sample interval|segments|x-axis|sequence|seconds?|lecroy.*|(horizontal|vertical|x|y) ?units?)\W*$/i;
const NUMBER = String.raw`[-+]?\d*[.,]?\d+(?:e[-+]?\d+)?`;

export const statesUnits = ({ cells }: Row): boolean => LISTS.timeUnit.test(cells[0]) || LISTS.unit.test(cells[0]);

/** A time in seconds, and the line that states it. */
export interface StatedTime {
  value: number;
  line: number;
}

/** What the settings above a record's samples, or beside them, say about those. */
export class Preamble {
  /** Whether settings stand in the rows of the samples. */
  readonly isBeside: boolean;
  readonly isOscilloscope: boolean;
  /** The first time and the interval, if both are stated under names that mean nothing else. */
  readonly axis?: { start: number; step: number };
  /** The same under any likely name. They are only suggested. */
  readonly likely: { start?: StatedTime; step?: StatedTime };
  private readonly rows: Row[];

  constructor(
    private readonly above: Row[],
    data: Row[],
  ) {
    const beside = data.slice(0, 30).filter(({ cells }) => /^\p{L}/u.test(cells[0]) && !isValue(cells[2]));
    this.isBeside = beside.some(({ cells }) => OSCILLOSCOPE.test(cells[0]));
    this.rows = [...above, ...(this.isBeside ? beside : [])];
    const step = this.amount("xinc|tinc") ?? this.amountUnder(/^increment$/i);
    const start = this.amount("xorg|t0") ?? this.amountUnder(/^start$/i);
    if (start && step && step.value > 0) this.axis = { start: start.value, step: step.value };
    this.isOscilloscope =
      this.axis !== undefined ||
      this.rows.some(({ cells }) => OSCILLOSCOPE.test(cells[0]) || /^time,ampl$/i.test(cells.join()));
    const rate = this.amount("sampl(?:e|ing) ?(?:rate|frequency)", "frequency");
    const steps = [
      step,
      this.amount("(?:sampl(?:e|ing)|time) ?(?:interval|period|step)|interval|delta[ _]?[xt]|dt|h ?resolution"),
      rate && { ...rate, value: 1 / rate.value },
    ];
    this.likely = {
      start: start ?? this.amount("x0|h ?offset"),
      step: steps.find((own) => own && own.value > 0 && own.value < Infinity),
    };
  }

  /** The texts of a setting, one for each channel. */
  list(setting: keyof typeof LISTS): string[] {
    const name = LISTS[setting];
    const row = this.rows.find(({ cells }) => name.test(cells[0]));
    const values = this.above.includes(row as Row)
      ? row?.cells
      : row?.cells.filter((_, index) => name.test(row.cells[index - 1] ?? ""));
    return (values ?? [])
      .flatMap((cell) => cell.split(/ (?=CH\d:)/i))
      .map((cell) => cell.replace(/^C\w*\d:/i, "").trim())
      .filter((cell) => cell !== "" && !name.test(cell));
  }

  /** As in "XInc:,1e-6", "tInc = 1e-6s" or "Interval (ms),2". */
  private amount(names: string, dimension: "time" | "frequency" = "time"): StatedTime | undefined {
    const pattern = new RegExp(
      String.raw`(?:^|\t|, ?)[#% ]*(?:${names}) ?(?:[([](.{1,12}?)[)\]])?[ \t:=]+(?:CH\d:)?(${NUMBER})(?![\d.:-]) ?([\p{L}/]*)`,
      "iu",
    );
    for (const { line, cells } of this.rows) {
      const [, bracketed, digits, after] = pattern.exec(cells.filter(Boolean).join("\t")) ?? [];
      if (digits === undefined) continue;
      const [symbol] = meaningsOf((bracketed ?? after).replace(/(Sa?|samples)\/s$|sps$/i, "Hz"), dimension);
      const unit = symbol !== undefined && findUnit(symbol, dimension);
      const value = unit ? toSi(Number(digits.replace(",", ".")), unit) : Number.NaN;
      if (Number.isFinite(value)) return { value, line };
    }
    return undefined;
  }

  private amountUnder(name: RegExp): StatedTime | undefined {
    const i = this.above.findIndex(({ cells }) => cells.some((cell) => name.test(cell)));
    const below = i < 0 ? undefined : this.above[i + 1];
    const value = Number(
      below?.cells[this.above[i].cells.findIndex((cell) => name.test(cell))]?.replace(",", ".") || "?",
    );
    return below && Number.isFinite(value) ? { value, line: below.line } : undefined;
  }
}
