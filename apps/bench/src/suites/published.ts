/**
 * Reference values on the public files of Jiang and Chen (2026) and of Roland, Forel and Vidal (2024). The papers print
 * only means, so each value was computed apart from Chancery: by HiGHS on the plain model, or by exhaustive search.
 */
import { readKnapsack, readPacking } from "../data/index.js";
import { atLeastAsGood, type Claim, proves, reproduces } from "../harness/claims.js";
import { type LinearCase, linearSuite, method, quantileBound } from "../linear/suite.js";

/** CVaR at the risks 0.100333 and 0.200333; then, at the first, the quantile bound and ALSO-X# to within 0.05. */
const PACKING: Record<string, number[]> = {
  "1-4-multi-500-1": [5816.613, 5874.291, 6038.258, 5903.52],
  "1-4-multi-500-2": [5825.948, 5885.489],
  "1-6-multi-500-1": [9972.418, 10086.759, 10561.819, 10136.96],
  "1-6-multi-500-2": [9987.233, 10081.861],
  "1-7-multi-1000-1": [15861.35, 15957.296],
  "1-7-1-500-1": [16513.874, 16667.696, 16891.668, 16713.42],
  "1-7-1-1000-1": [16529.957, 16695.065],
  "1-7-5-500-1": [17599.694, 17706.479],
  "1-7-5-1000-1": [17579.327, 17694.131],
};

/** Optima: binary at the risks 0.1 and 0.2, then continuous at both. */
const KNAPSACK: Record<string, (number | "infeasible")[]> = {
  "ccmknap-2-2-5": ["infeasible", "infeasible", "infeasible", "infeasible"],
  "ccmknap-6-10-5": [3700, 3800, 4014.8272, 4085.2648],
  "ccmknap-6-10-10": [3800, 3800, 4136.532, 4157.2242],
  "ccmknap-6-10-30": [3300, 3800, 3898.6203, 3940.4326],
  "ccmknap-6-10-50-1": [3800, 3800, 3919.3219, 3962.9369],
  "ccmknap-15-10-10-1": [4055, 4145, 4238.3019, 4273.4554],
  "ccmknap-10-10-100-1": [8068.6, 8577.8, 8851.7629, 8952.9911],
  "ccmknap-20-10-50-1": [5950, 6080, 6054.6547, 6130.8441],
  "mk-10-10-500-s1": [8119.6, 8559.2],
  "mk-10-10-1000-s2": [8068.6, 8577.8],
  "mk-10-10-5000-s4": [8360.5, 8577.8],
  "mk-20-10-500-s5": [5880, 5960],
  "mk-20-10-1000-s6": [5850, 5930],
  "mk-20-10-3000-s7": [5930, 6020],
};

const KNAPSACK_BOUNDS: Record<string, number> = {
  "ccmknap-6-10-30/continuous/0.1": 4016.5464,
  "ccmknap-10-10-100-1/continuous/0.1": 9027.7289,
  "ccmknap-20-10-50-1/continuous/0.2": 6298.8958,
};

const cases: LinearCase[] = [];
const claims: Claim[] = [];

for (const [file, [low, high, bound, sharp]] of Object.entries(PACKING)) {
  for (const [risk, value] of [
    [0.100333, low],
    [0.200333, high],
  ]) {
    const name = `${file}/${risk}`;
    const runners = [method("cvar")];
    claims.push(reproduces([name, "cvar"], value, 0.001));
    if (bound && risk === 0.100333) {
      runners.push(quantileBound, method("also-x-sharp"));
      claims.push(reproduces([name, "quantile-bound"], bound, 0.001, "bound"));
      // Ties in its LPs move the point at which the bisection ends.
      claims.push(atLeastAsGood([name, "also-x-sharp"], sharp, 1e-3));
    }
    cases.push({ name, runners, load: (data) => readPacking(data, file, risk) });
  }
}

for (const [file, optima] of Object.entries(KNAPSACK)) {
  for (const [column, optimum] of optima.entries()) {
    const [binary, risk] = [column < 2, column % 2 === 0 ? 0.1 : 0.2];
    const name = `${file}/${binary ? "binary" : "continuous"}/${risk}`;
    const runners = [method("auto")];
    claims.push(proves([name, "auto"]));
    if (name in KNAPSACK_BOUNDS) {
      runners.push(quantileBound);
      claims.push(reproduces([name, "quantile-bound"], KNAPSACK_BOUNDS[name], 0.0001, "bound"));
    }
    cases.push({ name, optimum, runners, load: (data) => readKnapsack(data, file, risk, binary) });
  }
}

export default linearSuite({
  summary: "CVaR values, quantile bounds and optima of the public packing and knapsack files",
  cases,
  claims,
});
