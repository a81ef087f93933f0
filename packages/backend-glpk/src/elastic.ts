import { emptyModelData, type ModelData } from "@chancery/lp/internal";

/** The LP that minimises the rows' total violation. Where that is positive, its row duals are a Farkas ray. */
export function elasticLp({ columns, rows, matrix }: ModelData): ModelData {
  const lp = emptyModelData();
  for (let j = 0; j < columns.count; j++) lp.columns.add(columns.lower[j], columns.upper[j]);
  for (let row = 0; row < rows.count; row++) {
    lp.rows.add(rows.lower[row], rows.upper[row]);
    lp.matrix.addRow(matrix.indices, matrix.values, matrix.starts[row], matrix.ends[row]);
    for (const sign of [1, -1]) {
      if (!Number.isFinite(sign > 0 ? rows.lower[row] : rows.upper[row])) continue;
      lp.matrix.append(row, lp.columns.count, sign);
      lp.columns.add(0, Infinity);
    }
  }
  lp.cost = new Float64Array(lp.columns.count).fill(1, columns.count);
  lp.integer = new Uint8Array(lp.columns.count);
  return lp;
}
