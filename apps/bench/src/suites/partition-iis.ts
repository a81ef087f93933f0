/**
 * Reference values for adaptive partitioning (Roland, Forel and Vidal, 2024) and IIS cuts (Canessa, Gallego, Ntaimo and
 * Pagnoncelli, 2019) on their authors' files. The set-cover optima at 1000 scenarios are those of the authors' log; the
 * rest were computed apart from Chancery.
 */
import type { LinearProblem } from "@chancery/core";
import type { PartitionIteration } from "@chancery/partition";
import { loadBackend } from "@chancery/solve/internal";
import { readKnapsack, readSetCover, readVaccine } from "../data/index.js";
import { type Claim, proves, reproduces } from "../harness/claims.js";
import { type LinearCase, type LinearRunner, linearSuite, method } from "../linear/suite.js";

/** The risk, the binary and the continuous optimum, and the bound of the first partition. */
const KNAPSACK: Record<string, number[]> = {
  "ccmknap-6-10-30": [0.1, 3300, 3898.6203, 3929.0296],
  "ccmknap-10-10-100-1": [0.1, 8068.6, 8851.7629, 8962.1177],
  "ccmknap-20-10-50-1": [0.2, 6080, 6130.8441, 6296.5185],
};

/** Scenarios count from 1. The splits are those of the subsets 1, 2 and 4. */
const FIRST_ITERATION = {
  subsets: [
    1, 2, 5, 6, 10, 17, 18, 27, 8, 12, 13, 16, 19, 21, 22, 24, 3, 11, 15, 20, 25, 26, 28, 4, 7, 9, 14, 23, 29, 30,
  ],
  costs: [3875.3051, 3896.3155, 3929.0296, 3925.0492],
  x: [0, 0, 1, 0.269387, 0.165004, 1],
  violated: [1, 4, 5, 9, 13, 14, 16, 24, 27],
  projection: [3896.3155],
  splits: [3986.4865, 3938.3159, 3963.6623],
};

/** The optimum and the number of rows made deterministic. */
const SET_COVER: Record<string, number[]> = {
  "N100-seed0": [391, 88],
  "N100-seed1": [361, 89],
  "N100-seed2": [376, 84],
  "N1000-seed1": [380, 85],
  "N1000-seed7": [386, 91],
  "N1000-seed56": [387, 85],
  "N1000-seed70": [392, 86],
  "N1000-seed14": [396, 84],
  "N1000-seed0": [398, 88],
  "N5000-seed1": [380, 84],
  "N10000-seed1": [380, 87],
};

const firstIteration: LinearRunner = {
  name: "first-iteration",
  async run(problem, { backend, timeLimit }) {
    const { runLinear, ScenarioLp, singleScenarioCosts } = await import("@chancery/scenario-lp/internal");
    const parts = await import("@chancery/partition/internal");
    return runLinear("first-iteration", problem, { backend: await loadBackend(backend), timeLimit }, (run) => {
      const [block] = run.program.blocks;
      const subsets = parts.dealByCost(block, singleScenarioCosts(run, block));
      const costs = new parts.SubsetCosts(run);
      const x = parts.cheapestSubset(run, new parts.Partition(0, block, subsets), costs);
      if (!(x instanceof Float64Array)) return;
      const violations = new parts.Violations(block, x);
      const projected = parts.project(new ScenarioLp(run), x);
      const splits = subsets.flatMap((subset) => {
        const failing = violations.failingCount(subset);
        if (failing < 2) return [];
        return parts.bestSplit(violations.worstFirst(subset), failing, 2, (child) => costs.relaxed(0, child), Infinity);
      });
      Object.assign(run.details, {
        subsets: subsets.flat().map((scenario) => scenario + 1),
        costs: subsets.map((subset) => run.objectiveOf(costs.relaxed(0, subset).cost)),
        x: [...x],
        violated: [...violations.fails].flatMap((fails, scenario) => (fails ? [scenario + 1] : [])),
        projection: projected.status === "optimal" ? [run.objectiveOf(projected.objective)] : [],
        splits: splits.map(({ cost }) => run.objectiveOf(cost)),
      });
    });
  },
};

const cases: LinearCase[] = [];
const claims: Claim[] = [];

type Details = Readonly<Record<string, unknown>>;

function reports(pair: [string, string], what: string, expected: number[], read: (details: Details) => unknown): Claim {
  return {
    text: `${pair.join(" by ")} has ${what} ${expected.join(", ")}`,
    needs: [pair],
    test: (answer) => {
      const found = [read(answer.details ?? {})].flat().map(Number);
      const held =
        found.length === expected.length && expected.every((value, at) => Math.abs(found[at] - value) < 1e-4);
      return { held, figure: found.map((value) => Number(value.toFixed(6))).join(", ") };
    },
  };
}

for (const [file, [risk, whole, continuous, first]] of Object.entries(KNAPSACK)) {
  const variants = ["infeas", "init", "random"].map((variant) =>
    method("partition", { name: variant, settings: { variant } }),
  );
  const traced = file === "ccmknap-6-10-30";
  const runners = [method("partition"), ...variants, ...(traced ? [firstIteration] : [])];
  const name = `${file}/continuous`;
  cases.push({ name, optimum: continuous, runners, load: (data) => readKnapsack(data, file, risk) });
  claims.push(proves([name, "partition"]));
  claims.push(
    reports([name, "partition"], "the first bound", [first], ({ trace }) => (trace as PartitionIteration[])[0].bound),
  );
  for (const [key, values] of traced ? Object.entries(FIRST_ITERATION) : []) {
    claims.push(reports([name, "first-iteration"], `the ${key}`, values, (details) => details[key]));
  }
  const exact = [method("partition"), method("iis")];
  cases.push({
    name: `${file}/binary`,
    optimum: whole,
    runners: exact,
    load: (data) => readKnapsack(data, file, risk, true),
  });
  claims.push(...exact.map((runner) => proves([`${file}/binary`, runner.name])));
}

const byMips = method("iis", { name: "iis-mip", settings: { driver: "mip" } });

for (const [sample, [optimum, deterministic]] of Object.entries(SET_COVER)) {
  const name = `scp41-${sample}`;
  cases.push({ name, optimum, runners: [byMips], load: (data) => readSetCover(data, name, 0.1) });
  claims.push(reproduces([name, "iis-mip"], optimum, 1e-6));
  claims.push(
    reports([name, "iis-mip"], "deterministic rows:", [deterministic], (details) => details.deterministicRows),
  );
}

function relaxed(problem: LinearProblem): LinearProblem {
  return { ...problem, variables: { ...problem.variables, integer: problem.variables.integer.map(() => 0) } };
}

cases.push(
  {
    name: "vac100a/binary",
    optimum: 852 / 13,
    runners: [byMips, method("scenario")],
    load: (data) => readVaccine(data, "vac100a", 0.05),
  },
  {
    name: "vac100a/continuous",
    optimum: 65.28369,
    runners: [method("iis")],
    load: (data) => relaxed(readVaccine(data, "vac100a", 0.05)),
  },
);
claims.push(
  reproduces(["vac100a/binary", "iis-mip"], 852 / 13, 1e-6),
  reproduces(["vac100a/binary", "scenario"], 1004 / 13, 1e-6),
  proves(["vac100a/continuous", "iis"]),
);

export default linearSuite({
  summary: "First partitions, best splits and optima of the knapsack, set-cover and vaccine files",
  cases,
  claims,
});
