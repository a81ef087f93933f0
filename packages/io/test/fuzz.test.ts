import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { checkProblem, InputError, type LinearProblem } from "@chancery/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatResultCsv, parseLp, parseMps, parseProblemJson, parseResultJson, withScenarios } from "../src/index.js";
import { workbook } from "./helpers.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const LP =
  "Maximize\n gain: 2 x[1,2] - y + 3 + [ - 2 y ^ 2 + x[1,2] * y ] / 2\nSubject To\n a: x[1,2] + 1e1 y >= -4 \\ why\n" +
  " b: 1 <= y + 2 <= 5\nBounds\n -inf <= y <= 4\n x[1,2] free\nGenerals\n y\nBinaries\nEnd\n";
const MPS =
  "NAME m\nOBJSENSE\n MAX\nROWS\n N  c\n G  a\n E  b\nCOLUMNS\n M 'MARKER' 'INTORG'\n x a 1 c 2\n M 'MARKER' 'INTEND'\n" +
  " y b 1D1\nRHS\n R a 1 c 2\nRANGES\n R b -2\nBOUNDS\n UP B x 4\n MI B y\nQUADOBJ\n x y 1\nENDATA\n";
const CSV = 'Title\n\nday,a,b:y,gain:y,weight\n"Mon, 1st",1.5,"1,000",3,25%\nTue,-2,4e1,5,75%\n';
const WORDS = [
  ..."__proto__ constructor 1e999 -1e30 inf NaN null true [] {} end st RHS ENDATA 0 -0 1,5 1.234".split(" "),
  ..."\n\r\t \"',;:[]{}()<>=+-*^/\\$%#.\0\x1b\uFEFFé",
];
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}-1.json`, import.meta.url), "utf8");
const model = parseLp(LP);

/** A sound text with a few of its words deleted, replaced, or copied from elsewhere. */
function damaged(text: string) {
  const words = text.match(/"\w+"|[\w.]+|[\s\S]/g) ?? [];
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.oneof(fc.constantFrom("", ...WORDS), fc.constantFrom(...words)));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const copy = [...words];
    for (const [at, count, word] of edits) copy.splice(at % copy.length, count, word);
    return copy.join("");
  });
}

function flipped(bytes: Uint8Array) {
  return fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }).map((edits) => {
    const copy = Uint8Array.from(bytes);
    for (const [at, byte] of edits) copy[at % copy.length] = byte;
    return copy;
  });
}

const table = (source: string | Uint8Array) => withScenarios(model, source, { risk: 0.1 });
const result = async (text: string) => {
  formatResultCsv(await parseResultJson(text));
  return model;
};

async function survives<Input>(
  inputs: fc.Arbitrary<Input>,
  read: (input: Input) => Promise<LinearProblem> | LinearProblem,
  numRuns = RUNS,
) {
  let refused = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    const outcome = await (async () => read(input))().catch((error) => error);
    if (!(outcome instanceof Error)) return checkProblem(outcome);
    if (!(outcome instanceof InputError)) throw outcome;
    expect(outcome.message).not.toMatch(/\p{Cc}|undefined|\[object/u);
    refused++;
  });
  await fc.assert(property, { seed: 5, numRuns });
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(numRuns);
}

test("damaged LP", () => survives(damaged(LP), parseLp));
test("damaged LP from Gurobi", () =>
  survives(damaged(LP), (text) => parseLp(`\\ LP format - for model browsing\n${text}`)));
test("damaged MPS", () => survives(damaged(MPS), parseMps));
test("damaged problem JSON", () => survives(damaged(fixture("problem")), parseProblemJson));
test("damaged result JSON", () => survives(damaged(fixture("result")), result));
test("damaged CSV", () => survives(damaged(CSV), table));
test("damaged bytes", () => survives(flipped(Buffer.from(`\uFEFF${CSV}`, "utf16le")), table, RUNS / 5));
test("damaged gzip", () => survives(flipped(gzipSync(CSV)), table, RUNS / 5));
test("damaged workbooks", () => survives(flipped(workbook({ A: [["a"], [1]] })), table, RUNS / 5));

// A reader that recursed or backtracked on these would overflow the stack or stall.
test.each([..."[(\"'1 -,:\\\n", "x[", "a:", "1,", "<=", "x+"])("a long run of %j ends", async (piece) => {
  const run = piece.repeat(30_000);
  const reads = [
    () => parseLp(`min\n x${run}\nst\n a${run}`),
    () => parseMps(`ROWS\n N c\nCOLUMNS\n x c 1${run}x`),
    () => parseProblemJson(`{ "a": ${run}`),
    () => table(`a,b\n1,2\n1${run}x`),
    () => table(`${run}x\n1`),
  ];
  for (const read of reads) await expect((async () => read())()).rejects.toBeInstanceOf(InputError);
});
