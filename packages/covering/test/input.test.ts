import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import * as covering from "../src/index.js";
import { highs, matrix } from "./helpers.js";

const { asModel, bitTable, formatCoveringJson, lawsOf, parseCoverage, parseCoveringJson, parseDemand, parsePairs } =
  covering;
const WIDE = "set,cost,x,y\na,2,0.5,\nb,3.5,1,0.25\n";
const STATES = "set,cost,state,prior,x\na,2,dry,0.75,1\na,2,wet,0.25,0.2\nb,1,dry,0.75,0.4\n";

function fenced(path, language) {
  return readFileSync(new URL(path, import.meta.url), "utf8")
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((part) => part.split("```")[0]);
}

test.each([
  WIDE,
  gzipSync(WIDE),
  "site,cost,x,y,Notes\na,2,0.5,no,new\nb,3.5,x,0.25,\n",
  "Item;a;b\nx;0,5;1\ny;0;0,25\nCost;2;3,5\n",
  "set,item,probability,cost\na,x,0.5,2\nb,x,1,3.5\nb,y,25%,\n",
])("the layouts of a table mean the same", async (source) => {
  expect(await parseCoverage(source)).toEqual({
    sets: { names: ["a", "b"], costs: Float64Array.of(2, 3.5) },
    items: ["x", "y"],
    coverage: matrix([
      [0.5, 1],
      [0, 0.25],
    ]),
  });
});

test("an OR-Library file is read whatever its line breaks", async () => {
  const { sets, items, coverage } = await parseCoverage(" 2 3\n4 5\n6 2 1\n3 0\n");
  expect([[...sets.costs], items, coverage]).toEqual([[4, 5, 6], ["1", "2"], matrix([[1, 0, 1], []])]);
});

test.each([
  ["2 2\n1 1\n1 1\n1 3\n", 'line 4: a column of row 2 must be a whole number from 1 to 2, not "3"'],
  ["2 2\n1 1\n1 1\n", "the file ends before the count of row 2"],
  ["1 1\n1\n1 1\n7", '"7" comes after the last of the 1 rows'],
  ["set,cost,x\na,1,1.5\n", 'line 2: the probability that "a" covers "x" must be from 0 to 1, not 1.5'],
  ["set,cost,x\na,-1,1\n", 'the cost of "a" must be at least 0'],
  ["set,cost,x\na,1,1\nb,,1\n", 'there is no cost for "b"'],
  ["set,cost,x,y\na,1,1,0\na,1,0,1\n", 'line 3: the probability that "a" covers "x" is given twice'],
  ["set,item,cost\na,x,1\na,y,2\n", '"a" costs 2 here and 1 above'],
  ["set,state,prior,x\na,dry,0.5,1\n", "the priors add up to 0.5"],
])("bad coverage is named: %j", async (source, message) => {
  await expect(parseCoverage(source)).rejects.toThrow(message);
});

test("demand is matched by name, with labels and weights", async () => {
  const table = await parseDemand("day,Y,x,weight\nMon,1,0,2\nTue,yes,1,1\n", ["x", "y"]);
  expect(table).toEqual({ items: Int32Array.of(0, 1), ...bitTable(2, [[1], [0, 1]], [2, 1]) });
  await expect(parseDemand("x,y\n1,2\n", ["x", "y"])).rejects.toThrow('line 2: the demand of item "y" must be 0 or 1');
  await expect(parseDemand("1,2,3\n1,0,1\n", ["1", "2"])).rejects.toThrow('column "3" is not one of the 2 items');
  await expect(parseDemand("x\n1\n", ["x", "y"])).rejects.toThrow('there is no column for item "y"');
});

test("states give mixtures, and a table of pairs replaces their moments", async () => {
  const data = await parseCoverage(STATES);
  expect(lawsOf(data)[0]).toMatchObject({
    model: "mixture",
    conditional: [Float64Array.of(1, 0.4), Float64Array.of(0.2, 0)],
  });
  const [law] = await parsePairs("item,first,second,both\nx,b,a,0.2\n", data);
  expect([law.probabilities[0], law.both[0][1], law.both[1][0]]).toEqual([0.8, 0.2, 0.2]);
  await expect(parsePairs("item,first,second,both\nx,c,a,0.2\n", data)).rejects.toThrow('there is no set "c"');
});

test("every kind survives JSON", async () => {
  const constraints = {
    names: ["few"],
    matrix: matrix([[1, 2]]),
    lower: Float64Array.of(-Infinity),
    upper: Float64Array.of(2),
  };
  const data = { ...(await parseCoverage(WIDE)), constraints, name: "two" };
  const { coverage: _, ...choice } = data;
  const [law] = lawsOf(await parseCoverage(STATES));
  const demand = [{ items: Int32Array.of(1, 0), ...bitTable(2, [[0], [], [0, 1]], [1, 2, 3]), blockSize: 1 }];
  for (const problem of [
    {
      kind: "set-covering",
      ...data,
      coverage: matrix([
        [1, 1],
        [0, 1],
      ]),
      demand,
      risk: 0.1,
    },
    {
      kind: "partial-covering",
      ...data,
      model: "independent",
      target: 1,
      risk: 0.1,
      scenarios: bitTable(3, [[0, 2], [1]], [1, 2]),
    },
    {
      kind: "correlated-covering",
      ...choice,
      laws: [law, asModel(law, "pairwise")],
      goal: "cost",
      risks: Float64Array.of(0.1, 0.2),
    },
    {
      kind: "correlated-covering",
      ...choice,
      laws: [asModel(law, "agnostic"), asModel(law, "independent")],
      goal: "sum",
      budget: 4,
    },
  ]) {
    expect(await parseCoveringJson(formatCoveringJson(problem))).toEqual(problem);
  }
});

test("the manual's JSON is solved, and a slip in it is named", async () => {
  const [text] = fenced("../../../docs/covering.md", "json");
  expect(covering.solveSetCovering(await parseCoveringJson(text), { backend: highs }).chosen).toEqual([1]);
  await expect(parseCoveringJson(text.replace('["North", "South"]', '["North", "Suoth"]'))).rejects.toThrow(
    'unknown set "Suoth". Did you mean "South"?',
  );
});

test("the README's example runs", async () => {
  const printed = [];
  const body = fenced("../README.md", "js")[0].replace(/import (.*) from .*/g, "const $1 = library;");
  const library = { ...covering, loadHighs: async () => highs };
  await new Function("library", "console", `return (async () => { ${body} })()`)(library, {
    log: (...values) => printed.push(values),
  });
  expect(printed).toEqual([["optimal", 5, [1], ["Marsh"]]]);
});
