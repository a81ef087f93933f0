/**
 * Mixing inequalities (Günlük and Pochet, 2001; Luedtke, 2014). Let a·x ≤ h_s wherever scenario s holds, and a·x ≤ q
 * always. For any scenarios with h_1 ≤ h_2 ≤ … ≤ h_r < h_{r+1} = q,
 *
 *     a·x ≤ h_1 + Σ_i (h_{i+1} − h_i) z_i.
 *
 * With no scenario it is the quantile cut. The most violated one takes each scenario whose z is a new minimum.
 */
import type { Cut } from "@chancery/branch-and-cut";
import type { SparseVector } from "@chancery/core";

export interface MixingSet {
  readonly terms: SparseVector;
  readonly quantile: number;
  /** The indicators of the scenarios with h below the quantile, and their h, in rising order. */
  readonly columns: Int32Array;
  readonly sides: Float64Array;
}

/** Solvers drop smaller coefficients, and a larger one is as valid. */
const LEAST_STEP = 1e-7;

export function mostViolatedMixingCut({ terms, quantile, columns, sides }: MixingSet, point: Float64Array): Cut {
  const chain: number[] = [];
  let least = 1;
  for (let k = 0; k < columns.length && least > 0; k++) {
    if (point[columns[k]] >= least - 1e-9) continue;
    least = point[columns[k]];
    if (chain.length > 0 && sides[chain[chain.length - 1]] === sides[k]) chain.pop();
    chain.push(k);
  }
  const indices = Array.from(terms.indices);
  const values = Array.from(terms.values);
  for (const [link, k] of chain.entries()) {
    indices.push(columns[k]);
    values.push(-Math.max(LEAST_STEP, (link + 1 < chain.length ? sides[chain[link + 1]] : quantile) - sides[k]));
  }
  return { indices, values, upper: chain.length > 0 ? sides[chain[0]] : quantile };
}
