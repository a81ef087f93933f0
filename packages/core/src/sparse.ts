/** Compressed sparse rows: row i holds positions `starts[i]` up to `starts[i + 1]`, and names a column at most once. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** One sparse row, which names a column at most once. */
export interface SparseVector {
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Collects a matrix row by row. */
export class SparseMatrixBuilder {
  private readonly starts: number[] = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];

  /** Appends an entry to the open row. Zeros are left out. */
  add(column: number, value: number): void {
    if (value === 0) return;
    this.indices.push(column);
    this.values.push(value);
  }

  /** Closes the open row, after appending the entries of `row`. */
  endRow(row?: SparseVector): void {
    if (row) for (let k = 0; k < row.indices.length; k++) this.add(row.indices[k], row.values[k]);
    this.starts.push(this.indices.length);
  }

  build(): SparseMatrix {
    return {
      starts: Int32Array.from(this.starts),
      indices: Int32Array.from(this.indices),
      values: Float64Array.from(this.values),
    };
  }
}

/** A view of one row; nothing is copied. */
export function matrixRow({ starts, indices, values }: SparseMatrix, row: number): SparseVector {
  return {
    indices: indices.subarray(starts[row], starts[row + 1]),
    values: values.subarray(starts[row], starts[row + 1]),
  };
}

export function rowActivity({ starts, indices, values }: SparseMatrix, row: number, x: ArrayLike<number>): number {
  let total = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) total += values[k] * x[indices[k]];
  return total;
}

/** The inner product over the length of `left`. */
export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function sparseDot({ indices, values }: SparseVector, x: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < indices.length; k++) total += values[k] * x[indices[k]];
  return total;
}

/** The nonzero entries of a dense vector. */
export function sparsify(dense: ArrayLike<number>): { indices: number[]; values: number[] } {
  const indices: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < dense.length; i++) {
    if (dense[i] === 0) continue;
    indices.push(i);
    values.push(dense[i]);
  }
  return { indices, values };
}

/** ½ xᵀQx for a symmetric Q stored in full. */
export function halfQuadraticForm(matrix: SparseMatrix, x: ArrayLike<number>): number {
  let total = 0;
  for (let row = 0; row + 1 < matrix.starts.length; row++) {
    if (x[row] !== 0) total += x[row] * rowActivity(matrix, row, x);
  }
  return total / 2;
}

/** 0, 1, …, count − 1. */
export function firstIndices(count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

export function samePoint(first: Float64Array, second: Float64Array): boolean {
  return first.length === second.length && first.every((value, i) => value === second[i]);
}
