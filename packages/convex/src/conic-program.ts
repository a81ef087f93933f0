/**
 * The one form that the solvers and the checks share. A quadratic row a·x + ½‖Fx‖² ≤ u becomes, for any σ > 0 and
 * t = u − a·x, the cone t/σ + σ/2 ≥ ‖(t/σ − σ/2, Fx)‖, which is best conditioned when σ is near ‖Fx‖ at the answer.
 */
import type { SparseMatrix } from "@chancery/core";
import { halfQuadraticForm } from "@chancery/core/internal";
import { emptyMatrix, entryCount, lineCount, MatrixWriter, maxNorm } from "./algebra/vectors.js";
import type { ConvexProgram, Multipliers, QuadraticRow } from "./program.js";
import { factorQuadratic } from "./semidefinite.js";

export interface ConicProgram {
  readonly cost: Float64Array;
  /** It may have fewer lines than there are variables, or none. */
  readonly quadratic: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: SparseMatrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** The largest entry of each row, in absolute value. */
  readonly rowNorms: Float64Array;
  /** The program's own cones, then one for each of `lifted`. */
  readonly cones: SparseMatrix;
  readonly coneOffsets: Float64Array;
  /** The first line of each cone, and then the number of lines. */
  readonly coneStarts: Int32Array;
  readonly lifted: readonly LiftedRow[];
  readonly quadraticRowCount: number;
}

export interface LiftedRow extends QuadraticRow {
  /** Its place among the program's quadratic rows. */
  readonly index: number;
  readonly factor: SparseMatrix;
  readonly balance: number;
}

export function toConicProgram(program: ConvexProgram): ConicProgram {
  const { rows = { matrix: emptyMatrix(0), lower: [], upper: [] }, quadraticRows = [] } = program;
  const { starts, values } = rows.matrix;
  const rowNorms = new Float64Array(rows.lower.length);
  for (let row = 0; row < rowNorms.length; row++) rowNorms[row] = maxNorm(values, starts[row], starts[row + 1]);
  const lifted = quadraticRows.flatMap((row, index) =>
    Number.isFinite(row.upper)
      ? [{ ...row, index, factor: factorQuadratic(row.quadratic), balance: guessBalance(row) }]
      : [],
  );
  return {
    cost: asDoubles(program.cost),
    quadratic: program.quadratic ?? emptyMatrix(0),
    lower: asDoubles(program.lower),
    upper: asDoubles(program.upper),
    rows: rows.matrix,
    rowLower: asDoubles(rows.lower),
    rowUpper: asDoubles(rows.upper),
    rowNorms,
    quadraticRowCount: quadraticRows.length,
    ...stackCones(program, lifted),
  };
}

/** The same program with the cones of its quadratic rows balanced for points near x. */
export function balancedAt(conic: ConicProgram, program: ConvexProgram, x: Float64Array): ConicProgram {
  const lifted = conic.lifted.map((row) => {
    const length = Math.sqrt(Math.max(0, 2 * halfQuadraticForm(row.quadratic, x)));
    return { ...row, balance: Math.min(Math.max(length, 1e-4 * row.balance), 1e6 * row.balance) };
  });
  return { ...conic, ...stackCones(program, lifted) };
}

/** Whether some interval, or quadratic row, holds no number at all. */
export function hasCrossedBounds({ lower, upper, rows, quadraticRows = [] }: ConvexProgram): boolean {
  const crossed = (from: ArrayLike<number>, to: ArrayLike<number>): boolean => {
    for (let i = 0; i < from.length; i++) if (!(to[i] - from[i] >= 0)) return true;
    return false;
  };
  if (crossed(lower, upper) || quadraticRows.some((row) => row.upper === -Infinity)) return true;
  return rows !== undefined && crossed(rows.lower, rows.upper);
}

/** Multipliers in the terms of the program as it was given. */
export function originalMultipliers(conic: ConicProgram, rowDuals: Float64Array, coneDuals: Float64Array): Multipliers {
  const ownCones = conic.coneStarts.length - 1 - conic.lifted.length;
  const quadraticRowDuals = new Float64Array(conic.quadraticRowCount);
  conic.lifted.forEach(({ index, balance }, k) => {
    const head = conic.coneStarts[ownCones + k];
    quadraticRowDuals[index] = 0 - (coneDuals[head] + coneDuals[head + 1]) / balance;
  });
  return { rowDuals, coneDuals: coneDuals.slice(0, conic.coneStarts[ownCones]), quadraticRowDuals };
}

function asDoubles(values: ArrayLike<number>): Float64Array {
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

function guessBalance({ quadratic, linear, upper }: QuadraticRow): number {
  if (upper > 0 && !Array.from(linear.values).some(Boolean)) return Math.sqrt(2 * upper);
  const curvature = maxNorm(quadratic.values, 0, entryCount(quadratic));
  return Math.sqrt(Math.max(Math.abs(upper), 1e-2 * curvature)) || 1;
}

function stackCones(
  { cones = { matrix: emptyMatrix(0), offsets: [], sizes: [] } }: ConvexProgram,
  lifted: readonly LiftedRow[],
): Pick<ConicProgram, "cones" | "coneOffsets" | "coneStarts" | "lifted"> {
  const entries = lifted.reduce((total, row) => total + 2 * row.linear.indices.length + entryCount(row.factor), 0);
  const writer = new MatrixWriter(entryCount(cones.matrix) + entries);
  const copy = ({ starts, indices, values }: SparseMatrix): void => {
    for (let line = 0; line + 1 < starts.length; line++) {
      for (let k = starts[line]; k < starts[line + 1]; k++) writer.add(indices[k], values[k]);
      writer.endLine();
    }
  };
  const offsets = Array.from(cones.offsets);
  const coneStarts = [0];
  for (let cone = 0; cone < cones.sizes.length; cone++) coneStarts.push(coneStarts[cone] + cones.sizes[cone]);
  copy(cones.matrix);
  for (const { linear, upper, factor, balance } of lifted) {
    for (const sign of [1, -1]) {
      for (let k = 0; k < linear.indices.length; k++) writer.add(linear.indices[k], -linear.values[k] / balance);
      writer.endLine();
      offsets.push(upper / balance + (sign * balance) / 2);
    }
    copy(factor);
    for (let line = 0; line < lineCount(factor); line++) offsets.push(0);
    coneStarts.push(offsets.length);
  }
  return {
    cones: writer.build(),
    coneOffsets: Float64Array.from(offsets),
    coneStarts: Int32Array.from(coneStarts),
    lifted,
  };
}
