import { SolverError } from "@chancery/core";
import { describe, expect, it } from "vitest";
import { Clock, Incumbent, type Plugin, Search } from "../src/index.js";
import { backends, forSeeds, highs, intercept } from "./backends.js";
import { lazyRows } from "./plugins.js";
import { activity, cutOf, enumerate, type Mip, modelOf, randomMip, searchOf, seeded } from "./random-mip.js";

const drivers = ["tree", "mip"] as const;

describe("the bound is valid", () => {
  it.each(drivers)("when the %s driver is stopped at any point", (driver) => {
    const limits = new Set<unknown>();
    forSeeds(driver === "tree" ? 30 : 15, (seed) => {
      const mip = randomMip(seed);
      const kind = (["interrupt", "nodes", "iterations"] as const)[seed % 3];
      let polls = seed % 23;
      const clock = new Clock(Infinity, () => kind === "interrupt" && polls-- <= 0);
      const { search, keeper, model } = searchOf(highs, mip, [lazyRows(mip)], { driver, clock });
      const outcome = search.run({
        nodeLimit: kind === "nodes" ? 2 : undefined,
        iterationLimit: kind === "iterations" ? 3 : undefined,
      });
      model.dispose();
      const optimum = enumerate(mip);
      expect(keeper.bound).toBeLessThanOrEqual(optimum + 1e-6);
      expect(outcome.bound).toBe(keeper.bound);
      if (outcome.status !== "stopped") return void expect(keeper.bestCost).toBeCloseTo(optimum, 5);
      limits.add(outcome.limit);
      expect([outcome.limit, keeper.limit ?? clock.limit]).toEqual([kind, kind]);
      if (kind === "nodes") expect(search.statistics.nodes).toBe(2);
    });
    expect(limits.size).toBe(3);
  });

  it("when the time is up before the first LP", () => {
    const { search } = searchOf(highs, randomMip(1), [], { clock: new Clock(0) });
    expect(search.run()).toEqual({ status: "stopped", limit: "time", bound: -Infinity });
  });

  it("when solves fail or stop for no reason", () => {
    const statuses = new Set<string>();
    forSeeds(20, (seed) => {
      const mip = randomMip(seed);
      const random = seeded(seed);
      const model = intercept(modelOf(highs, mip), (solve) => {
        const luck = random(0, 2 + (seed % 12));
        if (luck === 0) throw new SolverError("bad luck");
        return luck === 1 ? { status: "stopped", bound: -Infinity } : solve();
      });
      const { search, keeper } = searchOf(highs, mip, [lazyRows(mip)], {}, { model });
      const { status } = search.run();
      model.dispose();
      statuses.add(status);
      expect(keeper.bound).toBeLessThanOrEqual(enumerate(mip) + 1e-6);
      if (status === "closed") expect(keeper.bestCost).toBeCloseTo(enumerate(mip), 5);
    });
    expect([...statuses].sort()).toEqual(["closed", "unresolved"]);
  });

  it("when a lazy constraint cannot decide", () => {
    const mip = { cost: [1], lower: [2], upper: [5], integer: [1], rows: [], hidden: [] };
    const outcome = searchOf(highs, mip, [{ name: "oracle", enforce: () => "undecided" }]).search.run();
    expect(outcome).toEqual({ status: "unresolved", bound: 2, reason: expect.stringContaining('"oracle"') });
  });

  it("when the keeper only cares for points below a value", () => {
    const mip = { cost: [1], lower: [2], upper: [5], integer: [1], rows: [], hidden: [] };
    const keeper = new Incumbent((x) => x[0], { below: 1.5 });
    const search = new Search({ model: modelOf(highs, mip), columns: mip }, { keeper, clock: new Clock(Infinity) });
    expect(search.run()).toEqual({ status: "closed", bound: 1.5 });
  });
});

describe.each(backends)("on $name", (backend) => {
  describe.each(drivers)("the %s driver", (driver) => {
    it("branches on a nearly integral column when a big-M leaks", () => {
      // x ≤ 1e7·z: the LP takes x = 1 for z = 1e-7.
      const rows = [{ values: [1, -1e7], upper: 0 }];
      const mip: Mip = { cost: [-5, 2], lower: [0, 0], upper: [1, 1], integer: [0, 1], rows, hidden: [] };
      const { search, keeper } = searchOf(backend, mip, [], { driver }, { cutoffFree: true });
      expect(search.run()).toEqual({ status: "closed", bound: -3 });
      expect(keeper.bestCost).toBe(-3);
    });

    it("finds the optimum of a pure integer problem whose rows only the keeper knows", () => {
      forSeeds(6, (seed) => {
        const random = seeded(seed);
        const list = (low: number, high: number) => [0, 1, 2, 3].map(() => random(low, high));
        const [rows, hidden] = [[{ values: list(2, 9), upper: 15 }], [{ values: list(1, 9), upper: 8 }]];
        const mip = { cost: list(-9, -1), lower: list(0, 0), upper: list(1, 1), integer: list(1, 1), rows, hidden };
        const { search, keeper } = searchOf(backend, mip, [], { driver });
        expect(search.run().status).toBe("closed");
        expect(keeper.bestCost).toBe(enumerate(mip));
      });
    });

    it("keeps the bound of a rejected point that no branching removes", () => {
      const hidden = [{ values: [1, 0], upper: 0.5 }];
      const mip: Mip = { cost: [-1, 1], lower: [0, 0], upper: [1, 1], integer: [0, 1], rows: [], hidden };
      expect(searchOf(backend, mip, [], { driver }).search.run()).toMatchObject({ status: "unresolved", bound: -1 });
    });

    describe("with an unbounded relaxation", () => {
      const solve = (changes: Partial<Mip>, withRays = true) => {
        const base = { cost: [-1, 1], lower: [0, 0], upper: [Infinity, 3], integer: [0, 1], rows: [], hidden: [] };
        const mip: Mip = { ...base, ...changes };
        const enforceRay: Plugin["enforceRay"] = (ray) =>
          mip.hidden.filter((row) => activity(row.values, ray) > 0).map(cutOf);
        const { search, keeper } = searchOf(backend, mip, [{ ...lazyRows(mip), ...(withRays && { enforceRay }) }], {
          driver,
        });
        return { ...search.run(), cost: keeper.bestCost };
      };
      const between = (low: number, high: number) => [
        { values: [0, -1], upper: -low },
        { values: [0, 1], upper: high },
      ];

      it("lets a lazy constraint stop the ray", () => {
        expect(solve({ hidden: [{ values: [1, -2], upper: 1 }] })).toMatchObject({ status: "closed", cost: -4 });
      });

      it("proves unboundedness with a point", () => {
        const outcome = solve({ hidden: between(0.5, 1.5) });
        expect(outcome).toMatchObject({ status: "unbounded", ray: Float64Array.of(1, 0), bound: -Infinity });
        expect(outcome.cost).toBeLessThan(Infinity);
      });

      it("proves infeasibility where there is no point", () => {
        expect(solve({ rows: between(1.2, 1.8) })).toEqual({ status: "closed", bound: Infinity, cost: Infinity });
      });

      it("claims nothing if a lazy constraint cannot judge rays", () => {
        expect(solve({}, false)).toMatchObject({ status: "unresolved", bound: -Infinity });
      });
    });
  });
});

it("does not go round in circles on a cut that the solver does not feel", () => {
  const mip: Mip = { cost: [-1], lower: [0], upper: [1], integer: [0], rows: [], hidden: [] };
  const model = modelOf(highs, mip);
  const optimum = model.solve();
  const hairline = { name: "hairline", enforce: () => [{ indices: [0], values: [1], upper: 1 - 1e-8, local: true }] };
  const { search } = searchOf(highs, mip, [hairline], {}, { model: intercept(model, () => optimum), cutoffFree: true });
  expect(search.run()).toEqual({ status: "closed", bound: -1 });
});
