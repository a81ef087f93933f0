import { InputError } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import type { Source, TableOptions } from "@chancery/io";
import {
  didYouMean,
  GrowingValues,
  inFile,
  LABEL_HEADER,
  named,
  quote,
  readTable,
  type TableConsumer,
  WEIGHTS_HEADER,
} from "@chancery/io/internal";
import { setBit, wordsFor } from "../common/bits.js";
import { checkBitTable } from "../common/check.js";
import type { DemandTable } from "../problem.js";
import { byName, Sheet } from "./sheet.js";

/** Reads a table with a line per scenario and a 0/1 column per item. It is streamed, and kept as bits. */
export async function parseDemand(
  source: Source,
  items: readonly string[],
  options: TableOptions = {},
): Promise<DemandTable> {
  const find = finderOf(items);
  const isWeights = (name: string): boolean => WEIGHTS_HEADER.test(name) && !items.includes(name);
  const words = wordsFor(items.length);
  const weights = new GrowingValues(options.file);
  let bits = new Uint32Array(words);
  let count = 0;
  const consume: TableConsumer = (table) => {
    const sheet = new Sheet(table, options);
    const weight = sheet.column({ test: isWeights });
    const columns = itemColumns(sheet, items, find, weight);
    return (cells, line) => {
      sheet.moveTo(cells, line);
      if ((count + 1) * words > bits.length) bits = resized(bits, 2 * bits.length);
      for (let item = 0; item < columns.length; item++) {
        const value = sheet.truth(columns[item]);
        if (value === 1) setBit(bits, count * words, item);
        else if (value !== 0) sheet.fail(`the demand of item ${quote(items[item])} must be 0 or 1, not ${value}`);
      }
      if (weight >= 0) weights.push(sheet.number(weight));
      if (weight >= 0 && weights.array[count] < 0)
        sheet.fail(`a weight must be at least 0, not ${weights.array[count]}`);
      count++;
    };
  };
  await readTable(source, (name) => find(name) !== undefined || isWeights(name), consume, options);
  if (count === 0) throw new InputError("the table has no scenarios", { file: options.file });
  const table = {
    items: firstIndices(items.length),
    count,
    width: items.length,
    bits: resized(bits, count * words),
    ...(weights.length > 0 && { weights: weights.finish() }),
  };
  inFile(options.file, () => checkBitTable(table, items.length));
  return table;
}

type Finder = (name: string) => number | undefined;

/** By the exact name, or else by the one name that differs in letter case alone. */
function finderOf(items: readonly string[]): Finder {
  const lowered = items.map((name) => name.toLowerCase());
  const [exact, loose] = [byName(items), byName(lowered)];
  return (name) => {
    const last = loose.get(name.toLowerCase());
    return exact.get(name) ?? (last === lowered.indexOf(name.toLowerCase()) ? last : undefined);
  };
}

function itemColumns(sheet: Sheet, items: readonly string[], find: Finder, weight: number): Int32Array {
  const { header } = sheet.table;
  const columns = new Int32Array(items.length).fill(-1);
  const labels: number[] = [];
  header.forEach((name, column) => {
    const item = column === weight ? undefined : find(name);
    if (item !== undefined) {
      if (columns[item] >= 0)
        sheet.fail(`two columns give item ${quote(name)}`, "The first line must name the items, each once");
      columns[item] = column;
    } else if (column !== weight) {
      if (name !== "" && !LABEL_HEADER.test(name) && sheet.table.kindOf(column) === "numbers") {
        sheet.fail(`column ${quote(name)} is not one of the ${items.length} items`, didYouMean(name, items));
      }
      labels.push(column);
    }
  });
  const missing = items.filter((_, item) => columns[item] < 0);
  if (missing.length > 0)
    sheet.fail(
      `there is no column for ${named("item", missing)}`,
      "Give an item that is always demanded a column of ones",
    );
  sheet.noteLabels(labels);
  return columns;
}

function resized(bits: Uint32Array, length: number): Uint32Array<ArrayBuffer> {
  const copy = new Uint32Array(length);
  copy.set(bits.subarray(0, length));
  return copy;
}
