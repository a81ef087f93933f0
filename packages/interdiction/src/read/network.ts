import { InputError } from "@chancery/core";
import type { Source, TableOptions } from "@chancery/io";
import { byteBlocks, inFile, joinBytes, LIMITS, readText } from "@chancery/io/internal";
import type { Network } from "../network/network.js";
import { parseArcTable } from "./arc-table.js";
import { isDimacs, parseDimacs } from "./dimacs.js";
import { isTntp, parseTntp } from "./tntp.js";

/** Reads a network from an arc table (CSV, TSV, xlsx), a DIMACS file or a TNTP file, whichever the content is. */
export async function parseNetwork(source: Source, options: TableOptions = {}): Promise<Network> {
  const { file } = options;
  const content = typeof source === "string" ? source : await allBytes(source, file);
  // What is not text may be a workbook. If it is not, the reader of tables says what is wrong.
  const text = await readText(content, { file }).catch(() => "");
  if (isDimacs(text)) return inFile(file, () => parseDimacs(text));
  if (isTntp(text)) return inFile(file, () => parseTntp(text, options));
  if (!/^\s*\{/.test(text)) return parseArcTable(content, options);
  throw new InputError("this is JSON, not a table of arcs", { file, remedy: "A problem file goes to chancery solve" });
}

async function allBytes(source: Exclude<Source, string>, file: string | undefined): Promise<Uint8Array> {
  const blocks: Uint8Array[] = [];
  for await (const block of byteBlocks(source, LIMITS.textBytes, file)) blocks.push(block);
  return joinBytes(blocks);
}
