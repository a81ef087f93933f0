import { existsSync, readFileSync } from "node:fs";
import { generate, listFamilies } from "@chancery/generators";
import { readProblem, readScenarios } from "@chancery/io/node";
import { expect, it } from "vitest";
import { workshop } from "./run.js";

it("lists the families with their defaults", async () => {
  const { code, stdout } = await workshop().run("generate");
  expect(code).toBe(0);
  for (const { name } of listFamilies()) expect(stdout).toMatch(new RegExp(`^${name}$`, "m"));
  expect(stdout).toContain("--set supply-ratio=1.1");
});

it.each([
  ["knapsack", "--set binary=true", { binary: true }],
  ["mean-variance", "--set assets=4", { assets: 4 }],
  [
    "transport",
    "--set customers=2 --set weighted=yes --set supply-ratio=2",
    { customers: 2, weighted: true, supplyRatio: 2 },
  ],
  ["random-supply", "--set suppliers=2 --set customers=3", { suppliers: 2, customers: 3 }],
])("writes a model and a table that read back as the same %s problem", async (family, flags, options) => {
  const { run, path } = workshop();
  const { code, stderr } = await run(
    `generate ${family} ${flags} --set scenarios=5 --set risk=20% --seed 3 --out a.lp`,
  );
  expect([code, stderr]).toEqual([0, expect.stringContaining("chancery solve a.lp --scenarios a.csv --risk 0.2")]);
  const problem = await readScenarios(await readProblem(path("a.lp")), path("a.csv"), { risk: 0.2 });
  expect(problem).toEqual(generate(family, { ...options, scenarios: 5, risk: 0.2, seed: 3 }));
});

it("writes JSON that solve takes to the published value", async () => {
  const { run, json } = workshop();
  await run("generate portfolio --seed 1231 --out a.json");
  expect((await json("solve a.json --method cvar")).objective).toBeCloseTo(4.17974, 5);
});

it("replaces its own table, and never the user's", async () => {
  const { run, path } = workshop({ "plan.csv": "precious" });
  const refused = await run("generate portfolio --out plan.lp");
  expect([refused.code, readFileSync(path("plan.csv"), "utf8")]).toEqual([2, "precious"]);
  for (const count of [3, 2]) await run(`generate portfolio --set scenarios=${count} --out own.lp`);
  expect(readFileSync(path("own.csv"), "utf8").trim().split("\n")).toHaveLength(3);
});

it.each([
  ["--seed 1", /needs a family/],
  ["packing --set item=3", /no parameter "item".*items/],
  ["packing --set scenarios=", /scenarios must be a number/],
  ["packing --set scenarios=0", /at least 1/],
])("refuses %s and writes nothing", async (words, message) => {
  const { run, path } = workshop();
  const { code, stderr } = await run(`generate ${words} --out a.lp`);
  expect([code, stderr, existsSync(path("a.csv"))]).toEqual([2, expect.stringMatching(message), false]);
});
