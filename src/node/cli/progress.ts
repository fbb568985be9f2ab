import { MultiBar, type SingleBar } from "cli-progress";
import { displayUnit, formatNumber } from "../../base/units.js";
import type { Listener } from "../../design/commands/context.js";
import type { IterationRecord, LogRecord, RunInfo } from "../../formats/run/results.js";
import { alignedRow, printable } from "./terminal.js";

const MOST_QUANTITY_COLUMNS = 4;

function timeLeft(done: number, seconds: number): string {
  if (!(done > 0.02 && seconds > 0.3)) return "estimating the time left";
  const left = Math.ceil((seconds * (1 - done)) / done);
  return `about ${left < 100 ? `${left} s` : `${Math.round(left / 60)} min`} left`;
}

/** Progress on standard error: rows above a bar in a terminal, and plain lines in a pipe. */
export class ProgressDisplay implements Listener {
  private bars: { all: MultiBar; own: SingleBar } | undefined;
  private readonly started = performance.now();
  private columns: { head: string; cell(record: IterationRecord): string }[] | undefined;
  private tenths = 0;

  constructor(private readonly info: RunInfo) {}

  readonly iteration = (record: LogRecord, done: number): void => {
    if ("failure" in record) {
      this.note(`      A trial design failed, so the step is shortened. ${record.failure}`);
      return;
    }
    const isFirst = !this.columns;
    this.columns ??= this.columnsFor(record);
    const heads = this.columns.map(({ head }) => head);
    const widths = heads.map((head, column) => Math.max(head.length, column < 2 ? 4 : 8));
    if (isFirst) this.note(alignedRow(heads, widths));
    const cells = this.columns.map(({ cell }) => cell(record));
    this.note(alignedRow(cells, widths));
    this.advance(done, "");
  };

  readonly jobs = (done: number, total: number): void => {
    const tenths = Math.floor((10 * done) / total);
    if (!process.stderr.isTTY && tenths > this.tenths) this.note(`${done} of ${total} done`);
    this.tenths = tenths;
    this.advance(done / total, `${done} of ${total}, `);
  };

  readonly note = (message: string): void => {
    if (!this.bars) process.stderr.write(`${printable(message)}\n`);
    else {
      this.bars.all.log(`${printable(message)}\n`);
      this.bars.all.update();
    }
  };

  stop(): void {
    this.bars?.all.stop();
    this.bars = undefined;
  }

  private advance(done: number, count: string): void {
    if (!process.stderr.isTTY) return;
    if (!this.bars) {
      const all = new MultiBar({
        format: "{bar} {percentage}%  {words}",
        barsize: 30,
        barCompleteChar: "█",
        barIncompleteChar: "░",
        clearOnComplete: true,
        linewrap: true,
        forceRedraw: true,
        gracefulExit: false,
      });
      this.bars = { all, own: all.create(1, 0, { words: "" }) };
    }
    this.bars.own.update(done, { words: count + timeLeft(done, (performance.now() - this.started) / 1000) });
    // The solver holds the thread, so the bar's own timer would not get a turn.
    this.bars.all.update();
  }

  private columnsFor(first: IterationRecord): NonNullable<ProgressDisplay["columns"]> {
    const { minimized, limits, quantities } = this.info;
    const names = [...new Set([...minimized, ...limits.map(({ name }) => name)])].slice(0, MOST_QUANTITY_COLUMNS);
    const shown = names.map((name) => {
      const { symbol, from } = displayUnit(
        quantities[name.split("@")[0]],
        limits.find((limit) => limit.name === name)?.limit ?? first.quantities[name],
      );
      return {
        head: `${name} (${symbol})`.replace(" ()", ""),
        cell: (record: IterationRecord): string => formatNumber(from(record.quantities[name]), 5),
      };
    });
    return [
      { head: "iter", cell: ({ iteration }) => String(iteration) },
      { head: "solves", cell: ({ evaluations }) => String(evaluations) },
      ...shown,
      { head: "gradient", cell: ({ projectedGradient }) => projectedGradient.toExponential(1) },
      { head: "step", cell: ({ step }) => step.toExponential(1) },
      ...(first.peaks ? [{ head: "peaks", cell: ({ peaks }: IterationRecord) => String(peaks) }] : []),
      ...(first.method ? [{ head: "by", cell: ({ method }: IterationRecord) => String(method) }] : []),
    ];
  }
}
