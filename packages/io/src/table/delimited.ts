/** CSV and its relatives. The start of the text is held back until its delimiter and header are known. */
import { InputError } from "@chancery/core";
import type { TableOptions } from "../options.js";
import { filledWidth, type TableRow } from "./cells.js";
import { emptyTable, noteTitle, type TableConsumer, TableFeed } from "./feed.js";
import { findHeader, HEADER_SEARCH_LINES, type Header, type KnowsName } from "./header.js";
import type { MarkHint } from "./number-reader.js";
import { RecordStream } from "./records.js";

/** So many characters are looked at before any row is passed on, or more if they hold only a few lines. */
const PREVIEW_LENGTH = 250_000;
const LONGEST_PREVIEW = 20_000_000;
const FEWEST_PREVIEW_LINES = 10;

interface Layout {
  readonly delimiter: string;
  readonly header: Header;
  readonly rows: readonly TableRow[];
}

export class DelimitedReader {
  private preview = "";
  private previewLines = 0;
  private open?: { readonly records: RecordStream; readonly feed: TableFeed };

  constructor(
    private readonly knows: KnowsName,
    private readonly consume: TableConsumer,
    private readonly options: TableOptions,
  ) {}

  push(text: string): void {
    if (this.open) this.open.records.push(text);
    else {
      this.preview += text;
      this.previewLines += text.split("\n", FEWEST_PREVIEW_LINES + 1).length - 1;
      const wanted = this.previewLines < FEWEST_PREVIEW_LINES ? LONGEST_PREVIEW : PREVIEW_LENGTH;
      if (this.preview.length >= wanted) this.open = this.begin();
    }
    if (this.open?.feed.hasRows) this.open.feed.start(this.consume);
  }

  end(): void {
    const { records, feed } = this.open ?? this.begin();
    records.end();
    feed.start(this.consume);
  }

  private begin(): { records: RecordStream; feed: TableFeed } {
    const { preview, options } = this;
    const layout = chooseLayout(preview, this.knows, options);
    const { delimiter, header } = layout;
    noteTitle(layout.rows, header, options);
    const feed = new TableFeed(header, markHint(layout), options);
    const records = new RecordStream(
      delimiter,
      1,
      (cells, line) => {
        if (line > header.line) feed.add(cells, line);
      },
      options.file,
    );
    records.push(preview);
    return { records, feed };
  }
}

/** The delimiter under which most names are known. Between equals, the one under which the rows fit best. */
function chooseLayout(preview: string, knows: KnowsName, { delimiter: given, file }: TableOptions): Layout {
  const start = preview.split("\n", HEADER_SEARCH_LINES).join("\n");
  let failure: InputError | undefined;
  const layoutsFor = (delimiter: string): Layout[] => {
    const rows: TableRow[] = [];
    const records = new RecordStream(
      delimiter,
      1,
      (cells, line) => filledWidth(cells) && rows.push({ cells, line }),
      file,
    );
    try {
      records.push(start);
      records.end();
    } catch (error) {
      // Quotes look misplaced under the wrong delimiter. Under the right one, reading the table will say so.
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
    const header = findHeader(rows, knows, delimiter);
    return header ? [{ delimiter, header, rows }] : [];
  };
  // A tab is always tried: where there is none, it reads the table as one column.
  const delimiters = given ? [given] : ["\t", ...[";", ",", "|"].filter((candidate) => start.includes(candidate))];
  const layouts = delimiters.flatMap(layoutsFor);
  if (!given && start.includes(" ") && !layouts.some(({ header }) => header.known > 0)) {
    layouts.push(...layoutsFor(" ").filter(isRectangle));
  }
  const [best] = layouts.sort(
    ({ header: a }, { header: b }) => b.known - a.known || b.fit - a.fit || b.names.length - a.names.length,
  );
  if (!best) throw failure ?? emptyTable(file);
  return best;
}

/** Blanks are everywhere, so they count as the delimiter only if the rows have one cell for each name. */
function isRectangle({ header, rows }: Layout): boolean {
  const body = rows.filter(({ line }) => line > header.line).slice(0, FEWEST_PREVIEW_LINES - 2);
  return header.fit > 0 && body.every(({ cells }) => cells.length === header.names.length);
}

/** Where decimal commas are the custom, spreadsheets separate cells by semicolons or tabs. */
function markHint({ delimiter, header }: Layout): MarkHint {
  if (delimiter === "," || delimiter === " ") return "point";
  return header.names.length === 1 ? "point-if-plain" : "none";
}
