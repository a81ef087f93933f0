/** What the readers of the three tables share: columns by their role, and errors that name the file and line. */
import { InputError } from "@chancery/core";
import type { TableOptions } from "@chancery/io";
import { type Cell, cellText, didYouMean, type NumberReader, named, quote, type Table } from "@chancery/io/internal";

const TRUTH = new Map([
  ...["x", "yes", "true"].map((word) => [word, 1] as const),
  ...["no", "false"].map((word) => [word, 0] as const),
]);

export class Sheet {
  /** The line that is being read. */
  line: number;
  private cells: readonly Cell[] = [];
  private readonly numbers: NumberReader;

  constructor(
    readonly table: Table,
    private readonly options: TableOptions,
  ) {
    this.line = table.headerLine;
    this.numbers = table.numbers([...table.header.keys()].filter((column) => table.kindOf(column) === "numbers"));
  }

  fail(reason: string, remedy?: string): never {
    throw new InputError(reason, { file: this.options.file, line: this.line, remedy });
  }

  /** The column whose name passes the test, or −1. */
  column(role: { test(name: string): boolean }): number {
    const { header } = this.table;
    const [first = -1, second] = [...header.keys()].filter((column) => role.test(header[column]));
    if (second !== undefined)
      this.fail(`columns ${quote(header[first])} and ${quote(header[second])} mean the same`, "Keep one");
    return first;
  }

  /** Tells the user of columns that are not read. */
  noteLabels(columns: readonly number[]): void {
    const { table, options } = this;
    const names = columns.filter((column) => table.kindOf(column) !== "empty").map((column) => table.header[column]);
    if (names.length > 0) options.onNotice?.(`Skipped as labels: ${named("column", names)}.`);
  }

  moveTo(cells: readonly Cell[], line: number): void {
    this.cells = cells;
    this.line = line;
  }

  isEmpty(column: number): boolean {
    return cellText(this.cells[column]) === "";
  }

  name(column: number, noun: string): string {
    return cellText(this.cells[column]) || this.fail(`the ${noun} has no name`);
  }

  /** The position of the name in a cell. */
  lookUp(column: number, known: ReadonlyMap<string, number>, noun: string): number {
    const name = this.name(column, noun);
    return known.get(name) ?? this.fail(`there is no ${noun} ${quote(name)}`, didYouMean(name, [...known.keys()]));
  }

  number(column: number): number {
    return this.numbers.read(this.cells, column, this.line);
  }

  /** A number, or a word for yes or no. */
  truth(column: number): number {
    const cell = this.cells[column];
    if (cell === "0" || cell === "1") return cell === "1" ? 1 : 0;
    return TRUTH.get(cellText(cell).toLowerCase()) ?? this.number(column);
  }

  probability(column: number, subject: string): number {
    const value = this.truth(column);
    return value >= 0 && value <= 1 ? value : this.fail(`${subject} must be from 0 to 1, not ${value}`);
  }
}

export function byName(names: readonly string[]): Map<string, number> {
  return new Map(names.map((name, position) => [name, position]));
}
