/**
 * Certificates as the optima of programs that always have one. The embedding only tends to a certificate, and slowly
 * when the objective is curved; an optimum can be polished until the sums that must vanish do so.
 */
import type { SparseMatrix } from "@chancery/core";
import { matrixRow, SparseMatrixBuilder } from "@chancery/core/internal";
import { lineCount, maxNorm } from "../algebra/vectors.js";
import { verifyInfeasible, verifyUnbounded } from "../certificates.js";
import { type ConicProgram, toConicProgram } from "../conic-program.js";
import type { ConvexOptimum, ConvexProgram, Outcome } from "../program.js";
import { factorQuadratic } from "../semidefinite.js";

/** Returns its best answer, whether or not that passes the check of an optimum. */
type Solve = (program: ConicProgram) => ConvexOptimum | undefined;

/** Minimises the amount by which all rows and cones must be widened. Its multipliers are the certificate. */
export function proveInfeasible(conic: ConicProgram, solve: Solve): Outcome | undefined {
  const { rows, rowNorms, cones, coneStarts } = conic;
  const widening = conic.cost.length;
  const matrix = new SparseMatrixBuilder();
  const sources: number[] = [];
  const lower: number[] = [];
  const upper: number[] = [];
  const addSide = (row: number, sign: number, side: number): void => {
    if (!Number.isFinite(side)) return;
    matrix.add(widening, sign * (rowNorms[row] || 1));
    matrix.endRow(matrixRow(rows, row));
    sources.push(row);
    lower.push(sign > 0 ? side : -Infinity);
    upper.push(sign > 0 ? Infinity : side);
  };
  for (let row = 0; row < rowNorms.length; row++) {
    addSide(row, 1, conic.rowLower[row]);
    addSide(row, -1, conic.rowUpper[row]);
  }
  const widened = new SparseMatrixBuilder();
  const sizes = coneStarts.slice(1).map((end, cone) => end - coneStarts[cone]);
  sizes.forEach((size, cone) => {
    const head = coneStarts[cone];
    widened.add(widening, maxNorm(cones.values, cones.starts[head], cones.starts[head + size]) || 1);
    for (let line = head; line < head + size; line++) widened.endRow(matrixRow(cones, line));
  });
  const answer = solve(
    toConicProgram({
      cost: [...new Float64Array(widening), 1],
      lower: [...conic.lower, 0],
      upper: [...conic.upper, Infinity],
      rows: { matrix: matrix.build(), lower, upper },
      cones: { matrix: widened.build(), offsets: conic.coneOffsets, sizes },
    }),
  );
  if (!answer) return undefined;
  const rowDuals = new Float64Array(rowNorms.length);
  for (let side = 0; side < sources.length; side++) rowDuals[sources[side]] += answer.rowDuals[side];
  return verifyInfeasible(conic, rowDuals, answer.coneDuals);
}

/** Minimises the cost over the directions that nothing stops or bends, within the box [−1, 1]ⁿ. */
export function proveUnbounded(program: ConvexProgram, conic: ConicProgram, solve: Solve): Outcome | undefined {
  const recede = (side: number): number => (Number.isFinite(side) ? 0 : side);
  const matrix = new SparseMatrixBuilder();
  const lower = Array.from(conic.rowLower, recede);
  const upper = Array.from(conic.rowUpper, recede);
  for (let row = 0; row < lower.length; row++) matrix.endRow(matrixRow(conic.rows, row));
  const holdFlat = (factor: SparseMatrix): void => {
    for (let line = 0; line < lineCount(factor); line++) {
      matrix.endRow(matrixRow(factor, line));
      lower.push(0);
      upper.push(0);
    }
  };
  holdFlat(factorQuadratic(conic.quadratic));
  for (const { factor, linear } of conic.lifted) {
    holdFlat(factor);
    matrix.endRow(linear);
    lower.push(-Infinity);
    upper.push(0);
  }
  const answer = solve(
    toConicProgram({
      cost: conic.cost,
      lower: conic.lower.map((side) => Math.sign(recede(side))),
      upper: conic.upper.map((side) => Math.sign(recede(side))),
      rows: { matrix: matrix.build(), lower, upper },
      cones: program.cones && { ...program.cones, offsets: new Float64Array(program.cones.offsets.length) },
    }),
  );
  return answer && verifyUnbounded(conic, answer.x);
}
