import { buildProblem } from "@chancery/core";
import { compileProblem, linearJudge, Run } from "@chancery/core/internal";
import { describe, expect, it, vi } from "vitest";
import { Clock, type Cut, costStep, Incumbent, type Plugin, Search, type Settings } from "../src/index.js";
import { backends, highs, intercept } from "./backends.js";
import { hiddenRowSeparator, lazyRows, localRounding } from "./plugins.js";
import { cutOf, enumerate, type Mip, modelOf, searchOf, seeded } from "./random-mip.js";

/** A knapsack with strongly correlated profits, which takes a sizeable tree. */
function knapsack(count: number): Mip {
  const random = seeded(7);
  const list = (make: (column: number) => number) => Array.from({ length: count }, (_, column) => make(column));
  const rows = [0, 1, 2].map(() => ({ values: list(() => random(20, 99)), upper: 30 * count }));
  const cost = list((j) => -rows.reduce((sum, row) => sum + row.values[j], 20));
  return { cost, lower: list(() => 0), upper: list(() => 1), integer: list(() => 1), rows, hidden: [] };
}

const mip = knapsack(14);
const optimum = enumerate(mip);

function statisticsWith(settings: Partial<Settings>, extra = {}) {
  const { search, keeper, model } = searchOf(highs, mip, [], settings, extra);
  expect(search.run().status).toBe("closed");
  expect(keeper.bestCost).toBe(optimum);
  model.dispose();
  return search.statistics;
}

describe("the tree", () => {
  it("keeps few nodes open at the memory limit", () => {
    const capped = statisticsWith({ memoryLimit: 0 });
    expect(capped.mostOpenNodes).toBeLessThanOrEqual(capped.greatestDepth + 2);
    expect(statisticsWith({}).mostOpenNodes).toBeGreaterThan(2 * capped.mostOpenNodes);
  });

  it("fixes columns by reduced cost unless told not to", () => {
    expect(statisticsWith({}).reducedCostFixings).toBeGreaterThan(0);
    expect(statisticsWith({ reducedCostFixing: false }).reducedCostFixings).toBe(0);
  });

  it("branches first on the highest priority", () => {
    const rows = [0, 1].map((j) => ({ values: [2 - 2 * j, 2 * j], upper: 3 }));
    const pair = { cost: [-1, -1], lower: [0, 0], upper: [5, 5], integer: [1, 1], rows, hidden: [] };
    for (const first of [0, 1]) {
      const branched = new Set<number>();
      const spy: Plugin = {
        name: "spy",
        propagate: ({ depth, lower, upper }) =>
          void (depth === 1 && branched.add([0, 1].findIndex((j) => upper[j] - lower[j] < 5))),
      };
      const columns = { ...pair, priority: [1 - first, first] };
      searchOf(highs, pair, [spy], { divingShare: 0 }, { columns }).search.run();
      expect([...branched]).toEqual([first]);
    }
  });

  it("rounds the bound of an integral objective, and dives to a point at the root", () => {
    const rows = [{ values: [-2, -2, -2], upper: -3 }];
    const cover = { cost: [4, 4, 4], lower: [0, 0, 0], upper: [1, 1, 1], integer: [1, 1, 1], rows, hidden: [] };
    const { search } = searchOf(highs, cover, []);
    expect(search.run()).toEqual({ status: "closed", bound: 8 });
    expect(search.statistics).toMatchObject({ nodes: 1, dives: 1, probes: 0 });
  });
});

describe("cuts", () => {
  it("come and go, local and global, without harm to the optimum or to warm starts", () => {
    const random = seeded(3);
    const hidden = Array.from({ length: 40 }, () => ({ values: mip.cost.map(() => random(20, 99)), upper: 440 }));
    const hard = { ...mip, hidden };
    const model = modelOf(highs, hard);
    const deleteRows = vi.spyOn(model, "deleteRows");
    const plugins = [lazyRows(hard), hiddenRowSeparator(hard), localRounding(hard)];
    const { search, keeper } = searchOf(highs, hard, plugins, { cutAge: 1, nodeRounds: 1 }, { model });
    expect(search.run().status).toBe("closed");
    expect(keeper.bestCost).toBe(enumerate(hard));
    expect(deleteRows.mock.calls.length).toBeGreaterThan(5);
  });

  /** Minimises θ ≥ ‖x − centre‖² over a box, by tangents. */
  function tangents(interior?: number[]) {
    const centre = [0.3, 0.6, 0.45, 0.52, 0.38, 0.7];
    const count = centre.length;
    const tangent = (x: Float64Array): Cut[] => {
      const slopes = centre.map((c, j) => 2 * (x[j] - c));
      const lower = centre.reduce((sum, c, j) => sum + (x[j] - c) ** 2 - slopes[j] * x[j], 10);
      return [{ indices: [...centre.keys(), count], values: [...slopes.map((slope) => -slope), 1], lower }];
    };
    const list = (value: number, last: number) => [...centre.map(() => value), last];
    const columns = { cost: list(0, 1), lower: list(-20, -1e4), upper: list(20, Infinity), integer: list(0, 0) };
    const model = modelOf(highs, { ...columns, rows: [], hidden: [] });
    let mostRows = 0;
    intercept(model, (solve) => {
      mostRows = Math.max(mostRows, model.rowCount);
      return solve();
    });
    const plugins = [{ name: "tangents", enforce: () => "rejected" as const, separate: tangent }];
    const options = { keeper: new Incumbent(() => Infinity), clock: new Clock(Infinity), rootRounds: 70, cutAge: 2 };
    const search = new Search({ model, columns, plugins, interior }, { ...options, stallRounds: 70 });
    return { bound: search.run().bound, mostRows, cuts: search.statistics.cuts };
  }

  it("converge faster in-out, and leave the LP when slack", () => {
    const [plain, stabilised] = [tangents(), tangents([0, 0, 0, 0, 0, 0, 20])];
    expect(stabilised.bound).toBeLessThanOrEqual(10);
    expect(10 - stabilised.bound).toBeLessThan((10 - plain.bound) / 2);
    expect(plain.mostRows).toBeLessThan(plain.cuts / 2);
  });

  it("are filtered for duplicates and parallels, the deepest first", () => {
    const box = { cost: [-1, -1], lower: [0, 0], upper: [9, 9], integer: [0, 0], rows: [], hidden: [] };
    const cuts = [
      cutOf({ values: [1, 1.01], upper: 12 }),
      ...[1, 2].map((k) => cutOf({ values: [k, k], upper: 4 * k })),
    ];
    const { search } = searchOf(highs, box, [{ name: "many", enforce: () => "rejected", separate: () => cuts }]);
    expect(search.run().bound).toBe(-4);
    expect(search.statistics.cuts).toBe(1);
  });

  it.each([
    [{ indices: [0, 0], values: [1, 1], upper: 0 }, "column 0 twice"],
    [{ indices: [99], values: [1], upper: 0 }, "the unknown column 99"],
    [{ indices: [0], values: [Number.NaN], upper: 0 }, "the value NaN"],
    [{ indices: [0], values: [1], upper: Number.NaN }, "the sides"],
    [{ indices: [0], values: [1] }, "neither a lower nor an upper side"],
  ])("that are malformed name their author, and end the search for good", (cut, fault) => {
    const { search } = searchOf(highs, mip, [{ name: "sloppy", separate: () => [cut] }]);
    expect(() => search.run()).toThrow(`the plug-in "sloppy" gave a row with ${fault}`);
    expect(() => search.run()).toThrow(/ended in an error/);
  });
});

describe.each(backends)("between runs on $name", (backend) => {
  it("takes bounds, rows and a restart, and gives the model back", () => {
    const small = knapsack(8);
    const { search, keeper, model } = searchOf(backend, small, [], { divingShare: 0, reliability: 0 });
    const relaxed = model.solve();
    expect(search.run({ pause: () => true }).status).toBe("paused");
    expect(keeper.limit).toBeUndefined();
    const extra = { values: [1, 1, 1, 1, 1, 1, 1, 1], upper: 3 };
    search.addCut(cutOf(extra), { pinned: true });
    expect(search.tighten(0, 1, 1)).toBe(true);
    search.restart();
    expect(search.run().status).toBe("closed");
    expect(keeper.bestCost).toBe(enumerate({ ...small, lower: [1, ...small.lower.slice(1)], hidden: [extra] }));
    search.release();
    expect(model.rowCount).toBe(3);
    expect(model.solve()).toMatchObject({ objective: expect.closeTo("objective" in relaxed ? relaxed.objective : 0) });
  });
});

it("refuses a model that has changed shape, and bad settings", () => {
  const { search, model } = searchOf(highs, mip, []);
  model.addRow({ indices: [0], values: [1] }, 0, 1);
  expect(() => search.run()).toThrow(/gained or lost rows/);
  expect(() => searchOf(highs, mip, [], { nodeRounds: -1 })).toThrow(/nodeRounds must be/);
  expect(() => searchOf(highs, mip, [], {}, { columns: { ...mip, upper: [1] } })).toThrow(/upper has 1 entries/);
});

it("takes a Run as its keeper", () => {
  const terms = (values: number[]) => Object.fromEntries(values.map((value, j) => [`x${j}`, value]));
  const builder = buildProblem().variables(Object.keys(terms(mip.cost)), { upper: 1, integer: true });
  for (const [i, row] of mip.rows.entries()) builder.row(`row${i}`, terms(row.values), "<=", row.upper);
  const problem = builder.minimize(terms(mip.cost)).build();
  const run = new Run("tree", highs.name, linearJudge(compileProblem(problem)), {});
  const search = new Search({ model: modelOf(highs, mip), columns: mip }, { keeper: run, clock: run.clock });
  search.run({ nodeLimit: 1 });
  expect(run.result()).toMatchObject({ status: "feasible", limit: "nodes" });
  search.run();
  expect(run.result()).toMatchObject({ status: "optimal", objective: optimum });
});

it.each([
  [[6, -9, 0], 3],
  [[0.1, 0.25, 7], 0.05],
  [[4 / 13, 852 / 13, 8], 4 / 13],
  [[1, Math.SQRT2, 1], 0],
  [[1e-12, 1, 1], 0],
  [[0, 0, 0], 0],
])("the step of the costs %j is %d", (cost, step) => {
  expect(costStep({ cost, integer: [1, 1, 1] })).toBeCloseTo(step, 14);
  expect(costStep({ cost, integer: [0, 1, 1] })).toBe(0);
});
