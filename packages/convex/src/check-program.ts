import { InputError, type SparseMatrix, UnsupportedError } from "@chancery/core";
import { transpose } from "./algebra/vectors.js";
import type { ConvexProgram } from "./program.js";
import { findNonconvexVariable } from "./semidefinite.js";

const SYMMETRY = 1e-9;

/** Throws on a malformed program. The objective's matrix is left to `checkQuadratic`, which need not run each time. */
export function checkProgram({ cost, lower, upper, rows, cones, quadraticRows = [] }: ConvexProgram): void {
  const count = cost.length;
  checkFinite("cost", cost, count);
  checkSides("lower", lower, count);
  checkSides("upper", upper, count);
  if (rows) {
    checkMatrix("rows.matrix", rows.matrix, count);
    checkSides("rows.lower", rows.lower, rows.matrix.starts.length - 1);
    checkSides("rows.upper", rows.upper, rows.matrix.starts.length - 1);
  }
  if (cones) {
    checkMatrix("cones.matrix", cones.matrix, count);
    const lines = cones.matrix.starts.length - 1;
    checkFinite("cones.offsets", cones.offsets, lines);
    const sizes = Array.from(cones.sizes);
    if (sizes.some((size) => !Number.isInteger(size) || size < 1) || sizes.reduce((a, b) => a + b, 0) !== lines) {
      throw new InputError(`cones.sizes must be positive whole numbers that sum to the ${lines} lines of the matrix`);
    }
  }
  quadraticRows.forEach(({ quadratic, linear, upper: side }, row) => {
    const name = `quadraticRows[${row}]`;
    if (Number.isNaN(side)) throw new InputError(`${name}.upper is NaN`);
    checkLength(`${name}.linear.values`, linear.values, linear.indices.length);
    const starts = Int32Array.of(0, linear.indices.length);
    const line = { starts, indices: Int32Array.from(linear.indices), values: Float64Array.from(linear.values) };
    checkMatrix(`${name}.linear`, line, count);
    checkQuadratic(`${name}.quadratic`, quadratic, count);
  });
}

/** Throws unless the matrix is square, symmetric and positive semidefinite. */
export function checkQuadratic(name: string, matrix: SparseMatrix, variableCount: number): void {
  const size = matrix.starts.length - 1;
  if (size > variableCount) throw new InputError(`${name} has ${size} lines for ${variableCount} variables`);
  checkMatrix(name, matrix, size);
  checkSymmetry(name, matrix);
  const variable = findNonconvexVariable(matrix);
  if (variable === undefined) return;
  throw new UnsupportedError(
    `${name} is not positive semidefinite: it curves downwards in a direction that moves variable ${variable}`,
    "If rounding is the cause, add a little to its diagonal",
  );
}

function checkSymmetry(name: string, matrix: SparseMatrix): void {
  const size = matrix.starts.length - 1;
  const flipped = transpose(matrix, size);
  const difference = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    let largest = 0;
    for (const [{ starts, indices, values }, sign] of [[matrix, 1] as const, [flipped, -1] as const]) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        difference[indices[k]] += sign * values[k];
        largest = Math.max(largest, Math.abs(values[k]));
      }
    }
    for (const { starts, indices } of [matrix, flipped]) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        if (Math.abs(difference[indices[k]]) > SYMMETRY * largest) {
          throw new InputError(`${name} is not symmetric in variables ${row} and ${indices[k]}`, {
            remedy: "Store both triangles",
          });
        }
        difference[indices[k]] = 0;
      }
    }
  }
}

function checkMatrix(name: string, { starts, indices, values }: SparseMatrix, columnCount: number): void {
  if (starts[0] !== 0) throw new InputError(`${name}.starts must begin with 0`);
  const seenIn = new Int32Array(columnCount).fill(-1);
  for (let row = 0; row + 1 < starts.length; row++) {
    const end = starts[row + 1];
    if (end < starts[row] || end > indices.length) throw new InputError(`${name}.starts is wrong at line ${row}`);
    for (let k = starts[row]; k < end; k++) {
      const column = indices[k];
      if (column < 0 || column >= columnCount) {
        throw new InputError(`line ${row} of ${name} names variable ${column}, and there are ${columnCount}`);
      }
      if (seenIn[column] === row) throw new InputError(`line ${row} of ${name} names variable ${column} twice`);
      if (!Number.isFinite(values[k])) throw new InputError(`line ${row} of ${name} holds ${values[k]}`);
      seenIn[column] = row;
    }
  }
}

function checkLength(name: string, { length }: ArrayLike<number>, expected: number): void {
  if (length !== expected) throw new InputError(`${name} has ${length} entries in place of ${expected}`);
}

function checkFinite(name: string, values: ArrayLike<number>, length: number): void {
  checkLength(name, values, length);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(values[i])) throw new InputError(`${name}[${i}] is ${values[i]}`);
  }
}

function checkSides(name: string, values: ArrayLike<number>, length: number): void {
  checkLength(name, values, length);
  for (let i = 0; i < length; i++) if (Number.isNaN(values[i])) throw new InputError(`${name}[${i}] is NaN`);
}
