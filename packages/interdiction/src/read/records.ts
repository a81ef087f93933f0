/** Tables whose columns are known by name, with synonyms, and whose lines are records. */
import { InputError } from "@chancery/core";
import type { Source, TableOptions } from "@chancery/io";
import {
  type Cell,
  cellText,
  didYouMean,
  type NumberReader,
  quote,
  readTable,
  type Table,
} from "@chancery/io/internal";

export interface RecordFormat<Key extends string> {
  /** The headers by which each column goes; messages use the first. */
  readonly text: Readonly<Partial<Record<Key, readonly string[]>>>;
  readonly numbers: Readonly<Partial<Record<Key, readonly string[]>>>;
  readonly required: readonly Key[];
  /** The key of a further column of numbers, such as `cost:fuel`, if the header is one. */
  keyOf?(header: string): Key | undefined;
}

/** One line of a table. It is live: read it during the call. */
export interface TableRecord<Key extends string> {
  /** The columns that the table has. */
  readonly keys: readonly Key[];
  /** "" for an empty cell, and for a column that the table lacks. */
  text(key: Key): string;
  /** Undefined for those. */
  number(key: Key): number | undefined;
  fail(reason: string, remedy?: string): never;
}

export const FROM_HEADERS = ["from", "tail", "source", "start", "origin", "start_node", "from_node", "init_node"];
export const TO_HEADERS = ["to", "head", "target", "end", "destination", "sink", "end_node", "to_node", "term_node"];

const UNLIMITED = /^\+?(?:inf|infinity|unlimited|∞)$/i;

export function isUnlimited(cell: Cell | undefined): boolean {
  return UNLIMITED.test(cellText(cell));
}

/** Calls `visit` for each line. Other columns are skipped with a notice. */
export async function readRecords<Key extends string>(
  source: Source,
  format: RecordFormat<Key>,
  visit: (record: TableRecord<Key>) => void,
  options: TableOptions,
): Promise<void> {
  const headers = new Map(Object.entries({ ...format.text, ...format.numbers }) as [Key, readonly string[]][]);
  const keys = new Map([...headers].flatMap(([key, names]) => names.map((name) => [plain(name), key] as const)));
  const keyOf = (header: string): Key | undefined => keys.get(plain(header)) ?? format.keyOf?.(header);
  const consume = (table: Table): ((cells: readonly Cell[], line: number) => void) => {
    const positions = findColumns(table, keyOf, headers, format.required, options);
    const numeric = [...positions].flatMap(([key, position]) => (Object.hasOwn(format.text, key) ? [] : position));
    const record = new LiveRecord(positions, table.numbers(numeric), options.file);
    return (cells, line) => visit(record.moveTo(cells, line));
  };
  await readTable(source, (header) => keyOf(header) !== undefined, consume, options);
}

function plain(header: string): string {
  return header.toLowerCase().replace(/[\s_.-]/g, "");
}

function findColumns<Key extends string>(
  { header, headerLine, sample }: Table,
  keyOf: (header: string) => Key | undefined,
  headers: ReadonlyMap<Key, readonly string[]>,
  required: readonly Key[],
  { file, onNotice }: TableOptions,
): Map<Key, number> {
  const fail = (reason: string, remedy: string): never => {
    throw new InputError(reason, { file, line: headerLine, remedy });
  };
  const positions = new Map<Key, number>();
  const usual = (key: Key): string => headers.get(key)?.[0] ?? key;
  const isUsual = (key: Key, position: number): boolean => plain(header[position]) === plain(usual(key));
  header.forEach((name, position) => {
    const key = keyOf(name);
    if (key === undefined) return;
    const earlier = positions.get(key);
    // A column under its usual name wins over a synonym.
    if (earlier !== undefined && isUsual(key, earlier) === isUsual(key, position)) {
      fail(`columns ${quote(header[earlier])} and ${quote(name)} both give ${quote(usual(key))}`, "Keep one");
    }
    if (earlier === undefined || isUsual(key, position)) positions.set(key, position);
  });
  const missing = required.find((key) => !positions.has(key));
  if (missing)
    fail(`there is no column ${quote(usual(missing))}`, `The header needs ${required.map(usual).join(", ")}`);
  if (sample.length === 0) fail("the table has a header and nothing below it", "Add its lines");
  const used = new Set(positions.values());
  const absent = [...headers.keys()].filter((key) => !positions.has(key)).map(usual);
  header.forEach((name, position) => {
    if (name === "" || used.has(position)) return;
    onNotice?.(`Skipped the column ${quote(name)}. ${didYouMean(name, absent) ?? ""}`.trim());
  });
  return positions;
}

class LiveRecord<Key extends string> implements TableRecord<Key> {
  readonly keys: readonly Key[];
  private cells: readonly Cell[] = [];
  private line = 0;

  constructor(
    private readonly positions: ReadonlyMap<Key, number>,
    private readonly numbers: NumberReader,
    private readonly file?: string,
  ) {
    this.keys = [...positions.keys()];
  }

  moveTo(cells: readonly Cell[], line: number): this {
    this.cells = cells;
    this.line = line;
    return this;
  }

  text(key: Key): string {
    return cellText(this.cells[this.positions.get(key) ?? -1]);
  }

  number(key: Key): number | undefined {
    const position = this.positions.get(key);
    if (position === undefined || this.text(key) === "") return undefined;
    return isUnlimited(this.cells[position]) ? Infinity : this.numbers.read(this.cells, position, this.line);
  }

  fail(reason: string, remedy?: string): never {
    throw new InputError(reason, { file: this.file, line: this.line, remedy });
  }
}
