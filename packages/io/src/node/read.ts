import { open } from "node:fs/promises";
import { InputError, type LinearProblem, type Result } from "@chancery/core";
import { parseResultJson } from "../json/result.js";
import { checkLimit, LIMITS, type SizeLimit } from "../limits.js";
import { parseProblem } from "../model/parse-problem.js";
import type { NoticeOptions } from "../options.js";
import { type ScenarioOptions, withScenarios } from "../scenarios/with-scenarios.js";
import { fileFailure } from "./failure.js";

const CHUNK_SIZE = 1 << 20;

/** Reads an LP, MPS or problem JSON file, which may be gzipped. The path `-` is standard input. */
export function readProblem(path: string, options: NoticeOptions = {}): Promise<LinearProblem> {
  return parseProblem(fileChunks(path, LIMITS.textBytes), { ...options, file: nameOf(path) });
}

/** `withScenarios` for a table in a file, which is streamed. The path `-` is standard input. */
export function readScenarios(
  problem: LinearProblem,
  path: string,
  options: Omit<ScenarioOptions, "file"> = {},
): Promise<LinearProblem> {
  return withScenarios(problem, fileChunks(path, LIMITS.tableBytes), { ...options, file: nameOf(path) });
}

/** Reads a result that was saved as JSON. The path `-` is standard input. */
export function readResult(path: string): Promise<Result> {
  return parseResultJson(fileChunks(path, LIMITS.textBytes), { file: nameOf(path) });
}

function nameOf(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** The bytes of a file or of standard input, `-`, as a `Source`. Nothing is opened until they are asked for. */
export function fileSource(path: string): AsyncIterable<Uint8Array> {
  return fileChunks(path, LIMITS.tableBytes);
}

async function* fileChunks(path: string, limit: SizeLimit): AsyncGenerator<Uint8Array> {
  const file = nameOf(path);
  if (path === "") throw new InputError("the name of a file is empty");
  if (path === "-" && process.stdin.readableEnded) {
    throw new InputError("it has been read already", { file, remedy: "Only one file can be given as -" });
  }
  try {
    if (path === "-") return yield* process.stdin;
    const handle = await open(path);
    try {
      checkLimit((await handle.stat()).size, limit, { file });
      yield* handle.createReadStream({ highWaterMark: CHUNK_SIZE, autoClose: false });
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw fileFailure(error, file, "read");
  }
}
