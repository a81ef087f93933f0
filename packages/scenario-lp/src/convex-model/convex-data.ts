import { InternalError, type SparseMatrix, type SparseVector } from "@chancery/core";
import { dot, halfQuadraticForm } from "@chancery/core/internal";
import type { ColumnBatch, Model, RowBatch } from "@chancery/lp";
import { emptyModelData, objectiveAt, withRoom } from "@chancery/lp/internal";

/** x[head] ≥ ‖x[members]‖₂. */
export interface Cone {
  readonly head: number;
  readonly members: Int32Array;
}

/** linear·x + ½ xᵀQx ≤ limit. */
export interface CostLimit {
  readonly linear: Float64Array;
  readonly limit: number;
}

/**
 * What a convex model holds. Each edit of the linear part goes first to a model of the backend, which checks it and
 * stays warm for the solves in which nothing is curved, and then to a copy that the convex solvers can read.
 */
export class ConvexData {
  readonly linear = emptyModelData();
  readonly cones: Cone[] = [];
  weight = 1;
  costLimit?: CostLimit;
  /** Iterations of the convex solvers, and of backend models other than `lp`. */
  iterationCount = 0;
  private packed?: SparseMatrix;

  constructor(
    readonly lp: Model,
    readonly quadratic: SparseMatrix | undefined,
  ) {}

  get columnCount(): number {
    return this.linear.columns.count;
  }

  get rowCount(): number {
    return this.linear.rows.count;
  }

  /** Whether the backend alone cannot solve the model as it is now. */
  get isCurved(): boolean {
    return this.cones.length > 0 || (this.quadratic !== undefined && (this.weight > 0 || this.costLimit !== undefined));
  }

  get matrix(): SparseMatrix {
    this.packed ??= this.linear.matrix.toMatrix();
    return this.packed;
  }

  get integerColumns(): number[] {
    const columns: number[] = [];
    for (let j = 0; j < this.columnCount; j++) if (this.linear.integer[j]) columns.push(j);
    return columns;
  }

  /** ½ xᵀQx, without the weight. */
  curvatureAt(x: ArrayLike<number>): number {
    return this.quadratic ? halfQuadraticForm(this.quadratic, x) : 0;
  }

  objectiveAt(x: ArrayLike<number>): number {
    return objectiveAt(this.linear, x) + (this.weight > 0 ? this.weight * this.curvatureAt(x) : 0);
  }

  /** The left side of a cost limit. */
  limitedCostAt({ linear }: CostLimit, x: ArrayLike<number>): number {
    return dot(linear, x) + this.curvatureAt(x);
  }

  addColumns(batch: ColumnBatch): number {
    const first = this.lp.addColumns(batch);
    const { linear } = this;
    const { cost, lower, upper, integer, entries } = batch;
    linear.cost = withRoom(linear.cost, first + cost.length);
    linear.integer = withRoom(linear.integer, first + cost.length);
    linear.cost.set(cost, first);
    for (let j = 0; j < cost.length; j++) {
      linear.columns.add(lower[j], upper[j]);
      linear.integer[first + j] = integer?.[j] ? 1 : 0;
      if (!entries) continue;
      for (let k = entries.starts[j]; k < entries.starts[j + 1]; k++) {
        if (linear.matrix.append(entries.indices[k], first + j, entries.values[k])) this.packed = undefined;
      }
    }
    return first;
  }

  addRows(batch: RowBatch): number {
    const first = this.lp.addRows(batch);
    const { matrix, lower, upper } = batch;
    for (let i = 0; i < lower.length; i++) {
      this.linear.matrix.addRow(matrix.indices, matrix.values, matrix.starts[i], matrix.starts[i + 1]);
      this.linear.rows.add(lower[i], upper[i]);
    }
    this.packed = undefined;
    return first;
  }

  addRow(row: SparseVector, lower: number, upper: number): number {
    const index = this.lp.addRow(row, lower, upper);
    this.linear.matrix.addRow(row.indices, row.values, 0, row.indices.length);
    this.linear.rows.add(lower, upper);
    this.packed = undefined;
    return index;
  }

  deleteRows(rows: ArrayLike<number>): void {
    this.lp.deleteRows(rows);
    this.linear.matrix.deleteRows(rows);
    this.linear.rows.delete(rows);
    this.packed = undefined;
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    this.lp.setColumnBounds(column, lower, upper);
    this.linear.columns.set(column, lower, upper);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.lp.setRowBounds(row, lower, upper);
    this.linear.rows.set(row, lower, upper);
  }

  setCost(column: number, cost: number): void {
    this.lp.setCost(column, cost);
    this.linear.cost[column] = cost;
  }

  setCosts(costs: ArrayLike<number>): void {
    this.lp.setCosts(costs);
    this.linear.cost.set(costs);
  }

  setCoefficient(row: number, column: number, value: number): void {
    this.lp.setCoefficient(row, column, value);
    if (this.linear.matrix.set(row, column, value)) this.packed = undefined;
  }

  setInteger(column: number, integer: boolean): void {
    this.lp.setInteger(column, integer);
    this.linear.integer[column] = integer ? 1 : 0;
  }

  setQuadraticWeight(weight: number): void {
    if (!(weight >= 0 && weight < Infinity)) throw new InternalError(`the quadratic weight is ${weight}`);
    this.weight = weight;
  }

  addCone(head: number, members: ArrayLike<number>): void {
    const columns = [head, ...Array.from(members)];
    const stray = columns.find((column) => column >>> 0 !== column || column >= this.columnCount);
    if (stray !== undefined) throw new InternalError(`there is no column ${stray} among ${this.columnCount}`);
    if (new Set(columns).size < columns.length) throw new InternalError("a column is named twice in one cone");
    this.cones.push({ head, members: Int32Array.from(members) });
  }

  setCostLimit(linear: Float64Array, limit: number): void {
    if (linear.length > this.columnCount) {
      throw new InternalError(`the cost limit has ${linear.length} entries for ${this.columnCount} columns`);
    }
    if (Number.isNaN(limit) || !linear.every(Number.isFinite))
      throw new InternalError("the cost limit is not a number");
    this.costLimit = limit === Infinity ? undefined : { linear: linear.slice(), limit };
  }
}
