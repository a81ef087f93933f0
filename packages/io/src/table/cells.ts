/** Text, or a number that a workbook stored as one. */
export type Cell = string | number;

export interface TableRow {
  readonly cells: readonly Cell[];
  /** Where the row starts in the file, or its row in the sheet, from 1. */
  readonly line: number;
}

/** Receives one row that is not empty. It may have fewer cells than the header. */
export type RowVisitor = (cells: readonly Cell[], line: number) => void;

/** Without the blanks around it, and without quotes that a blank after the delimiter hid from the parser. */
export function cellText(cell: Cell | undefined): string {
  const text = String(cell ?? "").trim();
  return text.length > 1 && text[0] === '"' && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

/** The number of cells up to the last that holds something. */
export function filledWidth(cells: readonly Cell[]): number {
  let width = cells.length;
  while (width > 0 && cellText(cells[width - 1]) === "") width--;
  return width;
}
