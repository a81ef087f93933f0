/** Checks of the parts that the three problems share. Each message names the entry at fault. */

import { InputError, type SparseMatrix } from "@chancery/core";
import { matrixRow } from "@chancery/core/internal";
import type { BitTable, SetChoice } from "../problem.js";
import { wordsFor } from "./bits.js";

/** Room for the rounding of probabilities that must add up. */
export const PROBABILITY_ROUNDING = 1e-9;

export function need(holds: unknown, reason: () => string, remedy?: string): asserts holds {
  if (!holds) throw new InputError(reason(), { remedy });
}

export function checkNames(names: readonly string[], noun: string): void {
  need(Array.isArray(names) && names.length > 0, () => `there must be at least one ${noun}`);
  const seen = new Set<string>();
  names.forEach((name, at) => {
    need(typeof name === "string" && name !== "", () => `${noun} ${at + 1} has no name`);
    need(!seen.has(name), () => `the ${noun} "${name}" is named twice`);
    seen.add(name);
  });
}

export function checkChoiceOfSets({ sets, constraints }: SetChoice): void {
  checkNames(sets?.names, "set");
  const { names, costs } = sets;
  need(
    costs instanceof Float64Array && costs.length === names.length,
    () => "costs must be a Float64Array, one per set",
  );
  costs.forEach((cost, set) => {
    need(
      cost >= 0 && cost < Infinity,
      () => `the cost of set "${names[set]}" must be finite and at least 0, not ${cost}`,
    );
  });
  if (!constraints) return;
  const { matrix, lower, upper } = constraints;
  checkMatrix(matrix, constraints.names, "constraint", names.length);
  constraints.names.forEach((name, row) => {
    need(lower?.[row] < Infinity && upper?.[row] > -Infinity, () => `constraint "${name}" needs two sides`);
    need(Array.from(matrixRow(matrix, row).values).every(Number.isFinite), () => `constraint "${name}" is not finite`);
  });
}

/** Indices below `count`, none of them twice. */
export function checkIndices(indices: ArrayLike<number>, count: number, owner: string, noun: string): void {
  const seen = new Set<number>();
  for (const index of Array.from(indices)) {
    need(
      Number.isInteger(index) && index >= 0 && index < count,
      () => `${owner} names the ${noun} at index ${index}, but the indices run from 0 to ${count - 1}`,
    );
    need(!seen.has(index), () => `${owner} names the ${noun} at index ${index} twice`);
    seen.add(index);
  }
}

export function checkMatrix(matrix: SparseMatrix, rows: readonly string[], noun: string, setCount: number): void {
  const { starts, indices, values } = matrix ?? {};
  need(
    [starts, indices, values].every((array) => ArrayBuffer.isView(array)) &&
      starts.length === rows.length + 1 &&
      starts.every((start, row) => (row === 0 ? start === 0 : start >= starts[row - 1])) &&
      [indices.length, values.length].every((length) => length === starts[rows.length]),
    () => `a sparse matrix in typed arrays is needed, with a row per ${noun}`,
  );
  for (const [row, name] of rows.entries())
    checkIndices(matrixRow(matrix, row).indices, setCount, `${noun} "${name}"`, "set");
}

export function checkProbability(value: number, set: string, item: string): void {
  need(
    value >= 0 && value <= 1,
    () => `the probability that "${set}" covers "${item}" must be from 0 to 1, not ${value}`,
  );
}

export function checkBitTable({ count, width, bits, weights }: BitTable, expectedWidth: number): void {
  need(Number.isInteger(count) && count > 0, () => "a table needs at least one scenario");
  need(width === expectedWidth, () => `the table must be ${expectedWidth} entries wide, not ${width}`);
  const length = count * wordsFor(width);
  need(bits instanceof Uint32Array && bits.length === length, () => `bits must be a Uint32Array of ${length} words`);
  if (!weights) return;
  need(
    weights instanceof Float64Array && weights.length === count,
    () => "weights must be a Float64Array, one per scenario",
  );
  const bad = weights.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  need(bad < 0, () => `the weight of scenario ${bad + 1} must be finite and at least 0, not ${weights[bad]}`);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  need(total > 0 && total < Infinity, () => `the weights must have a positive, finite sum, not ${total}`);
}
