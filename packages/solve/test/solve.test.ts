// These run the built worker.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildProblem, InputError, isSolved, listMethods, solve, UnsupportedError } from "@chancery/solve";
import { expect, test } from "vitest";

const demands = Array.from({ length: 20 }, (_, s) => s + 1);
const stock = () =>
  buildProblem().variables("x").minimize({ x: 1 }).row("need", { x: 1 }, ">=", demands).chance("service", 0.25).build();

/** Market split (Cornuéjols and Dawande, 1999): points are easy to find, and a proof is out of any solver's reach. */
function marketSplit() {
  let state = 7;
  const draw = () => {
    state = (state * 48271) % 2147483647;
    return state % 100;
  };
  const items = Array.from({ length: 60 }, (_, j) => `x${j}`);
  const slacks = Array.from({ length: 7 }, (_, i) => [`over${i}`, `under${i}`]);
  const builder = buildProblem().variables(items, { upper: 1, integer: true }).variables(slacks.flat());
  for (const [over, under] of slacks) {
    const shares = items.map((item) => [item, draw()]);
    const half = Math.floor(shares.reduce((sum, [, share]) => sum + share, 0) / 2);
    builder.row(`split_${over}`, { ...Object.fromEntries(shares), [over]: -1, [under]: 1 }, "=", half);
  }
  return builder.minimize(Object.fromEntries(slacks.flat().map((name) => [name, 1]))).build();
}

test.each(["highs", "glpk"])("proves a percentile on %s, and leaves the problem as it was", async (backend) => {
  const problem = stock();
  const stages = [];
  const result = await solve(problem, { backend, onProgress: ({ stage }) => stages.push(stage) });
  expect(result).toMatchObject({ status: "optimal", method: "auto", backend, chance: [{ violation: 0.25 }] });
  expect(result.objective).toBeCloseTo(15);
  expect(stages.length).toBeGreaterThan(0);
  expect(problem).toEqual(stock());
});

test("the start point and the settings reach the method", async () => {
  expect((await solve(stock(), { method: "scenario", start: { x: 17 } })).objective).toBe(17);
  const refusal = solve(stock(), { method: "cvar-band", settings: { shrink: 2 } });
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(/shrink must be between 0 and 1/);
});

test("a method's refusal arrives as an UnsupportedError", async () => {
  const problem = { ...stock(), recourse: { variables: Int32Array.of(0) } };
  await expect(solve(problem, { method: "cvar" })).rejects.toThrow(UnsupportedError);
});

test("the time limit ends a search that would not end", async () => {
  const result = await solve(marketSplit(), { method: "scenario", timeLimit: 0.2 });
  expect(result.limit).toBe("time");
});

// GLPK cannot be interrupted, so there the worker is terminated.
test.each(["highs", "glpk"])("an abort on %s keeps the best point", async (backend) => {
  const problem = marketSplit();
  const start = Object.fromEntries(problem.variables.names.map((name) => [name, 0]));
  for (const [i, rhs] of problem.rows.rhs.entries()) start[`under${i}`] = rhs;
  const controller = new AbortController();
  const onProgress = () => setTimeout(() => controller.abort(), 200);
  const { signal } = controller;
  const result = await solve(problem, { method: "scenario", backend, start, timeLimit: 1e4, signal, onProgress });
  expect(result).toMatchObject({ status: "feasible", limit: "interrupt" });
  expect(isSolved(result) && result.objective).toBeLessThanOrEqual(problem.rows.rhs.reduce((a, b) => a + b));
});

test.each([
  [{ method: "cvar-bnad" }, /Did you mean "cvar-band"\?/],
  [{ backend: "gurobi" }, /one of highs, glpk/],
  [{ timeLimit: 0 }, /time limit/],
  [{ timelimit: 5 }, /Did you mean "timeLimit"\?/],
  [{ method: "cvar", settings: { shrink: 0.5 } }, /The settings are .*polish/],
  [{ method: "cvar", settings: { polish: "yes" } }, /true or false/],
])("refuses the options %j", async (options, message) => {
  await expect(solve(stock(), options)).rejects.toThrow(message);
});

test("refuses what is not a problem", async () => {
  await expect(solve(buildProblem())).rejects.toThrow(InputError);
  expect(() => listMethods({})).toThrow(InputError);
});

test("runs under node --eval, and lets the process end", () => {
  const script = `import { buildProblem, solve } from "@chancery/solve";
    const problem = buildProblem().variables("x", { upper: 2 }).maximize({ x: 3 }).build();
    console.log(String((await solve(problem, { timeLimit: 1e4 })).objective));`;
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd, encoding: "utf8" })).toBe("6\n");
});
