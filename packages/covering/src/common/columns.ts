import type { SparseMatrix } from "@chancery/core";
import { rowActivity, SparseMatrixBuilder } from "@chancery/core/internal";
import { positions } from "./frame.js";

/** The same entries with a row per set, whose indices are items. */
export function bySet({ starts, indices, values }: SparseMatrix, setCount: number): SparseMatrix {
  const rows = Array.from({ length: setCount }, () => ({ indices: [] as number[], values: [] as number[] }));
  for (let item = 0; item + 1 < starts.length; item++) {
    for (let at = starts[item]; at < starts[item + 1]; at++) {
      rows[indices[at]].indices.push(item);
      rows[indices[at]].values.push(values[at]);
    }
  }
  const matrix = new SparseMatrixBuilder();
  for (const row of rows) matrix.endRow(row);
  return matrix.build();
}

/** The indices of a row, as a view. */
export function membersOf({ starts, indices }: SparseMatrix, row: number): Int32Array {
  return indices.subarray(starts[row], starts[row + 1]);
}

interface Incidence {
  readonly items: readonly string[];
  readonly coverage: SparseMatrix;
}

/** The items that no chosen set can cover. */
export function uncoveredItems({ items, coverage }: Incidence, x: ArrayLike<number>): number[] {
  return positions(items.length, (item) => rowActivity(coverage, item, x) === 0);
}

export function uncoveredNames(problem: Incidence, x: ArrayLike<number>): string[] {
  return uncoveredItems(problem, x).map((item) => problem.items[item]);
}
