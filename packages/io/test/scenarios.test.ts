import { checkProblem, type LinearProblem } from "@chancery/core";
import { entryName } from "@chancery/core/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseChanceFlag, parseLp, type ScenarioOptions, withScenarios } from "../src/index.js";
import { noticeBoard, refusal } from "./helpers.js";

const withRows = (...names: string[]) =>
  parseLp(`min\n cost: 2 x + 3 y(1_2)\nst\n${names.map((name) => ` ${name}: x >= 0\n`).join("")}end`);
const plan = withRows("water", "power", "hours");
const read = (text: string, options: ScenarioOptions = {}, problem = plan) =>
  withScenarios(problem, text, { risk: 0.1, ...options });
const entriesOf = (problem: LinearProblem) => {
  const { row = [], column = [] } = problem.uncertainty?.entries ?? {};
  return Array.from(row, (at, entry) => entryName(problem, at, column[entry]));
};
const chanceOf = ({ chance, rows }: LinearProblem) =>
  chance.map(({ name, risk, rows: members }) => [name, risk, ...Array.from(members, (row) => rows.names[row])]);

test("right-hand sides, coefficients, costs, weights and labels", async () => {
  const board = noticeBoard();
  const text = "Scenario,note,POWER,water:y[1,2],cost:x,Probability\n1,dry,5,0.5,10,25%\n2,wet,6,-1,20,75%\n";
  const problem = await read(text, board);
  checkProblem(problem);
  expect(entriesOf(problem)).toEqual(["power", "water:y(1_2)"]);
  expect(problem.uncertainty?.scenarios).toEqual({
    count: 2,
    values: Float64Array.of(5, 0.5, 6, -1),
    weights: Float64Array.of(0.25, 0.75),
  });
  expect(chanceOf(problem)).toEqual([["joint", 0.1, "water", "power"]]);
  expect([...problem.objective.linear]).toEqual([17.5, 3]);
  expect([...plan.objective.linear]).toEqual([2, 3]);
  expect(board.text()).toMatch(/label columns "Scenario" and "note"[\s\S]*mean .* variable "x"/);
});

test("every double comes through exactly, in a buffer of its own size", async () => {
  const value = fc.double({ noNaN: true, noDefaultInfinity: true }).map((double) => double + 0);
  const lines = fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 700, size: "max" });
  const property = fc.asyncProperty(lines, fc.constantFrom<"." | ",">(".", ","), async (rows, decimal) => {
    const text = `water;power\n${rows.map((row) => row.join(";")).join("\n")}`.replaceAll(".", decimal);
    const values = (await read(text, { decimal })).uncertainty?.scenarios?.values;
    expect(values).toEqual(Float64Array.from(rows.flat()));
    expect(values?.buffer.byteLength).toBe(16 * rows.length);
  });
  await fc.assert(property, { seed: 4, numRuns: 10 });
});

describe("names", () => {
  test.each([
    ["demand(1)", "c_l_demand(1)_"],
    ["demand[1]", "c_l_demand(1)_"],
    ['"Demand[1, 2]"', "c_e_demand(1_2)_"],
    ["demand[1]", "demand_1_"],
    ["demand[-1]", "demand(-1)"],
    ["peak demand", "peak_demand"],
    ["demand", "demand#12"],
    ["__proto__", "__proto__"],
  ])("%s finds %s", async (header, row) => {
    expect(entriesOf(await read(`${header}\n1`, {}, withRows(row, "c_l_demand(11)_")))).toEqual([row]);
  });

  test("the stricter match wins, and equal ones are ambiguous", async () => {
    const problem = withRows("Need", "need", "r_l_band_", "r_u_band_", "x(1)");
    expect(entriesOf(await read("need\n1", {}, problem))).toEqual(["need"]);
    expect(await refusal(() => read("NEED\n1", {}, problem))).toMatch(/any of "Need" and "need"/);
    expect(await refusal(() => read("band\n1", {}, problem))).toMatch(/any of "r_l_band_" and "r_u_band_"/);
    expect(await refusal(() => read("x(-1)\n1", {}, problem))).toMatch(/matches nothing/);
  });

  test("a row named weight is a row", async () => {
    const board = noticeBoard();
    const problem = await read("weight,probability\n5,1", board, withRows("weight"));
    expect([entriesOf(problem), problem.uncertainty?.scenarios?.weights?.length]).toEqual([["weight"], 1]);
    expect(board.text()).toMatch(/not the scenarios' weights/);
  });

  test("a bare variable belongs to the one row that is named", async () => {
    expect(entriesOf(await read("x,water\n1,2", { chance: [{ rows: ["water"] }] }))).toEqual(["water:x", "water"]);
  });
});

test.each([
  ["watre\n1\n2\n", /line 1: column "watre" matches nothing.*Did you mean "water"\?/],
  ["Title\nday,power,watre\nMon,1,n/a\nTue,2,3", /line 2: .*Did you mean "water"\?/],
  ["water:z\n1", /Did you mean "water:x"\?/],
  ["water,probabilty\n1,1", /Did you mean "probability"\?/],
  ["water,hour\n1,1", /Did you mean "hours"\?/],
  ["water,x\n1,1", /It is a variable/],
  ["water,cost\n1,1", /It is the objective/],
  ["water,temperature\n1,1", /The rows are "water", "power" and "hours"/],
  ["1,2\n3,4", /needs a header/],
  ["water~power\n1~2", /--delimiter/],
  ["water,Water\n1,2", /columns 1 and 2 both give "water"/],
  ["water,weight,probability\n1,1,1", /both give the weights/],
  ["water\n1\n2x\n3\n", /line 3: "2x" in column "water" is not a number/],
  ["water\nhigh\nlow\n", /line 2: "high"/],
  ["probability,water\n0.5,1\n-0.1,2\n", /line 3: a probability or weight cannot be negative/],
  ["weight,water\n0,1", /weights .* sum to 0/],
  ["day,water\nMon,1\nTue,2\nTotal,3\n", /line 4: .*looks like a total/],
  ["water,power\n", /no scenarios/],
])("a bad table names its cause: %j", async (text, message) => {
  const said = await refusal(() => read(text, { file: "days.csv" }));
  expect(said).toMatch(/^days\.csv/);
  expect(said).toMatch(message);
});

describe("chance constraints", () => {
  const table = "water,power\n1,2";
  const flags = (...texts: string[]) => texts.map(parseChanceFlag);

  test("the flag", () => {
    expect(parseChanceFlag("a,b*@5%")).toEqual({ rows: ["a", "b*"], risk: 0.05 });
    expect(parseChanceFlag("x[1,2], y(a,b),me@home")).toEqual({ rows: ["x[1,2]", "y(a,b)", "me@home"] });
    expect(parseChanceFlag("x[a@1]@0")).toEqual({ rows: ["x[a@1]"], risk: 0 });
    for (const text of ["", "a,,b", "@5%", "a@", "a@5", "a@5x"])
      expect(() => parseChanceFlag(text)).toThrow(/risk|row/);
  });

  test("groups, with a risk of their own or the common one", async () => {
    expect(chanceOf(await read(table, { chance: flags("w*@5%", "power,hours") }))).toEqual([
      ["w*", 0.05, "water"],
      ["power,hours", 0.1, "power"],
    ]);
  });

  test("individual ones are named after their rows", async () => {
    expect(chanceOf(await read(table, { individual: true }))).toEqual([
      ["water", 0.1, "water"],
      ["power", 0.1, "power"],
    ]);
  });

  test("a pattern sees through Pyomo's names, and keeps to its brackets", async () => {
    const board = noticeBoard();
    const problem = withRows("c_l_need(1)_", "c_l_need(2)_", "c_u_need_max(1)_");
    const read3 = await read("need[1],need[2],need_max[1]\n1,2,3", { ...board, chance: flags("need[*]") }, problem);
    expect(chanceOf(read3)).toEqual([["need[*]", 0.1, "c_l_need(1)_", "c_l_need(2)_"]]);
    expect(board.text()).toMatch(/"c_u_need_max\(1\)_" must hold in every scenario/);
  });

  test.each<[ScenarioOptions, RegExp]>([
    [{ risk: undefined }, /no risk is given.*--risk/],
    [{ risk: undefined, chance: flags("water@1%", "power") }, /no risk is given for --chance "power"/],
    [{ risk: 1.5 }, /below 1/],
    [{ chance: flags("watre") }, /Did you mean "water"\?/],
    [{ chance: flags("hours") }, /no column for any row/],
    [{ chance: flags("water@1%", "*@2%"), individual: true }, /names "water" twice/],
  ])("bad options name their cause: %#", async (options, message) => {
    expect(await refusal(() => read(table, options))).toMatch(message);
  });

  test("a problem keeps its own, and takes a new table that is complete", async () => {
    const first = await read(table, { individual: true });
    const second = await withScenarios(first, "power,water\n3,4\n5,6");
    expect(second.chance).toEqual(first.chance);
    expect([entriesOf(second), second.uncertainty?.scenarios?.count]).toEqual([["power", "water"], 2]);
    expect((await withScenarios(first, table, { risk: 0.3 })).chance.map(({ risk }) => risk)).toEqual([0.3, 0.3]);
    expect(await refusal(() => withScenarios(first, "power\n3"))).toMatch(/no column for "water"/);
  });

  test("with recourse a cost stays random, and a row without a column stays in its group", async () => {
    const problem = { ...plan, recourse: { variables: Int32Array.of(0) } };
    const result = await read("cost:x,water\n1,2", { chance: flags("water,power") }, problem);
    expect(entriesOf(result)).toEqual(["cost:x", "water"]);
    expect(chanceOf(result)).toEqual([["water,power", 0.1, "water", "power"]]);
  });
});
