import type { SparseMatrix } from "@chancery/core";
import type { Source, TableOptions } from "@chancery/io";
import { byteBlocks, inFile, joinBytes, LIMITS, readText } from "@chancery/io/internal";
import { checkChoiceOfSets } from "../common/check.js";
import type { CoverageLaw, SetChoice } from "../problem.js";
import { readCoverageTable } from "./coverage-table.js";
import { parseOrLibrary } from "./or-library.js";

/** Sets, items and who covers whom. Spread it into a problem. */
export interface Coverage extends SetChoice {
  readonly items: readonly string[];
  /** A row per item. With states, it holds the means over them. */
  readonly coverage: SparseMatrix;
  /** For a table with states: the prior of each, and its value for each entry of `coverage`. */
  readonly states?: { readonly priors: Float64Array; readonly conditional: readonly Float64Array[] };
}

/** Reads an OR-Library file, or a table of sets, costs and coverage. It may be gzipped. */
export async function parseCoverage(source: Source, options: TableOptions = {}): Promise<Coverage> {
  const content = await whole(source, options.file);
  const isWorkbook = typeof content !== "string" && String.fromCharCode(...content.subarray(0, 4)) === "PK\x03\x04";
  const text = isWorkbook ? undefined : await readText(content, options);
  const data =
    text !== undefined && /^\s*\d+\s+\d+\s/.test(text)
      ? parseOrLibrary(text, options.file)
      : await readCoverageTable(text ?? content, options);
  inFile(options.file, () => checkChoiceOfSets(data));
  return data;
}

async function whole(source: Source, file?: string): Promise<string | Uint8Array> {
  if (typeof source === "string") return source;
  const blocks: Uint8Array[] = [];
  for await (const block of byteBlocks(source, LIMITS.textBytes, file)) blocks.push(block);
  return joinBytes(blocks);
}

/** A law per item: a mixture if there are states, and else independent. */
export function lawsOf({ items, coverage, states }: Coverage): CoverageLaw[] {
  return items.map((_, item) => {
    const range = [coverage.starts[item], coverage.starts[item + 1]];
    const sets = coverage.indices.slice(...range);
    if (!states) return { model: "independent", sets, probabilities: coverage.values.slice(...range) };
    return {
      model: "mixture",
      sets,
      priors: states.priors,
      conditional: states.conditional.map((values) => values.slice(...range)),
    };
  });
}
