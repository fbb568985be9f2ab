import { resemblesUnit } from "../../base/units.js";

export type DecimalMark = "." | ",";

const PATTERNS: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** A cell's number and whatever unit follows it. */
export function splitCell(cell: string): { digits: string; symbol: string } | undefined {
  const plain = cell
    .replace(/[−–]/g, "-")
    .replace(/^'|^="|"$/g, "")
    .replace(/\s?[x×·*]\s?10\^/, "e");
  const match = /^([+-]?[.,]?\d(?:[\d.,'’]| (?=\d))*(?:[eE][+-]?\d+)?)\s*((?![eE][+-]?\d)[\p{L}°][^([]*)?$/u.exec(
    plain,
  );
  return match && (!match[2] || resemblesUnit(match[2])) ? { digits: match[1], symbol: match[2] ?? "" } : undefined;
}

/** NaN if the digits are not a number under this decimal mark. */
export function numberUnder(mark: DecimalMark, digits: string): number {
  if (isScientific(digits)) return Number(digits.replace(",", "."));
  if (!PATTERNS[mark].test(digits)) return Number.NaN;
  return Number(digits.replace(mark === "." ? /[, '’]/g : /[. '’]/g, "").replace(",", "."));
}

/** In scientific format, a lone mark is a decimal mark whatever the other numbers have. */
const isScientific = (digits: string): boolean => /^[+-]?\d[.,]\d+e[+-]?\d+$/i.test(digits);

/** The one decimal mark that fits all the numbers, or the index of a number that leaves it in doubt. */
export function decimalMarkOf(numbers: string[], delimiter: string): DecimalMark | { index: number; fault: string } {
  const [notPoint, notComma] = ([".", ","] as const).map((mark) =>
    numbers.findIndex((digits) => !Number.isFinite(numberUnder(mark, digits))),
  );
  if (notPoint >= 0 && notComma >= 0) {
    const index = Math.max(notPoint, notComma);
    const fault =
      notPoint === notComma
        ? "is not a number. Mend it"
        : "has another decimal mark than the numbers above. Use one throughout";
    return { index, fault };
  }
  if (notPoint >= 0) return ",";
  if (notComma >= 0) return ".";
  const index = numbers.findIndex(
    (digits) => !isScientific(digits) && (digits.includes(",") || (delimiter === ";" && digits.includes("."))),
  );
  if (index < 0) return ".";
  const own = numbers[index].includes(",") ? "," : ".";
  if (numbers.some((digits) => isScientific(digits) && digits.includes(own))) return own;
  return {
    index,
    fault:
      "is ambiguous: its mark may be a decimal mark or a thousands separator. Save the numbers without separators, or in scientific format",
  };
}

/** Instruments write 9.9E+37 or 9.91E+37 where they could not measure. */
export const isOverrange = (number: number): boolean => Math.abs(number) > 9e36 && Math.abs(number) < 1e39;
export const overrange = (cell: string): string =>
  `"${cell}" is an instrument's overrange marker, so the true value is unknown. Measure again on a wider range, or remove the row`;

/** A cell's number as far as its size and order matter, or NaN. */
export const roughNumber = (cell: string = ""): number => Number(splitCell(cell)?.digits.replace(",", ".") ?? "?");
