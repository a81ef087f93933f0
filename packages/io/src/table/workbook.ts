/** xlsx workbooks. Loaded only when one is met. */
import { InputError } from "@chancery/core";
import { unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { checkLimit, LIMITS } from "../limits.js";
import { named, quote, quoteList } from "../messages.js";
import type { TableOptions } from "../options.js";
import { type Cell, filledWidth, type TableRow } from "./cells.js";
import { emptyTable, noteTitle, type TableConsumer, TableFeed } from "./feed.js";
import { findHeader, HEADER_SEARCH_LINES, type Header, type KnowsName } from "./header.js";

interface Sheet {
  readonly name: string;
  readonly rows: readonly TableRow[];
  readonly header?: Header;
}

export async function readSheet(
  bytes: Uint8Array,
  knows: KnowsName,
  consume: TableConsumer,
  options: TableOptions,
): Promise<void> {
  const sheets = (await readSheets(bytes, options.file)).map(({ name, rows }): Sheet => {
    const start = rows.filter(({ cells }) => filledWidth(cells) > 0).slice(0, HEADER_SEARCH_LINES);
    return { name, rows, header: findHeader(start, knows) };
  });
  const { rows, header } = options.sheet === undefined ? onlySheet(sheets, options) : namedSheet(sheets, options);
  if (!header) throw emptyTable(options.file);
  noteTitle(
    rows.filter(({ cells }) => filledWidth(cells) > 0),
    header,
    options,
  );
  const feed = new TableFeed(header, "none", options);
  for (const { cells, line } of rows) if (line > header.line) feed.add(cells, line);
  feed.start(consume);
}

function namedSheet(sheets: readonly Sheet[], { sheet, file }: TableOptions): Sheet {
  const wanted = String(sheet).trim().toLowerCase();
  const byName =
    typeof sheet === "string" ? sheets.find(({ name }) => name.trim().toLowerCase() === wanted) : undefined;
  const found = byName ?? sheets[Number(wanted) - 1];
  if (found) return found;
  const remedy = `Give --sheet one of ${quoteList(sheets.map(({ name }) => name))}`;
  throw new InputError(`there is no sheet ${quote(String(sheet))}`, { file, remedy });
}

function onlySheet(sheets: readonly Sheet[], { file, onNotice }: TableOptions): Sheet {
  const filled = sheets.filter(({ header }) => header);
  const fitting = filled.filter(({ header }) => header?.known);
  const candidates = fitting.length > 0 ? fitting : filled;
  if (candidates.length === 0) throw emptyTable(file);
  if (candidates.length > 1) {
    const names = candidates.map(({ name }) => name);
    throw new InputError(`the table could be on any of the ${named("sheet", names)}`, {
      file,
      remedy: "Choose one with --sheet",
    });
  }
  if (filled.length > 1) onNotice?.(`The table is read from the sheet ${quote(candidates[0].name)}.`);
  return candidates[0];
}

async function readSheets(bytes: Uint8Array, file: string | undefined): Promise<Omit<Sheet, "header">[]> {
  try {
    const sheets = await readWorkbook(checkedArchive(bytes, file));
    // A sheet that holds only a chart has no data.
    return sheets.map(({ sheet, data = [] }) => ({
      name: sheet,
      rows: data.map((values, at) => ({ cells: values.map(toCell), line: at + 1 })),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("this workbook is damaged or cut short", {
      file,
      remedy: "Save it again, or as CSV",
    });
  }
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return value.toJSON() ?? "date";
  return typeof value === "number" ? value : String(value ?? "");
}

/** The parts that hold data, uncompressed, once their size and that of their sheets are within the limits. */
function checkedArchive(bytes: Uint8Array, file: string | undefined): ArrayBuffer {
  const details = { file, remedy: "Save the sheet as CSV" };
  let size = 0;
  const parts = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (!/^xl\/.*\.(?:xml|rels)$/.test(name)) return false;
      size += originalSize;
      checkLimit(size, LIMITS.workbookBytes, details);
      return true;
    },
  });
  if (!parts["xl/workbook.xml"]) {
    throw new InputError("this archive is not an xlsx workbook", { file, remedy: "Give the table as xlsx or CSV" });
  }
  const cells = Object.values(parts).reduce((total, part) => total + extent(new TextDecoder().decode(part)), 0);
  checkLimit(cells, LIMITS.workbookCells, details);
  return zipSync(parts, { level: 0 }).slice().buffer;
}

/** The reader fills in a whole rectangle, so one stray cell far out costs as much as a full sheet. */
function extent(xml: string): number {
  let [rows, columns] = [0, 1];
  const addressed = /<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<>\d]*)([^"'<>]*)["'][^<>]*>/g;
  for (const [tag, letters, digits] of xml.matchAll(addressed)) {
    // An empty cell that is only formatted takes no room.
    if (letters !== "" && tag.endsWith("/>")) continue;
    const column = [...letters].reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0);
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(digits) || 0);
  }
  return rows * columns;
}
