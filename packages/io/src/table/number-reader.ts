/**
 * Turns the cells of one table into numbers. The first cell that reads only one way, such as 0,5, fixes the decimal
 * mark for all. Until there is one, 1,234 and 1.234 are ambiguous.
 */
import { InputError } from "@chancery/core";
import { quote } from "../messages.js";
import type { TableOptions } from "../options.js";
import { type Cell, cellText, type TableRow } from "./cells.js";
import { type DecimalMark, numberWithMark } from "./number-text.js";

/** What the layout of a table says about its decimal mark, where no cell does. */
export type MarkHint = "point" | "point-if-plain" | "none";

const MARK_NAMES = { ".": "point", ",": "comma" };
const [MINUS, ZERO, NINE] = [45, 48, 57];

export class NumberReader {
  private mark?: DecimalMark;
  /** Why the mark is what it is, as the subject of a sentence. */
  private witness = "--decimal";

  constructor(
    private readonly header: readonly string[],
    private readonly hint: MarkHint,
    private readonly options: TableOptions,
  ) {
    this.mark = options.decimal;
  }

  /** Looks ahead for a cell that shows the decimal mark. */
  learn(rows: readonly TableRow[], columns: readonly number[]): void {
    for (const { cells, line } of rows) {
      for (const column of columns) {
        if (this.mark) return;
        const cell = cells[column];
        if (typeof cell === "string" && /[.,]/.test(cell)) this.learnFrom(cellText(cell), line);
      }
    }
  }

  /** The number in a cell. Throws an `InputError` for anything else, an empty cell included. */
  read(cells: readonly Cell[], column: number, line: number): number {
    const cell = cells[column];
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    const value = typeof cell === "string" ? this.plainNumber(cell) : NaN;
    return Number.isNaN(value) ? this.readWithCare(cellText(cell), column, line) : value;
  }

  /** The fast path. `Number` alone would also take "", "0x10" and "Infinity". */
  private plainNumber(cell: string): number {
    const first = cell.charCodeAt(0);
    if (first === ZERO ? cell.charCodeAt(1) > NINE : !(first === MINUS || (first > ZERO && first <= NINE))) return NaN;
    if (this.mark !== "." && cell.includes(".")) return NaN;
    const value = Number(this.mark === "," ? cell.replace(",", ".") : cell);
    return Number.isFinite(value) ? value : NaN;
  }

  private readWithCare(text: string, column: number, line: number): number {
    const trimmed = this.plainNumber(text);
    if (!Number.isNaN(trimmed)) return trimmed;
    const fail = (fault: string, remedy?: string): never => {
      const subject = text === "" ? "the cell" : quote(text);
      const reason = `${subject} in column ${quote(this.header[column])} ${fault}`;
      throw new InputError(reason, { file: this.options.file, line, remedy });
    };
    if (text === "") fail("has no value", "Fill it in, with 0 if that is meant, or delete the line");
    if (!this.mark) this.learnFrom(text, line);
    const value = numberWithMark(text, this.mark ?? ".");
    if (this.mark && !Number.isNaN(value)) return value;
    const other = numberWithMark(text, this.mark === "," ? "." : ",");
    if (Number.isNaN(value) && Number.isNaN(other)) fail("is not a number");
    if (this.mark) {
      const conflict = `does not fit the decimal ${MARK_NAMES[this.mark]} of ${this.witness}`;
      return fail(conflict, "Use one decimal mark throughout, and name it with --decimal");
    }
    if (value === other) return value;
    const plain = !text.includes(",");
    if (this.hint === "none" || (this.hint === "point-if-plain" && !plain)) {
      fail(`may be ${value} or ${other}`, 'Name the decimal mark: --decimal "." or --decimal ","');
    }
    this.mark = ".";
    this.witness = `line ${line}`;
    if (this.hint !== "point" || !plain) {
      this.options.onNotice?.(
        `${quote(text)} on line ${line} is read as ${value}. If it is ${other}, give --decimal ",".`,
      );
    }
    return value;
  }

  private learnFrom(text: string, line: number): void {
    const marks = ([".", ","] as const).filter((mark) => !Number.isNaN(numberWithMark(text, mark)));
    if (marks.length !== 1) return;
    this.mark = marks[0];
    this.witness = `${quote(text)} on line ${line}`;
    if (this.mark === "," && this.hint !== "none") {
      this.options.onNotice?.(`The comma in ${this.witness} is read as a decimal mark.`);
    }
  }
}
