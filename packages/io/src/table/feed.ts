/** The part that delimited text and workbooks share: from rows below a header to the caller's visitor. */
import { InputError } from "@chancery/core";
import type { TableOptions } from "../options.js";
import { type Cell, cellText, filledWidth, type RowVisitor, type TableRow } from "./cells.js";
import type { Header } from "./header.js";
import { type MarkHint, NumberReader } from "./number-reader.js";
import { looksNumeric } from "./number-text.js";

const ROWS_TO_JUDGE = 200;

/** A table whose header is known and whose rows are about to be read. */
export interface Table {
  /** Trimmed. A column without a name has "". */
  readonly header: readonly string[];
  readonly headerLine: number;
  /** The first rows, as a preview. They are visited too. Empty only if the table has no rows. */
  readonly sample: readonly TableRow[];
  /** What most of the first filled cells of a column are. */
  kindOf(column: number): "numbers" | "text" | "empty";
  /** A reader for the cells of these columns, which together decide the decimal mark. */
  numbers(columns: readonly number[]): NumberReader;
}

/** Looks at the header, and returns what is to be done with each row. */
export type TableConsumer = (table: Table) => RowVisitor;

export class TableFeed {
  private readonly sample: TableRow[] = [];
  private readonly namedWidth: number;
  private visit?: RowVisitor;
  private rowSeen = false;
  private emptyLine?: number;
  private gapReported = false;

  constructor(
    private readonly header: Header,
    private readonly hint: MarkHint,
    private readonly options: TableOptions,
  ) {
    this.namedWidth = filledWidth(header.names);
  }

  /** Takes a row from below the header. Until `start`, rows are kept as the sample. */
  add(cells: readonly Cell[], line: number): void {
    if (cellText(cells[0]) === "" && filledWidth(cells) === 0) {
      this.emptyLine ??= line;
      return;
    }
    this.rowSeen = true;
    if (this.emptyLine !== undefined && !this.gapReported) {
      // It may have been a scenario whose values went missing.
      this.options.onNotice?.(`Empty lines inside the table are skipped; the first is line ${this.emptyLine}.`);
      this.gapReported = true;
    }
    if (this.visit) this.pass(this.visit, cells, line);
    else this.sample.push({ cells, line });
  }

  get hasRows(): boolean {
    return this.rowSeen;
  }

  /** Shows the table to its consumer, once. */
  start(consume: TableConsumer): void {
    if (this.visit) return;
    const { header, sample, hint, options } = this;
    this.visit = consume({
      header: header.names,
      headerLine: header.line,
      sample,
      kindOf(column) {
        const filled = sample.map(({ cells }) => cells[column]).filter((cell) => cellText(cell) !== "");
        const judged = filled.slice(0, ROWS_TO_JUDGE);
        if (judged.length === 0) return "empty";
        return 2 * judged.filter(looksNumeric).length >= judged.length ? "numbers" : "text";
      },
      numbers(columns) {
        const reader = new NumberReader(header.names, hint, options);
        reader.learn(sample, columns);
        return reader;
      },
    });
    for (const { cells, line } of sample) this.pass(this.visit, cells, line);
  }

  private pass(visit: RowVisitor, cells: readonly Cell[], line: number): void {
    if (cells.length > this.header.names.length && filledWidth(cells) > this.namedWidth) {
      throw new InputError(`this line has ${filledWidth(cells)} cells, but the header has ${this.namedWidth}`, {
        file: this.options.file,
        line,
        remedy: "Name every column, put quotes around a cell that holds the delimiter, or give --delimiter",
      });
    }
    visit(cells, line);
  }
}

export function noteTitle(rows: readonly TableRow[], header: Header, { onNotice }: TableOptions): void {
  if (rows[0].line < header.line) onNotice?.(`The header is on line ${header.line}; what is above it is skipped.`);
}

export function emptyTable(file: string | undefined): InputError {
  return new InputError("the table is empty", { file, remedy: "It needs a header, and lines of values below it" });
}
