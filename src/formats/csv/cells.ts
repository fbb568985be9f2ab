import { UNSAVED } from "../workbook/workbook.js";
import { isClock } from "./clock.js";
import { splitCell } from "./numbers.js";

export interface Row {
  line: number;
  cells: string[];
}

/** What instruments write where they could not measure. */
export const OVERLOAD = /^[-+]?(inf(inity)?|∞|ov\w*( ?\w+)?|o\.?l\.?)$/i;
const NO_VALUE = /^([-+]?nan|n\/?a|null|true|false|#[A-Z/0#]+[!?]?)$/i;

/** A number, or what stands for one: a date, a time, or a formula. */
export const isValue = (cell: string = ""): boolean =>
  /\d|^#/.test(cell) && (splitCell(cell) !== undefined || isClock(cell) || cell === UNSAVED);

/** Words, as opposed to a value or to a sign that one is missing. */
export const isLabel = (cell: string = ""): boolean =>
  /^[^\d<>~+-]*\p{L}/u.test(cell) && !isValue(cell) && !NO_VALUE.test(cell) && !OVERLOAD.test(cell);

/** A rule under a header counts as a remark. "#N/A" and "####" are a spreadsheet's errors, and do not. */
export const opensRemark = (cell: string): boolean => /^#(?![A-Z/0]+[!?]?$|#+$)|^[-=_]{5,}$/.test(cell);
