/**
 * Bai, Sun, Sun and Zheng, section 4.2: minimise xᵀΣx with Σx = 1, 0 ≤ x ≤ cap and P(r·x ≥ floor) ≥ 1 − risk. Asset i
 * returns r = η − 1 + Σ γ ζ over the factors, with ln ζ ~ N(0, 0.01) and ln η ~ N(μ, μ²). Its mean m runs evenly from 0,
 * the riskless asset, to 0.1, and each part carries half of it, so μ = √(1 + 2 ln(1 + m/2)) − 1. The paper leaves the
 * spread of the loadings γ open; here it is uniform. It also omits the −1, without which no such μ exists.
 */
import type { LinearProblem, Scenarios } from "@chancery/core";
import { dot, firstIndices, SparseMatrixBuilder } from "@chancery/core/internal";
import { allocateTable, randomStream } from "@chancery/stats/internal";
import { assemble, numbered } from "../assemble.js";
import type { Family } from "../family.js";
import { amount, type OptionsOf, sampling, size, withDefaults } from "../parameters.js";

const PARAMETERS = {
  assets: size(400, "the number of assets, with the riskless one", { least: 2, most: 3000 }),
  factors: size(8, "the number of common factors", { most: 1000 }),
  floor: amount(0.06, "the return to reach", {}),
  cap: amount(0.5, "the largest share of one asset", { least: 0, most: 1 }),
  ...sampling(3000, 0.05),
};

const FACTOR_DEVIATION = 0.1;
const BEST_MEAN = 0.1;
/** The objective is the variance of the return in percent, which keeps it clear of a solver's tolerances. */
const PERCENT_SQUARED = 1e4;

/** The portfolio of least variance under a value-at-risk constraint, on a lognormal factor model. */
export function meanVariance(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  const { assets, factors, floor, cap, scenarios: count, risk, seed } = withDefaults(PARAMETERS, options);
  const random = randomStream(seed);
  const halves = Array.from({ length: assets }, (_, asset) => (BEST_MEAN * asset) / (assets - 1) / 2);
  const ownDeviations = halves.map((half) => Math.sqrt(1 + 2 * Math.log1p(half)) - 1);
  const factorMean = Math.exp(FACTOR_DEVIATION ** 2 / 2);
  const loadings = halves.map((half) => {
    const shares = Float64Array.from({ length: factors }, () => random.uniform());
    const total = shares.reduce((sum, share) => sum + share, 0);
    return shares.map((share) => (share / total) * (half / factorMean));
  });
  const values = allocateTable(count, assets);
  const common = new Float64Array(factors);
  for (let line = 0; line < values.length; line += assets) {
    for (let factor = 0; factor < factors; factor++) common[factor] = Math.exp(FACTOR_DEVIATION * random.normal());
    for (let asset = 1; asset < assets; asset++) {
      values[line + asset] = Math.expm1(ownDeviations[asset] * (1 + random.normal())) + dot(loadings[asset], common);
    }
  }
  const factorVariance = lognormalVariance(factorMean, FACTOR_DEVIATION);
  const covariance = (first: number, second: number): number =>
    factorVariance * dot(loadings[first], loadings[second]) +
    (first === second ? lognormalVariance(1 + halves[first], ownDeviations[first]) : 0);
  return meanVarianceProblem({ name: "mean-variance", covariance, floor, cap, risk, scenarios: { count, values } });
}

function lognormalVariance(mean: number, logDeviation: number): number {
  return mean ** 2 * Math.expm1(logDeviation ** 2);
}

export interface MeanVarianceData {
  readonly name: string;
  readonly covariance: (first: number, second: number) => number;
  readonly floor: number;
  readonly cap: number;
  readonly risk: number;
  /** A return per asset. */
  readonly scenarios: Scenarios;
}

export function meanVarianceProblem({
  name,
  covariance,
  floor,
  cap,
  risk,
  scenarios,
}: MeanVarianceData): LinearProblem {
  const columns = firstIndices(scenarios.values.length / scenarios.count);
  const quadratic = new SparseMatrixBuilder();
  for (const first of columns) {
    for (const second of columns) quadratic.add(second, 2 * PERCENT_SQUARED * covariance(first, second));
    quadratic.endRow();
  }
  return assemble({
    name,
    sense: "min",
    variables: { names: numbered("asset", columns.length), upper: cap },
    objective: { name: "variance", linear: new Float64Array(columns.length), quadratic: quadratic.build() },
    rows: [
      { name: "budget", columns, coefficients: 1, relation: "=", rhs: 1 },
      { name: "return", columns, coefficients: "random", relation: ">=", rhs: floor },
    ],
    risk,
    scenarios,
  });
}

export const meanVarianceFamily: Family = {
  name: "mean-variance",
  summary: "The least variance under a value-at-risk constraint, on a factor model; quadratic objective",
  source: "Bai, Sun, Sun and Zheng",
  parameters: PARAMETERS,
  generate: meanVariance,
};
