import { InputError, UnsupportedError } from "@chancery/core";
import { knapsack } from "@chancery/generators";
import {
  backends,
  bruteForce,
  demandExample,
  expectExact,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { partition } from "../src/index.js";

const soak = Number(process.env.SOAK ?? 1);
const VARIANTS = ["random", "init", "infeas", "final"] as const;
const exactWith = (options) => (problem, truth) => expectExact(problem, partition(problem, options), truth);
const small = (seed, binary = false) => knapsack({ items: 6, rows: 3, scenarios: 11, risk: 0.2, binary, seed });

describe.each(backends)("partition on $name", (backend) => {
  it.each(VARIANTS)("agrees with brute force in the variant %s", (variant) => {
    forSmallProblems({ runs: 25, boxed: true }, exactWith({ backend, variant }));
  });

  it.each([
    { driver: "tree", lazyRows: false, tightening: "song" },
    { driver: "mip", lazyRows: true, tightening: "belotti", children: 3 },
    { driver: "mip", lazyRows: false, tightening: "box", upperModel: true },
    { driver: "tree", tightening: "partition" },
  ])("agrees with brute force under %j", (settings) => {
    forSmallProblems({ runs: 10, boxed: true }, exactWith({ backend, ...settings }));
    const problem = small(soak);
    exactWith({ backend, ...settings })(problem, bruteForce(problem, highs));
  });

  it("settles problems without bounds, or names what is missing", () => {
    forSmallProblems({ runs: 30 }, (problem, truth) => {
      try {
        exactWith({ backend })(problem, truth);
      } catch (error) {
        if (!(error instanceof UnsupportedError)) throw error;
        expect(error.message).toMatch(/row "risky\d".*variable "x\d"/);
      }
    });
  });

  it("does not let an outlier leak", () => {
    const demands = [
      [1e9, 0],
      [0, 900],
      [0, 800],
      [1, 1],
    ];
    expect(partition(demandExample(demands, 0.25), { backend })).toMatchObject({ status: "optimal", objective: 901 });
  });
});

describe("partition", () => {
  const backend = highs;

  it("is exact on binary variables and on quadratic costs", () => {
    forSmallProblems({ runs: 20, variables: "binary" }, exactWith({ backend }));
    const traits = { boxed: true, quadratic: true, variables: "continuous", maxScenarios: 6 } as const;
    forSmallProblems({ runs: 8, ...traits }, exactWith({ backend }));
  });

  it("traces bounds that only tighten, and sizes that follow the splits and merges", () => {
    const merges = Object.fromEntries(VARIANTS.map((variant) => [variant, 0]));
    for (let seed = 1; seed <= 4 * soak; seed++) {
      const problem = small(seed, seed % 4 === 0);
      const truth = bruteForce(problem, highs);
      for (const variant of VARIANTS) {
        const result = partition(problem, { backend, variant, seed });
        expectExact(problem, result, truth);
        const { trace = [], quantileBound } = result.details;
        for (const [at, entry] of trace.entries()) {
          const before = trace[at - 1] ?? { subsets: 3, splits: 0, merges: 0, bound: quantileBound ?? Infinity };
          expect(entry.subsets).toBe(before.subsets + before.splits - before.merges);
          expect(entry.bound).toBeLessThanOrEqual(before.bound + 1e-6);
          merges[variant] += entry.merges;
        }
      }
    }
    expect(merges.random + merges.init).toBe(0);
    expect(Math.min(merges.infeas, merges.final)).toBeGreaterThan(0);
  });

  it("counts 29 of 100 scenarios at the risk 0.29", () => {
    const scenarios = Array.from({ length: 100 }, (_, scenario) => [1, scenario + 1]);
    const result = partition(oneRowExample({ costs: [1], scenarios, risk: 0.29 }), { backend, variant: "random" });
    expect(result).toMatchObject({ status: "optimal", objective: 71 });
    expect(result.details.trace[0].subsets).toBe(30);
  });

  it("is sound wherever it is stopped", () => {
    for (const binary of [false, true]) {
      const problem = small(2, binary);
      const truth = bruteForce(problem, highs);
      for (let polls = 0; polls < 2000; polls += 1 + Math.floor(polls / 2)) {
        let count = 0;
        expectSound(problem, partition(problem, { backend, shouldStop: () => count++ >= polls }), truth);
      }
    }
  });

  it.each([{ variant: "best" }, { children: 1 }, { tightening: "none" }, { lazyRows: 1 }])("refuses %j", (settings) => {
    expect(() => partition(small(1), { backend, ...settings })).toThrow(InputError);
  });
});
