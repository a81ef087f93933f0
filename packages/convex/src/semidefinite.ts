/**
 * Positive semidefinite matrices, judged after scaling to a unit diagonal so that units do not matter. The test is a
 * Cholesky factorisation of Q + 10⁻⁸·I. The factor of least rank comes from Cholesky with complete pivoting (Higham,
 * 1990) on each connected block.
 */
import type { SparseMatrix } from "@chancery/core";
import { SparseMatrixBuilder } from "@chancery/core/internal";
import { Ldl } from "./algebra/ldl.js";
import { diagonalOf, entryCount, innerProduct, lineCount, MatrixWriter, maxNorm } from "./algebra/vectors.js";

/** An eigenvalue above minus this is rounding. */
const ROUNDING = 1e-8;
/** A diagonal entry below this share of the largest may be all rounding, so it is not scaled all the way up. */
const LEAST_DIAGONAL = 1e-6;
/** Curvature below this is left out of a factor. */
const NEGLIGIBLE_CURVATURE = 1e-12;
/** What cancellation leaves of an entry that should be 0. */
const NOISE = 1e-14;
/** A sparse block larger than this is not copied into a dense one. */
const LARGEST_PIVOTED_BLOCK = 1000;

/** A variable that moves along a direction of negative curvature; undefined if the symmetric matrix has none. */
export function findNonconvexVariable(quadratic: SparseMatrix): number | undefined {
  if (maxNorm(quadratic.values, 0, entryCount(quadratic)) === 0) return undefined;
  const scales = diagonalScales(quadratic);
  const negative = diagonalOf(quadratic).findIndex((entry, j) => entry <= -ROUNDING * scales[j] ** 2);
  if (negative >= 0) return negative;
  const { firstLostPivot } = factorShifted(quadratic, Array.from(scales.keys()), scales, ROUNDING);
  return firstLostPivot < 0 ? undefined : firstLostPivot;
}

/** A matrix F with FᵀF = Q, for a positive semidefinite Q. It has as many lines as Q has rank, unless Q is large. */
export function factorQuadratic(quadratic: SparseMatrix): SparseMatrix {
  const scales = diagonalScales(quadratic);
  const factor = new SparseMatrixBuilder();
  const places = new Int32Array(scales.length);
  for (const block of connectedBlocks(quadratic)) {
    const entries = block.reduce((total, j) => total + quadratic.starts[j + 1] - quadratic.starts[j], 0);
    if (block.length > LARGEST_PIVOTED_BLOCK && 4 * entries < block.length ** 2) {
      const exact = factorShifted(quadratic, block, scales, NEGLIGIBLE_CURVATURE);
      const ldl = exact.firstLostPivot < 0 ? exact : factorShifted(quadratic, block, scales, 2 * ROUNDING);
      const { starts, indices, values } = ldl.squareRoot();
      for (let line = 0; line < block.length; line++) {
        for (let k = starts[line]; k < starts[line + 1]; k++) {
          factor.add(block[indices[k]], values[k] * scales[block[indices[k]]]);
        }
        factor.endRow();
      }
      continue;
    }
    for (let i = 0; i < block.length; i++) places[block[i]] = i;
    const { lines, rank } = pivotedCholesky(scaledBlock(quadratic, block, places, scales), NEGLIGIBLE_CURVATURE);
    for (let k = 0; k < rank; k++) {
      for (let i = 0; i < block.length; i++) factor.add(block[i], lines[i][k] * scales[block[i]]);
      factor.endRow();
    }
  }
  return factor.build();
}

/** The variables without curvature of their own: beyond that of the others, less than `share` of theirs is left. */
export function flatVariables(quadratic: SparseMatrix, share: number): number[] {
  const scales = diagonalScales(quadratic);
  const all = Array.from(scales.keys());
  const { order, rank } = pivotedCholesky(scaledBlock(quadratic, all, Int32Array.from(all), scales), share);
  return order.slice(rank);
}

function diagonalScales(quadratic: SparseMatrix): Float64Array {
  const least = LEAST_DIAGONAL * (maxNorm(quadratic.values, 0, entryCount(quadratic)) || 1);
  return diagonalOf(quadratic).map((entry) => Math.sqrt(Math.max(entry, least)));
}

/** The sets of variables that nonzero entries connect. Variables without any are left out. */
function connectedBlocks(quadratic: SparseMatrix): number[][] {
  const { starts, indices, values } = quadratic;
  const seen = new Uint8Array(lineCount(quadratic));
  const blocks: number[][] = [];
  for (let root = 0; root < seen.length; root++) {
    if (seen[root] || maxNorm(values, starts[root], starts[root + 1]) === 0) continue;
    seen[root] = 1;
    const block = [root];
    for (const member of block) {
      for (let k = starts[member]; k < starts[member + 1]; k++) {
        if (values[k] === 0 || seen[indices[k]]) continue;
        seen[indices[k]] = 1;
        block.push(indices[k]);
      }
    }
    blocks.push(block);
  }
  return blocks;
}

function scaledBlock(
  quadratic: SparseMatrix,
  block: number[],
  places: Int32Array,
  scales: Float64Array,
): Float64Array[] {
  const { starts, indices, values } = quadratic;
  return block.map((row) => {
    const line = new Float64Array(block.length);
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (block[places[indices[k]]] !== indices[k]) continue;
      line[places[indices[k]]] = values[k] / (scales[row] * scales[indices[k]]);
    }
    return line;
  });
}

function factorShifted(quadratic: SparseMatrix, block: number[], scales: Float64Array, shift: number): Ldl {
  const { starts, indices, values } = quadratic;
  const places = new Int32Array(scales.length).fill(block.length);
  for (let i = 0; i < block.length; i++) places[block[i]] = i;
  const below = new MatrixWriter(entryCount(quadratic));
  const diagonal = new Float64Array(block.length).fill(shift);
  block.forEach((row, i) => {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const entry = values[k] / (scales[row] * scales[indices[k]]);
      if (indices[k] === row) diagonal[i] += entry;
      else if (places[indices[k]] < i) below.add(places[indices[k]], entry);
    }
    below.endLine();
  });
  const ldl = new Ldl(below.build(), new Int8Array(block.length).fill(1));
  ldl.factor(diagonal);
  return ldl;
}

/** `lines` times their transpose is the matrix. The pivots are the first `rank` of `order`. */
function pivotedCholesky(
  matrix: readonly Float64Array[],
  leastPivot: number,
): { lines: Float64Array[]; order: number[]; rank: number } {
  const size = matrix.length;
  const lines = matrix.map(() => new Float64Array(size));
  const left = Float64Array.from(matrix, (line, i) => line[i]);
  const order = Array.from(left.keys());
  let rank = 0;
  for (; rank < size; rank++) {
    let best = rank;
    for (let k = rank + 1; k < size; k++) if (left[order[k]] > left[order[best]]) best = k;
    const pivot = order[best];
    if (left[pivot] <= leastPivot) break;
    order[best] = order[rank];
    order[rank] = pivot;
    const root = Math.sqrt(left[pivot]);
    lines[pivot][rank] = root;
    for (let k = rank + 1; k < size; k++) {
      const i = order[k];
      const coupling = matrix[pivot][i] - innerProduct(lines[i], lines[pivot], 0, rank);
      const entry = Math.abs(coupling) > NOISE ? coupling / root : 0;
      // No entry exceeds the pivot's own in a semidefinite matrix; rounding over a tiny pivot could.
      lines[i][rank] = Math.max(-root, Math.min(root, entry));
      left[i] -= lines[i][rank] ** 2;
    }
  }
  return { lines, order, rank };
}
