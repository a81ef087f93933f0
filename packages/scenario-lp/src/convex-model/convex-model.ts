/** The contract of a linear model, kept for a model with a convex quadratic objective, cones and a limit on its cost. */
import { factorQuadratic, findNonconvexVariable } from "@chancery/convex/internal";
import { InternalError, type SparseMatrix, type SparseVector, UnsupportedError } from "@chancery/core";
import type { Backend, Basis, ColumnBatch, Model, RowBatch, Solution, SolveOptions } from "@chancery/lp";
import { Continuous } from "./continuous.js";
import { ConvexData } from "./convex-data.js";
import { Limits } from "./limits.js";
import { OuterApproximation } from "./outer-approximation.js";

/**
 * While the model is curved, `reducedCosts` is the objective's gradient less each constraint's gradient times its
 * multiplier, `bound` lies a rounding below `objective`, `farkas` is given only where the rows alone are infeasible,
 * a basis is an active set, and `rowBoundRange` is undefined.
 */
export interface ConvexModel extends Model {
  /** The objective has weight·½xᵀQx. The weight is 1 at first, and 0 switches the term off. */
  setQuadraticWeight(weight: number): void;
  /** x[head] ≥ ‖x[members]‖₂, over distinct columns. */
  addCone(head: number, members: ArrayLike<number>): void;
  /** The one constraint linear·x + ½xᵀQx ≤ limit, over the first columns and whatever the weight. Infinity removes it. */
  setCostLimit(linear: Float64Array, limit: number): void;
}

/**
 * An empty model whose objective has ½xᵀ·quadratic·x on its first columns, which must be there before it is solved.
 * Throws an `UnsupportedError` unless the matrix is positive semidefinite.
 */
export function createConvexModel(
  backend: Backend,
  quadratic: SparseMatrix | undefined,
  variableNames?: readonly string[],
): ConvexModel {
  if (!quadratic?.values.some(Boolean)) return new CurvedModel(backend, undefined);
  const column = findNonconvexVariable(quadratic);
  if (column !== undefined) {
    const name = variableNames?.[column] === undefined ? `column ${column}` : `"${variableNames[column]}"`;
    throw new UnsupportedError(
      `the quadratic objective is not convex: it curves the wrong way in a direction that moves ${name}`,
      "Its matrix must be positive semidefinite to minimise, and negative semidefinite to maximise. " +
        "If rounding is the cause, enlarge its diagonal a little",
    );
  }
  const { starts, indices, values } = quadratic;
  return new CurvedModel(backend, { starts: starts.slice(), indices: indices.slice(), values: values.slice() });
}

/** The codes of an active set in a `Basis` are its sides plus this, which no backend's codes come near. */
const ACTIVE_SET_CODE = 200;

class CurvedModel implements ConvexModel {
  private readonly data: ConvexData;
  private readonly continuous: Continuous;
  private factor?: SparseMatrix;
  private state: "ready" | "solving" | "disposed" = "ready";
  private solvedCurved = false;

  constructor(
    private readonly backend: Backend,
    quadratic: SparseMatrix | undefined,
  ) {
    this.data = new ConvexData(backend.createModel(), quadratic);
    this.continuous = new Continuous(this.data);
  }

  get columnCount(): number {
    return this.data.columnCount;
  }

  get rowCount(): number {
    return this.data.rowCount;
  }

  get iterationCount(): number {
    return this.data.iterationCount + this.data.lp.iterationCount;
  }

  addColumns(columns: ColumnBatch): number {
    return this.ready().addColumns(columns);
  }

  addRows(rows: RowBatch): number {
    return this.ready().addRows(rows);
  }

  addRow(row: SparseVector, lower: number, upper: number): number {
    return this.ready().addRow(row, lower, upper);
  }

  deleteRows(rows: ArrayLike<number>): void {
    this.ready().deleteRows(rows);
    this.continuous.rowsDeleted(rows);
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    this.ready().setColumnBounds(column, lower, upper);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.ready().setRowBounds(row, lower, upper);
  }

  setCost(column: number, cost: number): void {
    this.ready().setCost(column, cost);
  }

  setCosts(costs: ArrayLike<number>): void {
    this.ready().setCosts(costs);
  }

  setCoefficient(row: number, column: number, value: number): void {
    this.ready().setCoefficient(row, column, value);
  }

  setInteger(column: number, integer: boolean): void {
    this.ready().setInteger(column, integer);
  }

  setQuadraticWeight(weight: number): void {
    this.ready().setQuadraticWeight(weight);
  }

  addCone(head: number, members: ArrayLike<number>): void {
    this.ready().addCone(head, members);
  }

  setCostLimit(linear: Float64Array, limit: number): void {
    this.ready().setCostLimit(linear, limit);
  }

  solve(options: SolveOptions = {}): Solution {
    const { isCurved } = this.ready();
    this.state = "solving";
    try {
      return isCurved ? this.solveCurved(options) : this.continuous.solveLinear(options);
    } finally {
      this.state = "ready";
    }
  }

  getBasis(): Basis | undefined {
    const { isCurved, costLimit, lp } = this.ready();
    if (!isCurved) return costLimit ? undefined : lp.getBasis();
    if (!this.solvedCurved) return undefined;
    const { columns, rows } = this.continuous.getActiveSet();
    const encode = (sides: Int8Array, length: number): Uint8Array =>
      new Uint8Array(length).map((_, i) => ACTIVE_SET_CODE + (i < sides.length ? sides[i] : 0));
    return { columns: encode(columns, this.columnCount), rows: encode(rows, this.rowCount) };
  }

  setBasis(basis: Basis): void {
    const { lp } = this.ready();
    const decode = (codes: Uint8Array): Int8Array =>
      new Int8Array(codes.length).map((_, i) => codes[i] - ACTIVE_SET_CODE);
    if (Math.abs(basis.columns[0] - ACTIVE_SET_CODE) <= 1) {
      this.continuous.setActiveSet({ columns: decode(basis.columns), rows: decode(basis.rows) });
    } else {
      lp.setBasis(basis);
    }
  }

  rowBoundRange(row: number): { readonly lower: number; readonly upper: number } | undefined {
    const { isCurved, costLimit, lp } = this.ready();
    const range = lp.rowBoundRange(row);
    return isCurved || costLimit ? undefined : range;
  }

  dispose(): void {
    if (this.state === "disposed") return;
    this.ready().lp.dispose();
    this.state = "disposed";
  }

  private solveCurved(options: SolveOptions): Solution {
    const { data, continuous } = this;
    const { quadratic, weight, costLimit } = data;
    checkOptions(options, data.columnCount);
    if (quadratic && quadratic.starts.length - 1 > data.columnCount) {
      throw new InternalError(`the quadratic term needs ${quadratic.starts.length - 1} columns before a solve`);
    }
    const limits = new Limits(options, () => this.iterationCount);
    let solution: Solution;
    if (options.relax || data.integerColumns.length === 0) {
      const { coneDuals: _, ...answer } = continuous.solve(limits);
      solution = answer;
    } else {
      const factor = quadratic && (weight > 0 || costLimit) ? this.factorOf(quadratic) : undefined;
      solution = new OuterApproximation(data, continuous, options, limits).solve(this.backend, factor);
    }
    this.solvedCurved = true;
    return solution.status === "optimal" && solution.bound >= (options.cutoff ?? Infinity)
      ? { status: "cutoff" }
      : solution;
  }

  private factorOf(quadratic: SparseMatrix): SparseMatrix {
    this.factor ??= factorQuadratic(quadratic);
    return this.factor;
  }

  private ready(): ConvexData {
    if (this.state === "solving") throw new InternalError("a callback used the model that is being solved");
    if (this.state === "disposed") throw new InternalError("the model has been disposed");
    return this.data;
  }
}

function checkOptions(
  { timeLimit, cutoff, iterationLimit, gap = 0, nodeLimit, start }: SolveOptions,
  columns: number,
): void {
  if ([timeLimit, cutoff, iterationLimit, nodeLimit].some(Number.isNaN) || !(gap >= 0)) {
    throw new InternalError("a limit of the solve is NaN, or its gap is negative");
  }
  if (start && (start.length !== columns || !Array.from(start).every(Number.isFinite))) {
    throw new InternalError(`start must be ${columns} finite numbers`);
  }
}
