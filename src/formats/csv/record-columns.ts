import { findUnit, formatValue, toSi } from "../../base/units.js";
import { isDate } from "./clock.js";
import { channelOf, isUnit } from "./headings.js";
import { Preamble } from "./preamble.js";
import type { FoundColumn, Sheet } from "./sheet.js";
import { meaningsOf } from "./spellings.js";

/** What the user says of a record's file. Times are in seconds. */
export interface RecordKeys {
  column?: string;
  unit?: string;
  timeColumn?: string;
  timeUnit?: string;
  interval?: number;
  firstTime?: number;
}

/** Where a record's times come from: a column of numbers, one of clock times, or counting the samples. */
export type TimeSource =
  { numbers: FoundColumn } | { clock: number } | { start: number; step: number; counter?: FoundColumn };

const TIME = { time: /^(time|t|x-axis)(?![a-z])/i };
const VOLTAGE = { voltage: /^(voltage|U|V|CH ?\d)(?![a-z])/i };

/** Decides which columns of a record hold its times and its voltages. */
export class RecordColumns {
  readonly preamble: Preamble;
  /** The columns that the file itself marks as times. */
  readonly times: FoundColumn[];
  /** The others that hold measurements, with what the settings say of them. */
  readonly channels: { index: number; name?: string; unit?: string }[];
  readonly counter?: number;

  constructor(
    readonly sheet: Sheet,
    readonly keys: RecordKeys,
  ) {
    const preamble = new Preamble(sheet.source.rows.slice(0, sheet.block.first), sheet.data);
    const { filled, headings } = sheet;
    this.preamble = preamble;
    const unit = preamble.list("timeUnit")[0] ?? "";
    const { header, isLabelled } = sheet.block;
    const isBare =
      filled.length === 2 && headings[0].every((heading) => heading === "") && sheet.clocks.length === 0 && !isLabelled;
    // Times may be whole numbers too.
    const mayBeTimes = !preamble.axis && ((isBare && header.length === 0) || unit !== "");
    this.counter = filled.length > 1 && sheet.counts(filled[0], mayBeTimes) ? filled[0] : undefined;
    const byPlace = filled.filter(
      (index) =>
        (preamble.isBeside || (index === 0 && (preamble.isOscilloscope || isBare))) &&
        !filled.includes(index - 1) &&
        filled.some((other) => other > index) &&
        headings[index].every((heading) => !VOLTAGE.voltage.test(heading)) &&
        this.looksLikeTimes(index),
    );
    const named = sheet
      .candidates(TIME)
      .map((own) => (preamble.isOscilloscope && !isUnit(own.symbol) ? { ...own, symbol: "" } : own));
    this.times = (
      named.length > 0 ? named : byPlace.map((index) => ({ index, dimension: "time", symbol: "" }) as const)
    ).map((own) => ({ ...own, symbol: own.symbol || unit }));
    const taken = [this.counter, ...this.times.map(({ index }) => index)];
    const measured = (preamble.isBeside ? filled : sheet.numeric).filter(
      (index) => !taken.includes(index) && !sheet.counts(index, true) && !/^x_value$/i.test(headings[index][0] ?? ""),
    );
    const [units, names] = [preamble.list("unit"), preamble.list("source")];
    this.channels = measured.map((index, k) => ({
      index,
      name: preamble.isOscilloscope ? (this.ownName(index) ?? names[k] ?? `CH${k + 1}`) : this.ownName(index),
      unit: preamble.isOscilloscope || units.length === measured.length ? units[k] : undefined,
    }));
  }

  /** Whether the columns are known by more than the headings that stand over them. */
  get isSure(): boolean {
    return this.preamble.isOscilloscope || /^\d+$/.test(this.keys.column ?? "");
  }

  voltage(): FoundColumn {
    const { sheet, keys } = this;
    const index = keys.column === undefined ? this.guessedVoltage() : this.toldVoltage(keys.column);
    const probe = sheet.headings[index].find((heading) => sheet.isProbe(heading));
    const node = /\((.*)\)/.exec(probe ?? "")?.[1] ?? "";
    if (keys.unit === undefined && node !== "" && meaningsOf(node, "voltage").length > 0)
      sheet.warn(`"${probe}" is taken as the voltage of a node, in V. If ${node} is its unit, set unit`);
    return sheet.column(index, "voltage", keys.unit, this.channels.find((own) => own.index === index)?.unit);
  }

  /** `voltage` is the column of the samples. */
  time(voltage: number): TimeSource {
    const { sheet, keys, preamble, counter } = this;
    if (keys.interval !== undefined) {
      const unused = this.times.find(({ index }) => index !== voltage && sheet.block.header.length > 0);
      if (unused || preamble.axis)
        sheet.warn(
          `the rows are timed by interval, as told, and ${unused ? `the times in column ${unused.index + 1}` : "the file's own start and increment"} are not used`,
        );
      return { start: 0, step: keys.interval };
    }
    const index = keys.timeColumn === undefined ? this.guessedTime(voltage) : sheet.indexOf(keys.timeColumn, "time");
    if (index === voltage) throw sheet.refusal(`column ${index + 1} cannot hold both the times and the voltages`);
    if (index === undefined && preamble.axis) {
      const { start, step } = preamble.axis;
      sheet.warn(
        `the times are counted from ${keys.firstTime === undefined ? `its start of ${formatValue(start, "time")}` : "firstTime"}, in increments of ${formatValue(step, "time")}${keys.timeUnit ? ". timeUnit is not used" : ""}`,
      );
      return {
        start,
        step,
        counter: counter === undefined ? undefined : { index: counter, dimension: "number", symbol: "" },
      };
    }
    if (index === undefined) throw sheet.refusal("no column is known to hold a time");
    if (sheet.clocks.includes(index)) return { clock: index };
    const own = keys.timeUnit === undefined ? this.times.find((time) => time.index === index) : undefined;
    return { numbers: own ?? sheet.column(index, "time", keys.timeUnit, preamble.list("timeUnit")[0]) };
  }

  private ownName(index: number): string | undefined {
    const headings = this.sheet.headings[index].toReversed();
    return headings.find((heading) => heading !== "" && !isUnit(heading) && !/^value$/i.test(heading));
  }

  /** Whether a column runs one way, in steps that the stated interval does not belie. */
  looksLikeTimes(index: number): boolean {
    const numbers = this.sheet.sampleOf(index);
    const mean = (numbers[numbers.length - 1] - numbers[0]) / (numbers.length - 1);
    const [symbol = ""] = meaningsOf(this.preamble.list("timeUnit")[0] ?? "", "time");
    const unit = findUnit(symbol, "time");
    const stated =
      this.preamble.isOscilloscope || this.sheet.block.header.length > 0 ? this.preamble.likely.step?.value : undefined;
    return (
      index !== this.counter &&
      Math.abs(mean) > 0 &&
      numbers.every((number, i) => !((number - numbers[i - 1]) * mean < 0)) &&
      (!stated ||
        [mean, unit ? toSi(mean, unit) : mean].some((step) => Math.abs(Math.log10(Math.abs(step) / stated)) < 2.5))
    );
  }

  /** The column of dates or clock times that changes from row to row. */
  clock(): number | undefined {
    const { clocks, data } = this.sheet;
    const timed = clocks.filter((index) => data.some(({ cells }) => cells[index]?.includes(":")));
    const found = timed.length > 0 ? timed : clocks.filter((index) => isDate(data[0].cells[index] ?? ""));
    return found.find(
      (index) =>
        new Set(data.map(({ cells }) => [cells[index], clocks.includes(index - 1) && cells[index - 1]].join())).size >
        1,
    );
  }

  private guessedTime(voltage: number): number | undefined {
    const { sheet } = this;
    const times = this.times.filter(({ index }) => index !== voltage);
    if (times.length === 0) {
      const clock = this.preamble.axis ? undefined : this.clock();
      if (clock !== undefined && sheet.clocks.some((index) => index !== clock && index !== clock - 1))
        throw sheet.refusal("several columns hold dates or clock times. Choose one with the key timeColumn");
      return clock;
    }
    // Each channel may bring its own times.
    const own = times.findLast(({ index }) => index < voltage);
    if (
      own &&
      times.every(
        ({ index }) =>
          sheet.headings[index][0] === sheet.headings[own.index][0] && !times.some((next) => next.index === index + 1),
      )
    )
      return own.index;
    return sheet.single(times, TIME, "the key timeColumn").index;
  }

  /** The columns that the file marks as voltages. */
  voltages(taken: number[] = []): number[] {
    const { sheet } = this;
    const channels = this.channels.filter(({ index }) => !taken.includes(index));
    const headed = sheet.withUnit("voltage").map(({ index }) => index);
    const isBare = (index: number): boolean => !sheet.symbolsOf(index).some(isUnit);
    // An oscilloscope's channel without a unit may be the one that is meant.
    const mayBeChannel = (index: number): boolean =>
      this.preamble.isOscilloscope &&
      sheet.filled.includes(index) &&
      (headed.length === 0 || /^(\d*|value)$/.test(channelOf(sheet.headings[index].at(-1) ?? "")));
    const tiers = [
      channels.filter(
        ({ index, unit }) =>
          headed.includes(index) ||
          (isBare(index) && (unit ? meaningsOf(unit, "voltage").length > 0 : mayBeChannel(index))),
      ),
      sheet.candidates(VOLTAGE, taken).filter(({ index }) => channels.some((own) => own.index === index)),
      sheet.block.header.length === 0 && channels.length === 1 && this.times.length > 0 ? channels : [],
    ];
    return (tiers.find((tier) => tier.length > 0) ?? []).map(({ index }) => index);
  }

  private guessedVoltage(): number {
    const { sheet, keys } = this;
    const taken = keys.timeColumn === undefined ? [] : [sheet.indexOf(keys.timeColumn, "time")];
    const marked = this.voltages(taken);
    const rest = this.channels.map(({ index }) => index).filter((index) => !taken.includes(index));
    const isTold = [keys.unit, keys.timeColumn, keys.interval].some((key) => key !== undefined);
    // With no header, the first of two columns was only taken for times for want of others.
    if (
      keys.interval !== undefined &&
      sheet.block.header.length === 0 &&
      sheet.filled.length > 1 &&
      !this.preamble.isOscilloscope
    )
      throw sheet.refusal("several columns may hold the voltage. Choose one with the key column");
    const indices = marked.length === 0 && isTold && rest.length === 1 ? rest : marked;
    const names = indices.slice(0, 12).map((index) => this.channels.find((own) => own.index === index)?.name ?? "");
    const short = names.map((name) => (sheet.isProbe(name) ? name : name.replace(/ *[([].*/, "")));
    const usable =
      short.length > 1 &&
      short.every(
        (name, k) => /^[^\d,:#"'{}[\]][^,:#{}[\]]*$/.test(name) && String(this.named(name)) === String(indices[k]),
      );
    const found = indices.map((index): FoundColumn => ({ index, dimension: "voltage", symbol: "" }));
    const choice = `the key column${usable ? `: ${short.join(" or ")}` : ""}`;
    return sheet.single(found, VOLTAGE, choice).index;
  }

  private named(name: string): number[] {
    const headed = this.sheet.called(name);
    return headed.length > 0
      ? headed
      : this.channels.filter((own) => channelOf(own.name ?? "") === channelOf(name)).map(({ index }) => index);
  }

  private toldVoltage(name: string): number {
    const { sheet, keys } = this;
    const byName = this.channels.filter(({ index, name: own }) =>
      [own ?? "", ...sheet.headings[index]].some((heading) => channelOf(heading) === channelOf(name)),
    );
    if (!/^\d+$/.test(name))
      return byName.length === 1 && sheet.called(name).length === 0 ? byName[0].index : sheet.indexOf(name, "voltage");
    // Stored studies have 2 for CH2. One that has none of the keys that came with counted columns may mean that.
    const isEarlier = [keys.unit, keys.timeColumn, keys.timeUnit, keys.interval, keys.firstTime].every(
      (key) => key === undefined,
    );
    const isTimed = this.times.length > 0 || this.counter !== undefined;
    if (isEarlier && isTimed && byName.length === 1 && byName[0].index !== Number(name) - 1) {
      const { index, name: heading } = byName[0];
      sheet.warn(
        `column: ${name} is taken as the channel "${heading}", which is column ${index + 1}. To count columns instead, set unit as well`,
      );
      return index;
    }
    const index = sheet.indexOf(name, "voltage");
    if (keys.unit === undefined && sheet.block.header.length > 0 && this.times.some((own) => own.index === index))
      throw sheet.refusal(`column ${name} holds the times`);
    return index;
  }
}
