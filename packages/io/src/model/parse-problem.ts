import { InputError, type LinearProblem } from "@chancery/core";
import { type JsonKinds, parseAnyProblemJson } from "../json/problem.js";
import { parseLp } from "../lp/parse.js";
import { parseMps } from "../mps/parse.js";
import type { ReadOptions, Source } from "../options.js";
import { readText } from "../text/decode.js";

const FORMATS = [
  { extension: /\.json$/i, opening: /^\{/, parse: undefined },
  { extension: /\.lp$/i, opening: /^(?:min|max)(?:imi[sz]e|imum)?\b/i, parse: parseLp },
  { extension: /\.(?:mps|qps)$/i, opening: /^(?:NAME|ROWS|OBJSENSE)\b/i, parse: parseMps },
];

/** Reads a problem in any format: the one that the extension of `file` names, or else the one that it looks like. */
export async function parseProblem<Other = never>(
  source: Source,
  options: ReadOptions = {},
  kinds?: JsonKinds<Other>,
): Promise<LinearProblem | NoInfer<Other>> {
  const { file } = options;
  const text = await readText(source, options);
  if (!/\S/.test(text)) throw new InputError("the file is empty", { file });
  const name = file?.replace(/\.gz$/i, "") ?? "";
  const firstStatement = /^[^\S\n]*([^\s\\*].{0,20})/m.exec(text)?.[1] ?? "";
  const format =
    FORMATS.find(({ extension }) => extension.test(name)) ??
    FORMATS.find(({ opening }) => opening.test(firstStatement));
  if (format) return format.parse ? format.parse(text, options) : parseAnyProblemJson(text, options, kinds);
  throw new InputError("this is not an LP, MPS or JSON model", {
    file,
    remedy: "A table of scenarios goes after --scenarios",
  });
}
