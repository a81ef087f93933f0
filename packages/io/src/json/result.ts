import type { Result } from "@chancery/core";
import type { ReadOptions, Source } from "../options.js";
import { readText } from "../text/decode.js";
import { RESULT_FORMAT } from "./formats.js";
import { printJson } from "./print.js";

/** Reads a saved result. Keys that this release does not know are kept. */
export async function parseResultJson(source: Source, options: ReadOptions = {}): Promise<Result> {
  const text = await readText(source, options);
  const [{ JsonDocument }, { resultSchema }] = await Promise.all([
    import("./document.js"),
    import("./result-schema.js"),
  ]);
  const document = new JsonDocument(text, RESULT_FORMAT, options.file);
  const { format: _format, version: _version, ...result } = document.validate(resultSchema);
  // JSON can spell a number too large for a double.
  const infinite = Object.entries(result.values ?? {}).find(([, value]) => !Number.isFinite(value));
  return infinite ? document.fail(["values", infinite[0]], "must be finite") : result;
}

/** A result as JSON: its own keys, after `format` and `version`. */
export function formatResultJson(result: Result): string {
  return printJson({ ...RESULT_FORMAT, ...result });
}
