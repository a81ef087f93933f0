import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { SolverError } from "@chancery/core";
import { conformanceCases } from "@chancery/lp/conformance";
import { afterEach, describe, expect, test, vi } from "vitest";
import { times, Workbench } from "../../lp/src/conformance/workbench.js";
import { loadHighs } from "../src/index.js";
import { Native, Status } from "../src/native.js";

afterEach(() => vi.restoreAllMocks());

/** A loader with a cache of its own, so that a crash spares the instance that other test files share. */
async function privateLoader(name) {
  return (await import(/* @vite-ignore */ `../src/load.ts?${name}`)).loadHighs;
}

/** min Σ xⱼ with xⱼ + xⱼ₊₁ ≥ 1 around an odd cycle; the optimum is half its length. */
function cycle(backend, length) {
  const model = backend.createModel();
  model.addColumns({ cost: times(length, () => 1), lower: times(length, () => 0), upper: times(length, () => 9) });
  for (let j = 0; j < length; j++) model.addRow({ indices: [j, (j + 1) % length], values: [1, 1] }, 1, Infinity);
  return model;
}

describe("conformance", () => {
  for (const { name, run } of conformanceCases()) test(name, async () => run(await loadHighs()));
});

describe("loading", () => {
  test("calls share the live instance", async () => {
    const [first, second] = await Promise.all([loadHighs(), loadHighs()]);
    expect(first.name).toBe("highs");
    expect(second).toBe(first);
  });

  test("a wrong wasmUrl is named, and a right one then loads", async () => {
    const load = await privateLoader("located");
    await expect(load({ wasmUrl: "no-such-folder/highs.wasm" })).rejects.toThrow(/no-such-folder.*wasmUrl/);
    const wasmUrl = pathToFileURL(createRequire(import.meta.url).resolve("highs/runtime"));
    expect(cycle(await load({ wasmUrl }), 3).solve().objective).toBeCloseTo(1.5);
  });

  test("after an abort every call fails, and the next load is fresh", async () => {
    const load = await privateLoader("crashed");
    const backend = await load();
    const [model, other] = [cycle(backend, 3), cycle(backend, 5)];
    other.solve();
    // Malformed LP text aborts the instance just as a lack of memory does.
    vi.spyOn(Native.prototype, "run").mockImplementationOnce(function () {
      return this.use((native) =>
        native.readModel({ format: "lp", data: "Minimize\n x + + <=\nSubject To\n >=\nEnd" }),
      );
    });
    const crash = expect.objectContaining({
      name: "SolverError",
      crashed: true,
      cause: expect.any(WebAssembly.RuntimeError),
    });
    for (const call of [
      () => model.solve(),
      () => other.solve(),
      () => other.setCost(0, 1),
      () => other.getBasis(),
      backend.createModel,
    ]) {
      expect(call).toThrow(crash);
    }
    model.dispose();
    other.dispose();
    const fresh = await load();
    expect(fresh).not.toBe(backend);
    expect(cycle(fresh, 3).solve().objective).toBeCloseTo(1.5);
  });
});

describe("failed runs", () => {
  function failRuns(count, status) {
    const spy = vi.spyOn(Native.prototype, "run");
    for (let run = 0; run < count; run++) spy.mockReturnValueOnce(status);
  }

  test.each([1, 2, 3, 4, 5, 6, 7])("an LP is solved after %i, and is warm again", async (failures) => {
    const twin = new Workbench(await loadHighs(), failures).covering(8, 20);
    failRuns(failures, Status.solveError);
    const { objective } = twin.optimum();
    const iterations = twin.model.iterationCount;
    twin.optimum(objective);
    expect(twin.model.iterationCount).toBe(iterations);
  });

  test("an LP that always fails throws, and the model survives", async () => {
    const model = cycle(await loadHighs(), 3);
    failRuns(8, Status.solveError);
    expect(() => model.solve()).toThrow(SolverError);
    expect(model.solve().objective).toBeCloseTo(1.5);
  });

  test.each(["infeasible", "unbounded", "unboundedOrInfeasible"])("a false %s is not passed on", async (status) => {
    const twin = new Workbench(await loadHighs(), 1).productMix();
    failRuns(1, Status[status]);
    twin.optimum(-36);
  });

  test("a MIP on which HiGHS always fails is solved by branching on LPs", async () => {
    const twin = new Workbench(await loadHighs(), 1).knapsack(8, 2);
    const { objective } = twin.optimum();
    failRuns(3, Status.solveError);
    twin.optimum(objective);
  });
});

describe("large LPs", () => {
  test("a presolved LP leaves a basis to go on from", async () => {
    const model = cycle(await loadHighs(), 1001);
    expect(model.solve().objective).toBeCloseTo(500.5);
    const cold = model.iterationCount;
    model.setRowBounds(0, 1.5, Infinity);
    expect(model.solve().objective).toBeCloseTo(500.75);
    expect(model.iterationCount).toBe(cold);
    model.dispose();
  });

  test("infeasibility found by presolve still has a Farkas ray", async () => {
    const model = cycle(await loadHighs(), 1001);
    for (const column of [7, 8]) model.setColumnBounds(column, 0, 0.25);
    expect(model.solve().farkas[7]).toBe(1);
    model.dispose();
  });

  test("shouldStop interrupts the simplex method", async () => {
    const { model } = new Workbench(await loadHighs(), 1).covering(200, 1000);
    let polls = 0;
    expect(model.solve({ shouldStop: () => ++polls > 5 }).status).toBe("stopped");
    expect(polls).toBeGreaterThan(5);
    model.dispose();
  });

  test("the time limit does not count earlier solves", async () => {
    const twin = new Workbench(await loadHighs(), 1).covering(8, 20);
    const realNow = performance.now.bind(performance);
    const realDate = Date.now;
    // Each look at the clock costs a second, so that the solves together take far longer than the limit.
    let skew = 0;
    vi.spyOn(performance, "now").mockImplementation(() => realNow() + 1000 * skew++);
    vi.spyOn(Date, "now").mockImplementation(() => realDate() + 1000 * skew++);
    for (let round = 0; skew < 10_000; round++) {
      twin.setRowBounds(round % 20, 2000 + 50 * round, Infinity);
      twin.optimum(undefined, { timeLimit: 2000 });
    }
  });
});
