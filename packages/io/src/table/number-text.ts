/** Numbers as spreadsheets show them: 1,234.5, 1.234,5, 1 234, 12%, $5, (5). */
import { type Cell, cellText } from "./cells.js";

export type DecimalMark = "." | ",";

const LONGEST_NUMBER = 400;
const DECORATED = /^([+-]?)(?:[$€£¥] ?([+-]?))?([\d.,][\d.,' ]*?)(?:e([+-]?\d{1,4}))? ?([%$€£¥]?)$/i;
/** Whole part, grouping character, fraction. Groups have three digits, or in India two before the last. */
const DIGITS = {
  ".": /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  ",": /^(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?$/,
};

/** NaN unless the text is a finite number when read with this decimal mark. */
export function numberWithMark(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  const plain = text
    .replace(/^="(.*)"$|^'(.*?)'?$/, "$1$2")
    .replace(/[−–]/g, "-")
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replaceAll("’", "'")
    .replace(/^\((.*)\)$/, "-$1");
  const [, outerSign, innerSign = "", body = "x", exponent, unit] = DECORATED.exec(plain) ?? [];
  const [, whole, , fraction = ""] = DIGITS[mark].exec(body) ?? [];
  if (whole === undefined || whole + fraction === "" || (exponent !== undefined && /\D/.test(whole))) return NaN;
  // Shifting the exponent is exact where dividing by 100 is not.
  const power = Number(exponent ?? 0) - (unit === "%" ? 2 : 0);
  const value = Number(`${outerSign}${innerSign}${whole.replace(/\D/g, "")}.${fraction}e${power}`);
  return Number.isFinite(value) ? value : NaN;
}

export function looksNumeric(cell: Cell | undefined): boolean {
  if (typeof cell === "number") return true;
  const text = cellText(cell);
  return !Number.isNaN(numberWithMark(text, ".")) || !Number.isNaN(numberWithMark(text, ","));
}
