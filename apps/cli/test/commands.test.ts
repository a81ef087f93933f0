import { expect, test } from "vitest";
import { COMMANDS } from "../src/commands/commands.js";
import { PLAN, workshop } from "./run.js";

test("help lists every command, and each has examples", async () => {
  const { run } = workshop();
  const overview = await run("--help");
  expect(overview.code).toBe(0);
  for (const { name } of COMMANDS) {
    expect(overview.stdout).toContain(`  ${name} `);
    expect((await run(`help ${name}`)).stdout).toMatch(new RegExp(`Examples:[^]*chancery ${name}`));
  }
  expect(await run("")).toMatchObject({ code: 2, stderr: expect.stringContaining("Usage") });
});

test("methods lists the settings, and what fits a model", async () => {
  const { run, json } = workshop();
  expect((await run("methods")).stdout).toMatch(/^cvar-band\n(?: .*\n)*? {2}--set shrink=NUMBER\n/m);
  expect(await json(`methods ${PLAN}`)).toContainEqual(expect.objectContaining({ name: "big-m", fits: true }));
});

test.each([
  ["big-m", "mps", 3625],
  // The worst quarter is one day, so CVaR covers all four here.
  ["cvar", "lp", 5725],
  ["scenario", "lp", 5725],
])("the %s model as %s has the optimum %d", async (method, format, optimum) => {
  const { run, json } = workshop();
  expect((await run(`export ${PLAN} --method ${method} --out plain.${format}`)).code).toBe(0);
  const result = await json(`solve plain.${format}`);
  expect(result.chance).toEqual([]);
  expect(result.objective).toBeCloseTo(optimum);
});

test("a problem exported as JSON keeps its scenarios, and --risk overrides its risk", async () => {
  const { run, json } = workshop();
  await run(`export ${PLAN} --out problem.json`);
  const result = await json("solve problem.json --risk 50% --method big-m");
  expect(result.chance).toMatchObject([{ risk: 0.5, violation: 0.5 }]);
  expect(result.objective).toBeCloseTo(2 * 10.5 + 3 * 1100);
});

test("export never writes over its model", async () => {
  const refusal = await workshop().run(`export ${PLAN} --out ./plan.lp`);
  expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining("overwrite") });
});
