import { InputError, type LinearProblem } from "@chancery/core";
import { checkLimit, LIMITS } from "../limits.js";
import { quoteList } from "../messages.js";
import type { ReadOptions, Source } from "../options.js";
import { readText } from "../text/decode.js";
import type { JsonDocument } from "./document.js";
import { PROBLEM_FORMAT } from "./formats.js";
import { printJson } from "./print.js";
import { writeLinear } from "./write-linear.js";

/** How one kind of problem is written as JSON. The kinds of the model packages are defined there. */
export interface JsonKind<Problem> {
  /** Loads its schema on first use, so that other input starts sooner. */
  read(document: JsonDocument): Promise<Problem>;
  write(problem: Problem): object;
}

/** Further kinds, each loaded when a file of that kind is met. */
export type JsonKinds<Problem> = ReadonlyMap<unknown, () => Promise<JsonKind<Problem>>>;

/** By the value of the key `kind`. */
const KINDS: ReadonlyMap<unknown, JsonKind<LinearProblem>> = new Map([
  ["linear", { read: async (document) => (await import("./read-linear.js")).readLinear(document), write: writeLinear }],
]);

/** Reads a problem in Chancery's JSON format. */
export function parseProblemJson(source: Source, options: ReadOptions = {}): Promise<LinearProblem> {
  return parseAnyProblemJson<never>(source, options);
}

export async function parseAnyProblemJson<Other>(
  source: Source,
  options: ReadOptions,
  others: JsonKinds<Other> = new Map(),
): Promise<LinearProblem | Other> {
  const text = await readText(source, options);
  const document = new (await import("./document.js")).JsonDocument(text, PROBLEM_FORMAT, options.file);
  const kind = KINDS.get(document.content.kind) ?? (await others.get(document.content.kind)?.());
  if (kind) return kind.read(document);
  const known = quoteList([...KINDS.keys(), ...others.keys()].map(String));
  return document.fail(["kind"], `must be one that this release reads: ${known}`);
}

/** A whole problem, with its uncertainty, in Chancery's JSON format. */
export function formatProblemJson(problem: LinearProblem): string {
  const kind = KINDS.get(problem?.kind);
  if (!kind) throw new InputError("this kind of problem cannot be written as JSON");
  return formatAnyProblemJson(problem, kind);
}

export function formatAnyProblemJson<Problem extends { readonly kind: string }>(
  problem: Problem,
  kind: JsonKind<Problem>,
): string {
  const content = { ...PROBLEM_FORMAT, kind: problem.kind, ...kind.write(problem) };
  let [text, length] = ["", Infinity];
  try {
    text = printJson(content);
    length = text.length;
  } catch (error) {
    // Longer than a string can be.
    if (!(error instanceof RangeError)) throw error;
  }
  checkLimit(length, LIMITS.textBytes, { remedy: "Keep the scenarios in a table of their own" });
  return text;
}
