import { demandExample, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { InputError, InternalError, SolverError, serialExecutor } from "../src/index.js";
import { compileProblem, linearJudge, Run, validateResult } from "../src/internal.js";

const judge = linearJudge(compileProblem(demandExample([[1], [2], [3], [4]], 0.25)));
const open = (options = {}) => new Run("test", null, judge, options);

describe("a run", () => {
  it("keeps only feasible, better points", () => {
    const run = open();
    expect([[2.9], [4], [5], [3], [Number.NaN]].map((x) => run.offer(x))).toEqual([false, true, false, true, false]);
    expect(run.result()).toMatchObject({
      status: "feasible",
      objective: 3,
      bound: null,
      chance: [{ violation: 0.25 }],
    });
  });

  it("derives the status from point and bound", () => {
    const run = open();
    run.raiseBound(2);
    expect(run.result()).toMatchObject({ status: "no-solution", bound: 2, values: null });
    run.offer([4]);
    expect(run.result()).toMatchObject({ status: "feasible", gap: 0.5 });
    run.offer([3]);
    run.raiseBound(run.cutoff);
    expect(run.result().status).toBe("optimal");
  });

  it("will not report a bound that its own point refutes", () => {
    const run = open();
    run.offer([3]);
    run.raiseBound(Infinity);
    expect(() => run.result()).toThrow(InternalError);
  });

  it("keeps a point that undercuts a bound through the rows' tolerance, and says so", () => {
    const small = oneRowExample({ costs: [1], scenarios: [[1e-5, 1e-5]], risk: 0 });
    const run = new Run("test", null, linearJudge(compileProblem(small)), { start: { x0: 0.95 } });
    run.raiseBound(1);
    expect(run.result()).toMatchObject({ bound: 0.95, notices: [expect.stringContaining("tolerance")] });
  });

  it("names the limit that struck", () => {
    const run = open({ shouldStop: () => true, start: { x0: 4 } });
    expect(run.finished).toBe(true);
    expect(run.result()).toMatchObject({ status: "feasible", limit: "interrupt", objective: 4 });
  });

  it("keeps its point when the solver gives up", () => {
    const result = open({ start: { x0: 4 } }).complete(() => {
      throw new SolverError("no progress");
    });
    expect(result).toMatchObject({ objective: 4, notices: [expect.stringContaining("no progress")] });
  });

  it.each([{ timeLimit: 0 }, { gap: -1 }, { seed: 0.5 }, { start: { other: 1 } }])("refuses %o", (options) => {
    expect(() => open(options)).toThrow(InputError);
  });
});

describe("the validator", () => {
  const good = open({ start: { x0: 4 } }).result();
  it.each([
    { status: "optimal" },
    { status: "optimal", bound: 2, gap: 0.5 },
    { status: "infeasible" },
    { bound: 5, gap: 0.2 },
    { bound: 2, gap: 0 },
    { values: { x0: Number.NaN } },
    { chance: [{ name: "joint", risk: 0.25, violation: 0.26 }] },
  ])("rejects %o", (change) => {
    expect(() => validateResult({ ...good, ...change }, "min", 1e-4)).toThrow(InternalError);
  });
});

it("the serial executor keeps the order of its inputs", async () => {
  expect(await serialExecutor.map({ name: "times", run: (by, value) => by * value }, 2, [3, 1])).toEqual([6, 2]);
});
