import { InputError, type LinearProblem } from "@chancery/core";
import type { ReadOptions } from "../options.js";
import { cleanText } from "../text/decode.js";
import { MpsReader } from "./reader.js";

/** Reads a model in MPS format, free or fixed. */
export function parseMps(text: string, options: ReadOptions = {}): LinearProblem {
  const clean = cleanText(text, options);
  const failures: InputError[] = [];
  // Only blanks inside names need the fixed columns, and they make the free reading fail.
  for (const layout of ["free", "fixed"] as const) {
    try {
      return new MpsReader(options).read(clean, layout);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    }
  }
  const [free, fixed] = failures;
  throw (fixed.line ?? Infinity) > (free.line ?? Infinity) ? fixed : free;
}
