import { readFileSync, writeFileSync } from "node:fs";
import type { Law, LinearProblem, Result } from "@chancery/core";
import { toJsonSchema } from "@valibot/to-json-schema";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import {
  formatProblemJson,
  formatResultCsv,
  formatResultJson,
  parseProblemJson,
  parseResultJson,
} from "../src/index.js";
import { linearSchema } from "../src/json/linear-schema.js";
import { resultSchema } from "../src/json/result-schema.js";
import { byNames, refusal } from "./helpers.js";

const stored = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");
const PROBLEM = stored("fixtures/problem-1.json");
const RESULT = stored("fixtures/result-1.json");
const published = (name: string) => new Ajv().compile(JSON.parse(stored(`../schema/${name}.schema.json`)));

test.each([
  ["problem", linearSchema],
  ["result", resultSchema],
])("the published %s schema is the one that validates", (name, schema) => {
  // The one check has no counterpart: it only words the error for what the type refuses anyway.
  const generated = { title: `Chancery ${name}`, ...toJsonSchema(schema, { ignoreActions: ["check"] }) };
  const path = `../schema/${name}.schema.json`;
  if (process.env.WRITE_SCHEMAS) writeFileSync(new URL(path, import.meta.url), JSON.stringify(generated, null, 2));
  expect(JSON.parse(stored(path)), "run the tests with WRITE_SCHEMAS=1, then the formatter").toEqual(generated);
});

describe("problems", () => {
  test("a stored file of version 1 means what it always did", async () => {
    const problem = await parseProblemJson(PROBLEM);
    expect(byNames(problem)).toEqual({
      sense: "min",
      constant: 4,
      costs: { stock: 2, rush: 5 },
      products: [["hedge", "hedge", 3]],
      bounds: { stock: [0, 50], hedge: [-Infinity, Infinity], rush: [1, Infinity] },
      integers: ["stock"],
      rows: { demand: [0, { stock: 1, rush: 1 }, Infinity], band: [-1, { hedge: 1 }, 2], limit: [0, { rush: 1 }, 9] },
    });
    expect(problem).toMatchObject({
      rows: { rhs: Float64Array.of(0, -1, 9) },
      chance: [{ name: "service", risk: 0.25, rows: Int32Array.of(0, 2) }],
      recourse: { variables: Int32Array.of(2) },
      uncertainty: {
        entries: { row: Int32Array.of(0, 0, -1), column: Int32Array.of(-1, 0, 2) },
        scenarios: { count: 2, values: Float64Array.of(10, 1, 5, 30, 0.9, 7.5), weights: Float64Array.of(3, 1) },
      },
    });
    expect(await parseProblemJson(formatProblemJson(problem))).toEqual(problem);
    expect([PROBLEM, formatProblemJson(problem)].map((text) => published("problem")(JSON.parse(text)))).toEqual([
      true,
      true,
    ]);
  });

  const LAWS: { [Family in Law["family"]]: Omit<Extract<Law, { family: Family }>, "family"> } = {
    normal: { mean: 1, deviation: 2 },
    lognormal: { logMean: 1, logDeviation: 2 },
    uniform: { low: 1, high: 2 },
    triangular: { low: 1, mode: 2, high: 3 },
    exponential: { rate: 2 },
    gamma: { shape: 1, scale: 2 },
    beta: { alpha: 1, beta: 2 },
    poisson: { mean: 2 },
    bernoulli: { probability: 0.5 },
    multinormal: { mean: [1], covariance: [[2]] },
    discrete: { outcomes: [[1], [2]], weights: [1, 3] },
  };

  test.each(Object.entries(LAWS))("the %s law survives", async (family, parameters) => {
    const pair: Law = { family: "discrete", outcomes: [[1, 2]] };
    const problem: LinearProblem = {
      ...(await parseProblemJson(PROBLEM)),
      uncertainty: {
        entries: { row: Int32Array.of(0, 1, 2), column: Int32Array.of(-1, 0, -1) },
        laws: [
          { entries: Int32Array.of(0), law: { family, ...parameters } as Law },
          { entries: Int32Array.of(1, 2), law: pair },
        ],
      },
    };
    expect(await parseProblemJson(formatProblemJson(problem))).toEqual(problem);
  });

  const law = (text: string) =>
    PROBLEM.replace(/"scenarios": .*/s, `"laws": [{ "entries": [{ "row": "band" }], ${text} }] }`);

  test.each([
    [PROBLEM.replace('"upper": 50', '"uper": 50'), /line 9: variables\[0\]\.uper is not a key.*Did you mean "upper"\?/],
    [PROBLEM.replace('"upper": 50', '"upper": Infinity'), /line 9: .*Write null/],
    [PROBLEM.replace('"sense": "min",', ""), /sense is missing/],
    [PROBLEM.replace('"min"', '"least"'), /line 7: sense must be "min" or "max", not "least"/],
    [PROBLEM.replace('"rush": 5', '"stock": 5'), /line 16: the key "stock" is given twice/],
    [PROBLEM.replace('"rush": 5', '"rash": 5'), /line 16: .*"rash".*Did you mean "rush"\?/],
    [PROBLEM.replace('"rush": 5', '"rush": "5"'), /line 16: objective\.terms\.rush must be a number, not "5"/],
    [
      PROBLEM.replace('"rush": 5', '"constructor": null'),
      /line 16: objective\.terms must be an object that gives numbers/,
    ],
    [PROBLEM.replace('"name": "limit"', '"name": "band"'), /line 22: rows\[2\] repeats the name "band"/],
    [PROBLEM.replace(', "lower": 0 }', " }"), /line 20: rows\[0\] needs lower or upper/],
    [PROBLEM.replace("0.25", "5"), /line 24: chance\[0\]\.risk must be below 1/],
    [PROBLEM.replace("0.9", "null"), /line 27: scenarios\.values\[1\]\[1\] must be a number, not null/],
    [PROBLEM.replace("0.9, ", ""), /line 27: .*a value for each of 3 entries/],
    [PROBLEM.replace("0.9", "1e999"), /scenario 2 has Infinity/],
    [PROBLEM.replace("[3, 1]", "[3, 1,]"), /line 28: a comma/],
    [PROBLEM.replace('"depot",', '"depot"'), /line 6: this is not valid JSON/],
    [PROBLEM.replace('"version": 1', '"version": 2'), /reads up to 1. Update/],
    [PROBLEM.replace('"linear"', '"constructor"'), /line 4: kind must be .*"linear"/],
    [law('"family": "normal", "mean": 0, "deviation": -1'), /"band" has the deviation -1/],
    [law('"family": "cauchy"'), /family must be "normal" or/],
    [RESULT, /a "chancery-result" file, not a "chancery-problem" file/],
    ["[".repeat(100_000), /levels of nesting/],
    ["null", /not a "chancery-problem" file/],
  ])("a bad file names its cause: %#", async (text, message) => {
    const said = await refusal(() => parseProblemJson(text, { file: "depot.json" }));
    expect(said).toMatch(/^depot\.json/);
    expect(said).toMatch(message);
  });
});

describe("results", () => {
  test("a stored file of version 1 opens, and unknown keys survive", async () => {
    const text = RESULT.replace('"hedge"', '"__proto__"').replace(
      '"seconds"',
      '"routes": [[1, 2], []], "__proto__": 1, "seconds"',
    );
    const result = await parseResultJson(text);
    expect(Object.entries(result.values ?? {})).toEqual([
      ["stock", 9],
      ["__proto__", 0],
    ]);
    expect(result).not.toHaveProperty("format");
    expect(JSON.stringify(JSON.parse(formatResultJson(result)))).toBe(JSON.stringify(JSON.parse(text)));
    expect(published("result")(JSON.parse(text))).toBe(true);
  });

  const infeasible: Result = {
    status: "infeasible",
    limit: undefined,
    objective: null,
    bound: null,
    gap: null,
    values: null,
    chance: [{ name: "joint", risk: 0.1, violation: null }],
    method: "auto",
    backend: null,
    seconds: 0,
    notices: ["None."],
  };

  test("a result without a point survives, and cannot claim to have one", async () => {
    expect(await parseResultJson(formatResultJson(infeasible))).toEqual(infeasible);
    expect(await refusal(() => parseResultJson(formatResultJson(infeasible).replace("infeasible", "optimal")))).toMatch(
      /objective must be a number, not null/,
    );
    expect(formatResultCsv(infeasible)).toMatch(/^result,objective,\n/m);
  });

  test("CSV holds the whole answer, and no formula", async () => {
    const result = { ...(await parseResultJson(RESULT)), values: { "x[1,2]": -1.5, "=1+1": 2, "a;@b": 3 } } as Result;
    expect(formatResultCsv(result).split("\n")).toEqual([
      "section,name,value",
      "result,status,feasible",
      "result,limit,time",
      "result,objective,27.625",
      "result,bound,",
      "result,gap,",
      "result,method,auto",
      "result,backend,highs",
      "result,seconds,0.5",
      "risk,service,0.25",
      "violation,service,0.25",
      'variable,"x[1,2]",-1.5',
      "variable,'=1+1,2",
      "variable,a;'@b,3",
      "scenario 1,rush,1",
      "scenario 2,rush,1",
      "",
    ]);
  });
});
