import { InputError } from "@chancery/core";
import Papa from "papaparse";
import { checkLimit, LIMITS } from "../limits.js";
import { lineAt } from "../text/decode.js";
import type { RowVisitor } from "./cells.js";

/** Splits delimited text that arrives in pieces, and keeps count of its lines. Empty rows are passed on too. */
export class RecordStream {
  /** The start of a record whose end has not come yet. */
  private pending = "";

  constructor(
    private readonly delimiter: string,
    private line: number,
    private readonly visit: RowVisitor,
    private readonly file?: string,
  ) {}

  push(text: string): void {
    const lastBreak = text.lastIndexOf("\n");
    const [done, open] = lastBreak < 0 ? [undefined, text] : [text.slice(0, lastBreak), text.slice(lastBreak + 1)];
    if (done !== undefined) this.pending = this.split(this.pending + done, true);
    this.pending += open;
    const remedy = "Check the line ends, and look for a quote that is never closed";
    checkLimit(this.pending.length, LIMITS.lineLength, { file: this.file, line: this.line, remedy });
  }

  end(): void {
    if (this.pending !== "") this.split(this.pending, false);
  }

  /** Takes whole lines. Returns the last record if it stops inside quotes and there is more to come. */
  private split(lines: string, more: boolean): string {
    // The parser would drop a byte-order mark without counting it.
    const ended = `${lines.replace(/^\uFEFF+/, "")}\n`;
    const config = { delimiter: this.delimiter, newline: "\n" } as const;
    const whole = Papa.parse<string[]>(ended, config);
    if (whole.errors.length === 0 && whole.data.length === lineAt(ended, ended.length)) {
      for (const cells of whole.data.slice(0, -1)) this.emit(cells, 1);
      return "";
    }
    // Some record is not one line, so find out where each ends.
    const records: Papa.ParseStepResult<string[]>[] = [];
    Papa.parse<string[]>(ended, { ...config, step: (record) => records.push(record) });
    let start = 0;
    for (const { data, errors, meta } of records) {
      if (start === ended.length) break;
      if (errors.length > 0) {
        if (more && errors.every(({ code }) => code === "MissingQuotes")) return ended.slice(start);
        throw new InputError("a quote is not closed where its cell ends", {
          file: this.file,
          line: this.line,
          remedy: 'Close it, and write a quote inside a cell as ""',
        });
      }
      const record = ended.slice(start, meta.cursor);
      this.emit(data, lineAt(record, record.length - 1));
      start = meta.cursor;
    }
    return "";
  }

  private emit(cells: string[], lineCount: number): void {
    if (cells.length > LIMITS.columns.most)
      checkLimit(cells.length, LIMITS.columns, { file: this.file, line: this.line });
    this.visit(this.delimiter === " " ? cells.filter((cell) => cell !== "") : cells, this.line);
    this.line += lineCount;
  }
}
