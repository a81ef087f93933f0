import type { SparseMatrix } from "@chancery/core";

/** ½ xᵀQx as terms value · x[first] · x[second], with first ≤ second. */
export function productsOf(quadratic: SparseMatrix | undefined): [first: number, second: number, value: number][] {
  if (!quadratic) return [];
  const { starts, indices, values } = quadratic;
  const products: [number, number, number][] = [];
  for (let first = 0; first + 1 < starts.length; first++) {
    for (let k = starts[first]; k < starts[first + 1]; k++) {
      if (indices[k] >= first) products.push([first, indices[k], indices[k] === first ? values[k] / 2 : values[k]]);
    }
  }
  return products;
}
