import { InputError } from "@chancery/core";
import { checkLimit, LIMITS } from "../limits.js";
import { quote } from "../messages.js";
import type { Source, TableOptions } from "../options.js";
import { BLOCK_SIZE, byteBlocks, joinBytes, startsWith } from "../text/bytes.js";
import { TextStream, ZIP_SIGNATURE } from "../text/decode.js";
import { DelimitedReader } from "./delimited.js";
import type { TableConsumer } from "./feed.js";
import type { KnowsName } from "./header.js";

/**
 * The one reader of tables, for delimited text and xlsx as people save them. `knows` tells it the header from a
 * title. `consume` is called once with the header, and what it returns is called with each row; none is kept.
 */
export async function readTable(
  source: Source,
  knows: KnowsName,
  consume: TableConsumer,
  options: TableOptions = {},
): Promise<void> {
  checkOptions(options);
  const text = new TextStream(options);
  const reader = new DelimitedReader(knows, consume, options);
  let workbook: Uint8Array[] | undefined;
  let first = true;
  for await (const block of blocksOf(source, options.file)) {
    if (first && typeof block !== "string" && startsWith(block, ZIP_SIGNATURE)) workbook = [];
    first = false;
    if (workbook && typeof block !== "string") {
      checkLimit(workbook.length * BLOCK_SIZE, LIMITS.workbookBytes, { file: options.file });
      workbook.push(block);
    } else reader.push(text.push(block));
  }
  if (workbook) return (await import("./workbook.js")).readSheet(joinBytes(workbook), knows, consume, options);
  if (options.sheet !== undefined) options.onNotice?.("--sheet has no effect: the table is not a workbook.");
  reader.push(text.end());
  reader.end();
}

async function* blocksOf(source: Source, file: string | undefined): AsyncGenerator<Uint8Array | string> {
  if (typeof source !== "string") yield* byteBlocks(source, LIMITS.tableBytes, file);
  else for (let at = 0; at < source.length; at += BLOCK_SIZE) yield source.slice(at, at + BLOCK_SIZE);
}

function checkOptions({ delimiter, decimal }: TableOptions): void {
  if (delimiter !== undefined && !/^[^\p{L}\d"\r\n\uFEFF]$/u.test(delimiter)) {
    throw new InputError(`the delimiter cannot be ${quote(String(delimiter))}`, {
      remedy: 'Give --delimiter one character, such as ";"',
    });
  }
  if (decimal !== undefined && decimal !== "." && decimal !== ",") {
    throw new InputError(`the decimal mark must be "." or ",", not ${quote(String(decimal))}`);
  }
}
