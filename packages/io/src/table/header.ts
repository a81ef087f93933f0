/** Finds the header among the first rows of a table, below any titles, by the names that the caller knows. */
import { type Cell, cellText, filledWidth, type TableRow } from "./cells.js";
import { looksNumeric } from "./number-text.js";

/** The header must be among this many lines. */
export const HEADER_SEARCH_LINES = 100;
const MOST_INDICES = 8;
const ROWS_TO_FIT = 20;

/** Whether a column of this name means something to the caller. */
export type KnowsName = (name: string) => boolean;

export interface Header {
  readonly names: readonly string[];
  readonly line: number;
  /** How many of the names the caller knows. */
  readonly known: number;
  /** How many of the next rows look like data under it. */
  readonly fit: number;
}

/** `rows` are not empty. `delimiter` is what the cells were split at, if they were. */
export function findHeader(rows: readonly TableRow[], knows: KnowsName, delimiter?: string): Header | undefined {
  const describe = (at: number): Header & { plausible: boolean } => {
    const names = headerNames(rows[at].cells, knows, delimiter);
    const isKnown = names.map((name) => name !== "" && knows(name));
    const known = isKnown.filter(Boolean).length;
    const fits = ({ cells }: TableRow): boolean =>
      filledWidth(cells) <= names.length &&
      cells.some((cell, column) => (!known || isKnown[column]) && looksNumeric(cell));
    const plausible = known > 0 && !names.some((name, column) => !isKnown[column] && looksNumeric(name));
    const fit = rows.slice(at + 1, at + 1 + ROWS_TO_FIT).filter(fits).length;
    return { names, line: rows[at].line, known, fit, plausible };
  };
  let best: Header | undefined;
  for (let at = 0; at < rows.length; at++) {
    // A title may hold a known name too, but no numbers come between it and the header.
    if (best && rows[at].cells.some(looksNumeric)) break;
    if (!headerNames(rows[at].cells, knows, delimiter).some((name) => name !== "" && knows(name))) continue;
    const header = describe(at);
    // Where names are numbers, a line of data can pass for a header.
    const isData = ({ cells }: TableRow): boolean =>
      filledWidth(cells) >= filledWidth(header.names) && cells.some(looksNumeric);
    if (header.names.some(looksNumeric) && rows.slice(0, at).some(isData)) break;
    if (header.plausible && (!best || (header.known >= best.known && header.fit > 0))) best = header;
  }
  return best ?? (rows.length > 0 ? describe(likeliestByShape(rows)) : undefined);
}

/** With no known name to go by: the last row of full width above the numbers. */
function likeliestByShape(rows: readonly TableRow[]): number {
  const widths = rows.map(({ cells }) => filledWidth(cells));
  const usual = widths.toSorted((a, b) => a - b)[Math.floor(widths.length / 2)];
  const firstData = rows.findIndex(({ cells }, at) => widths[at] >= usual && cells.some(looksNumeric));
  const above = firstData - 1;
  return above >= 0 && widths[above] >= usual / 2 ? above : widths.findIndex((width) => width >= usual);
}

function headerNames(cells: readonly Cell[], knows: KnowsName, delimiter?: string): string[] {
  const names: string[] = [];
  for (let at = 0; at < cells.length; at++) {
    // x[1,2] without quotes arrives in two cells.
    const span = delimiter === "," ? bracketSpan(cells, at) : 1;
    names.push(cellText(span > 1 ? cells.slice(at, at + span).join(delimiter) : cells[at]));
    at += span - 1;
  }
  // NumPy writes the header as a comment.
  if (names[0]?.startsWith("#") && !knows(names[0])) {
    if (names[0] === "#" && delimiter === " ") names.shift();
    else if (knows(names[0].slice(1).trim())) names[0] = names[0].slice(1).trim();
  }
  return names;
}

/** How many cells it takes to close the brackets that this one opens; 1 if they do not close. */
function bracketSpan(cells: readonly Cell[], start: number): number {
  let depth = 0;
  for (let at = start; at < Math.min(cells.length, start + MOST_INDICES); at++) {
    for (const [bracket] of String(cells[at]).matchAll(/[()[\]]/g)) depth += "([".includes(bracket) ? 1 : -1;
    if (depth <= 0) return at - start + 1;
  }
  return 1;
}
