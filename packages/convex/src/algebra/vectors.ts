import type { SparseMatrix } from "@chancery/core";

export function emptyMatrix(lines: number): SparseMatrix {
  return { starts: new Int32Array(lines + 1), indices: new Int32Array(0), values: new Float64Array(0) };
}

export function lineCount({ starts }: SparseMatrix): number {
  return starts.length - 1;
}

export function entryCount({ starts }: SparseMatrix): number {
  return starts[starts.length - 1];
}

/** The largest absolute value; NaN if there is one. */
export function maxNorm(values: Float64Array, start = 0, end: number = values.length): number {
  let largest = 0;
  for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function euclideanNorm(values: Float64Array, start: number, end: number): number {
  let total = 0;
  for (let i = start; i < end; i++) total += values[i] * values[i];
  return Math.sqrt(total);
}

export function innerProduct(left: Float64Array, right: Float64Array, start = 0, end: number = left.length): number {
  let total = 0;
  for (let i = start; i < end; i++) total += left[i] * right[i];
  return total;
}

/** target += factor·source, over the first `length` entries. */
export function addMultiple(
  target: Float64Array,
  factor: number,
  source: Float64Array,
  length: number = target.length,
): void {
  for (let i = 0; i < length; i++) target[i] += factor * source[i];
}

/** target += factor·matrixᵀ·weights. `sizes` gains the absolute values of the terms. */
export function addTransposed(
  target: Float64Array,
  factor: number,
  { starts, indices, values }: SparseMatrix,
  weights: Float64Array,
  sizes?: Float64Array,
): void {
  for (let row = 0; row + 1 < starts.length; row++) {
    const weight = factor * weights[row];
    if (weight === 0) continue;
    const end = starts[row + 1];
    for (let k = starts[row]; k < end; k++) target[indices[k]] += weight * values[k];
    if (sizes) for (let k = starts[row]; k < end; k++) sizes[indices[k]] += Math.abs(weight * values[k]);
  }
}

/** matrix·x, and for each line the sum of the absolute values of its terms. */
export function multiply(
  { starts, indices, values }: SparseMatrix,
  x: Float64Array,
): { products: Float64Array; sizes: Float64Array } {
  const products = new Float64Array(starts.length - 1);
  const sizes = new Float64Array(products.length);
  for (let row = 0; row < products.length; row++) {
    let total = 0;
    let size = 0;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      const term = values[k] * x[indices[k]];
      total += term;
      size += Math.abs(term);
    }
    products[row] = total;
    sizes[row] = size;
  }
  return { products, sizes };
}

export function transpose(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  const entries = entryCount(matrix);
  const starts = new Int32Array(columnCount + 1);
  for (let k = 0; k < entries; k++) starts[matrix.indices[k] + 1]++;
  for (let j = 0; j < columnCount; j++) starts[j + 1] += starts[j];
  const next = starts.slice();
  const indices = new Int32Array(entries);
  const values = new Float64Array(entries);
  for (let row = 0; row < lineCount(matrix); row++) {
    for (let k = matrix.starts[row], end = matrix.starts[row + 1]; k < end; k++) {
      const position = next[matrix.indices[k]]++;
      indices[position] = row;
      values[position] = matrix.values[k];
    }
  }
  return { starts, indices, values };
}

/** The diagonal of a square matrix, padded with zeros to `length`. */
export function diagonalOf(matrix: SparseMatrix, length: number = lineCount(matrix)): Float64Array {
  const { starts, indices, values } = matrix;
  const diagonal = new Float64Array(length);
  for (let row = 0; row < lineCount(matrix); row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] === row) diagonal[row] = values[k];
  }
  return diagonal;
}

/** Collects a matrix of at most a known number of entries, without the boxed arrays of a growing one. */
export class MatrixWriter {
  private readonly starts: number[] = [0];
  private readonly indices: Int32Array;
  private readonly values: Float64Array;
  private used = 0;

  constructor(capacity: number) {
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  /** The position of the next entry. */
  get position(): number {
    return this.used;
  }

  add(column: number, value: number): void {
    this.indices[this.used] = column;
    this.values[this.used++] = value;
  }

  endLine(): void {
    this.starts.push(this.used);
  }

  build(): SparseMatrix {
    const { indices, values, used } = this;
    return {
      starts: Int32Array.from(this.starts),
      indices: indices.subarray(0, used),
      values: values.subarray(0, used),
    };
  }
}
