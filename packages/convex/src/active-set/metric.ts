/**
 * The positive definite H = Q + diag(ε) that the active-set method works with. Only the variables that Q leaves flat
 * get an ε, and each gets one in its own units: far below the curvature that it meets through the rows it is in.
 */
import { diagonalOf, lineCount, maxNorm } from "../algebra/vectors.js";
import type { ConicProgram } from "../conic-program.js";
import { flatVariables } from "../semidefinite.js";

/** ε for every variable, as this `share` of the curvature nearby. */
export function proximalWeights(program: ConicProgram, share: number): Float64Array {
  const { quadratic } = program;
  const weights = linearWeights(program, share).fill(0, 0, lineCount(quadratic));
  const diagonal = diagonalOf(quadratic);
  const flat = flatVariables(quadratic, share);
  const nearby = flat.length > 0 ? linearWeights(program, share) : weights;
  const least = 1e-8 * maxNorm(diagonal);
  for (const j of flat)
    weights[j] = diagonal[j] > least ? 10 * share * diagonal[j] : Math.max(nearby[j], 10 * share * least);
  return weights;
}

/** ε for every variable, as if Q did not name it. */
export function linearWeights({ quadratic, cost, rows }: ConicProgram, share: number): Float64Array {
  const { starts, indices, values } = rows;
  const diagonal = diagonalOf(quadratic, cost.length);
  const largest = maxNorm(diagonal);
  const logSums = new Float64Array(cost.length);
  const counts = new Int32Array(cost.length);
  const isCurved = (j: number): boolean => diagonal[j] > 1e-8 * largest;
  for (let row = 0; row + 1 < starts.length; row++) {
    let give = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (isCurved(indices[k])) give += values[k] ** 2 / diagonal[indices[k]];
    }
    for (let k = starts[row]; give > 0 && k < starts[row + 1]; k++) {
      if (values[k] === 0 || isCurved(indices[k])) continue;
      logSums[indices[k]] += Math.log(values[k] ** 2 / give);
      counts[indices[k]]++;
    }
  }
  const typical = largest || maxNorm(cost) || 1;
  // A linear variable starts its cost over its ε away, and rounding at that distance must stay harmless.
  return logSums.map((sum, j) =>
    Math.max(share * (counts[j] > 0 ? Math.exp(sum / counts[j]) : typical), 1e-4 * share * Math.abs(cost[j])),
  );
}

export function denseHessian({ quadratic }: ConicProgram, weights: Float64Array): Float64Array[] {
  const { starts, indices, values } = quadratic;
  return Array.from(weights, (weight, i) => {
    const line = new Float64Array(i + 1);
    if (i < lineCount(quadratic)) {
      for (let k = starts[i]; k < starts[i + 1]; k++) if (indices[k] <= i) line[indices[k]] = values[k];
    }
    line[i] += weight;
    return line;
  });
}
